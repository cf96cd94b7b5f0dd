const TIME = String.raw`(?:[T_ ]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?\s*(Z|UTC|[+-]\d\d(?::?\d\d)?)?`;
const YEAR_FIRST = new RegExp(String.raw`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)${TIME}$`, 'i');
const COMPACT = new RegExp(String.raw`^(\d{4})(\d\d)(\d\d)${TIME}$`, 'i');
const YEAR_LAST = new RegExp(String.raw`^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4})${TIME}$`, 'i');

/**
 * Reads a date or a date and time, and gives it as an xsd:dateTime in UTC. A time without a zone is UTC, and
 * a date alone is midnight UTC on that day. Gives undefined for anything else, and where day and month could
 * be swapped (01/02/2024).
 */
export function readDateTime(text: string): string | undefined {
  const parts = datePartsOf(withNumberedMonth(text.trim()));
  if (!parts) return undefined;
  const [year, month, day, hour, minute = '0', second = '0', fraction = '', zone = 'Z'] = parts;
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1 || date.getUTCDate() !== Number(day)) return undefined;
  if (hour !== undefined) {
    if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) return undefined;
    date.setUTCHours(Number(hour), Number(minute) - zoneMinutes(zone), Number(second));
  }
  const iso = date.toISOString();
  const digits = fraction.slice(0, 9).replace(/0+$/, '');
  return iso.length === 24 ? `${iso.slice(0, 19)}${digits && `.${digits}`}Z` : undefined;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

/** "31 Jan 2024" and "January 31, 2024" with the year first. */
function withNumberedMonth(text: string): string {
  const { day, name, year, time } =
    (
      /^(?<day>\d\d?)[ .-]+(?<name>[a-z]{3,9})[ .,-]+(?<year>\d{4})(?<time>.*)/i.exec(text) ??
      /^(?<name>[a-z]{3,9})[ .]+(?<day>\d\d?)[ ,]+(?<year>\d{4})(?<time>.*)/i.exec(text)
    )?.groups ?? {};
  const month = name ? MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1 : 0;
  return month > 0 ? `${year}-${month}-${day}${time}` : text;
}

function datePartsOf(text: string): (string | undefined)[] | undefined {
  const match = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (match) return match.slice(1);
  const [, first, second, year, ...time] = YEAR_LAST.exec(text) ?? [];
  if (year === undefined) return undefined;
  if (Number(second) > 12) return [year, first, second, ...time];
  // Nobody writes the month first with dots.
  const dayFirst = /^\d+\./.test(text) || Number(first) > 12 || Number(first) === Number(second);
  return dayFirst ? [year, second, first, ...time] : undefined;
}

function zoneMinutes(zone: string): number {
  const [, sign, hours, minutes = '0'] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : 0;
}

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?(?:Z|[+-](?:0\d|1[0-3]):[0-5]\d)?)?$/;

/** Whether text is a date or a date and time exactly as XML Schema writes them. */
export function isoKind(text: string): 'date' | 'date-time' | undefined {
  const match = text.length >= 10 && text[4] === '-' ? ISO.exec(text) : null;
  if (!match) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  if (day < 1 || day > days) return undefined;
  return match[4] ? 'date-time' : 'date';
}
