import { isoKind } from '../../fields/dates.js';

/** Which of the two small numbers in 04/03/2024 comes first. */
export type Order = 'day' | 'month';

/** A date as XML Schema writes it, for each order that makes one. Both are equal if its spelling leaves no doubt. */
export type Readings = Record<Order, string | undefined>;

const TIME = String.raw`(?:(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)([.,]\d{1,9})?)?\s?([AP]M)?\s?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$`;
const YEAR_FIRST = new RegExp(String.raw`^(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?${TIME}`, 'i');
const YEAR_LAST = new RegExp(String.raw`^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?${TIME}`, 'i');
const DAY_NAME = new RegExp(
  String.raw`^(\d\d?)()[-/. ]+(?:de )?(\p{L}{3,12})[-/., ]+(?:de )?(\d{4}|\d\d)${TIME}`,
  'iu',
);
const NAME_DAY = new RegExp(String.raw`^(\p{L}{3,12})()[. ]+(\d\d?), ?(\d{4})${TIME}`, 'iu');

const LANGUAGES = 'en en-GB de de-AT fr nl es pt it da sv nb fi pl cs sk sl hu ro et lv lt tr'.split(' ');
let months: Map<string, number> | undefined;

/** 0 for a word that is no month, or is another in each language. */
function monthCalled(word: string): number {
  if (!months) {
    months = new Map([['mrz', 3]]);
    for (const language of LANGUAGES) {
      const format = new Intl.DateTimeFormat(language, { month: 'long', day: 'numeric' });
      for (let month = 1; month <= 12; month++) {
        const name = format.formatToParts(new Date(2001, month - 1, 15)).find(({ type }) => type === 'month')!.value;
        for (const length of [3, 4, 5, undefined]) {
          const key = name.slice(0, length).toLowerCase();
          months.set(key, (months.get(key) ?? month) === month ? month : 0);
        }
      }
    }
    months.set('mrt', 3).set('mar', 3);
  }
  return months.get(word.toLowerCase()) ?? 0;
}

export function dateReadings(text: string): Readings | undefined {
  if (text.length < 6 || text.length > 45) return undefined;
  if (isoKind(text)) return { day: text, month: text };
  const both = (date: string | undefined): Readings | undefined => (date ? { day: date, month: date } : undefined);
  const leading = YEAR_FIRST.exec(text);
  if (leading) return both(written(leading[1]!, leading[3]!, leading[4]!, leading));
  const match = YEAR_LAST.exec(text) ?? DAY_NAME.exec(text) ?? NAME_DAY.exec(text);
  if (!match) return undefined;
  const [, first = '', separator, second = '', year = ''] = match;
  if (!separator) {
    const [day, name] = /^\d/.test(first) ? [first, second] : [second, first];
    return both(written(year, String(monthCalled(name)), day, match));
  }
  // 1.2.10 is a version, and 12-03-15 may start with its year.
  if (year.length === 2 && separator !== '/' && (separator === '-' || first.length + second.length < 4))
    return undefined;
  const day = written(year, second, first, match);
  // Nobody writes the month first with dots.
  if (separator === '.') return both(day);
  const month = written(year, first, second, match);
  return day || month ? { day, month } : undefined;
}

/** Two digits stand for 1969 to 2068. */
export function fullYear(year: string): string {
  return year.length === 4 ? year : (Number(year) < 69 ? '20' : '19') + year;
}

export function hasShortYear(text: string): boolean {
  return !/\d{4}/.test(text);
}

function written(year: string, month: string, day: string, match: RegExpExecArray): string | undefined {
  const [hour, minute, second = '00', fraction = '', half, zone = ''] = match.slice(5);
  const two = (number: unknown): string => String(number).padStart(2, '0');
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : zone && 'Z';
  const time = hour === undefined ? '' : `T${two(hours)}:${minute}:${second}${fraction.replace(',', '.')}${offset}`;
  const text = `${fullYear(year)}-${two(month)}-${two(day)}${time}`;
  // Thailand counts 543 years more. The last two stand for "no end".
  return /^(18|19|20|21|2999|9999)/.test(text) && isoKind(text) ? text : undefined;
}
