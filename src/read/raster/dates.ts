// The dates in the names of files and bands.
import { type Day, dateOf, dayOf } from '../../fields/days.js';

const YEAR = '(?<year>(?:19|20)\\d\\d)';

/** The first that matches counts, and its first match: Sentinel and Landsat name the day of processing second. */
const PATTERNS = [
  `(?<!\\d)${YEAR}([-_./])(?<month>\\d\\d)\\2(?<day>\\d\\d)(?!\\d|k?m(?![a-z]))`,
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
      const { year, month = '01', day = '01', ordinal } = groups!;
      const date = `${year}-${month}-${day}`;
      const found = dayOf(date) + Number(ordinal ?? 1) - 1;
      if (!Number.isNaN(found) && dateOf(found).startsWith(ordinal ? year! : date)) return found;
    }
  }
  return undefined;
}
