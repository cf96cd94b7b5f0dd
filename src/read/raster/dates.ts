// The dates in the names of files and bands.
import { InputError } from '../../errors.js';
import { type Day, dateOf, dayOf } from '../../fields/days.js';

const YEAR = '(?<year>(?:19|20)\\d\\d)';
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
/** The day or the month may come first. */
const YEAR_LAST = /(?<![\d-])(\d\d)([-_])(\d\d)\2((?:19|20)\d\d)(?!\d)/;

/** The first that matches counts, and its first match: Sentinel and Landsat name the day of processing second. */
const PATTERNS = [
  `(?<!\\d)${YEAR}([-_./])(?<month>\\d\\d)\\2(?<day>\\d\\d)(?!\\d|k?m(?![a-z]))`,
  `(?<!\\d)${YEAR}-(?<month>\\d\\d?)-(?<day>\\d\\d?)(?![\\dA-Za-z])`,
  `(?<![\\dA-Za-z])(?<day>\\d\\d?)[-_ ]?(?<word>[A-Za-z]{3})[A-Za-z]{0,6}[-_ ]?${YEAR}(?!\\d)`,
  // WaPOR and FEWS NET count the three ten-day periods of a month.
  `(?<!\\d)${YEAR}[-_](?<month>\\d\\d)[-_]D(?<dekad>[123])(?!\\d)`,
  // MODIS and VIIRS, AppEEARS, HLS, and Landsat's scene ids count the days of the year.
  `(?:(?<![A-Za-z\\d])A|doy_?|(?<![A-Za-z\\d])L[COTEM]\\d{7})${YEAR}(?<ordinal>\\d{3})(?!\\d)`,
  `(?<!\\d)${YEAR}(?<ordinal>\\d{3})T\\d{6}`,
  `(?<!\\d)${YEAR}(?<month>\\d\\d)(?<day>\\d\\d)(?:\\d{4}|\\d{6})?(?!\\d)`,
  // Nobody writes the month first with dots.
  `(?<![\\d.])(?<day>\\d\\d)\\.(?<month>\\d\\d)\\.${YEAR}(?!\\d)`,
  `(?<!\\d)${YEAR}([-_.])(?<month>\\d\\d)(?!\\d|\\2\\d\\d?(?![\\dA-Za-z])|k?m(?![a-z]))`,
  `(?<!\\d)${YEAR}(?<month>\\d\\d)(?!\\d)`,
].map((pattern) => new RegExp(pattern, 'g'));

/** A month stands for its first day. */
export function dayInName(name: string): Day | undefined {
  for (const pattern of PATTERNS) {
    for (const { groups } of name.matchAll(pattern)) {
      const { year, word, dekad = 1, ordinal = 1 } = groups!;
      const { month = word ? MONTHS.indexOf(word.toLowerCase()) + 1 : 1, day = 10 * Number(dekad) - 9 } = groups!;
      const first = dayFrom(year!, month, day);
      const found = first === undefined ? undefined : first + Number(ordinal) - 1;
      if (found !== undefined && dateOf(found).startsWith(year!)) return found;
    }
  }
  const [day, other] = readingsWithYearLast(name);
  return other === undefined ? day : undefined;
}

/** For a source that has no other date. Without one, it would replace the values of all others like it. */
export function refuseDoubtfulDate(label: string): void {
  const [day, other] = readingsWithYearLast(label.replace(/\?.*/, '').replace(/^.*[/\\]/, ''));
  if (other !== undefined)
    throw new InputError(
      `The name of ${label} may mean ${dateOf(day!)} or ${dateOf(other)}. Give its date with --time, or write it with the year first.`,
    );
}

function readingsWithYearLast(name: string): Day[] {
  const [, first, , second, year] = YEAR_LAST.exec(name) ?? [];
  const days = year === undefined ? [] : [dayFrom(year, second!, first!), dayFrom(year, first!, second!)];
  return [...new Set(days)].filter((day) => day !== undefined);
}

function dayFrom(...parts: (string | number)[]): Day | undefined {
  const date = parts.map((part) => String(part).padStart(2, '0')).join('-');
  const day = dayOf(date);
  return !Number.isNaN(day) && dateOf(day) === date ? day : undefined;
}
