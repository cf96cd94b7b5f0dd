// The dates in the names of files and bands.
import { InputError } from '../../errors.js';
import { type Day, dateOf, dayOf } from '../../fields/days.js';

const YEAR = '(?<year>(?:19|20)\\d\\d)';
/** A pattern for the years that a name may give by themselves. Other numbers of four digits are too often something else. */
export const LONE_YEAR = '(?:19[5-9]|20[0-4])\\d';
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MONTH_WORD = '(?<word>[A-Za-z]{3,9})';
/** The day or the month may come first. */
const YEAR_LAST = /(?<![\d-])(\d\d)([-_]?)(\d\d)\2((?:19|20)\d\d)(?!\d)/;

/** The first that matches counts, and its first match: Sentinel and Landsat name the day of processing second. */
const PATTERNS = [
  `(?<!\\d)${YEAR}([-_./])(?<month>\\d\\d)\\2(?<day>\\d\\d)(?!\\d|k?m(?![a-z]))`,
  `(?<!\\d)${YEAR}-(?<month>\\d\\d?)-(?<day>\\d\\d?)(?![\\dA-Za-z])`,
  `(?<![\\dA-Za-z])(?<day>\\d\\d?)[-_ ]?${MONTH_WORD}[-_ ]?${YEAR}(?!\\d)`,
  // WaPOR and FEWS NET count the three ten-day periods of a month.
  `(?<!\\d)${YEAR}[-_](?<month>\\d\\d)[-_]D(?<dekad>[123])(?!\\d)`,
  // MODIS and VIIRS, AppEEARS, HLS, and Landsat's scene ids count the days of the year.
  `(?:(?<![A-Za-z\\d])A|doy_?|(?<![A-Za-z\\d])L[COTEM]\\d{7})${YEAR}(?<ordinal>\\d{3})(?!\\d)`,
  `(?<!\\d)${YEAR}(?<ordinal>\\d{3})T\\d{6}`,
  `(?<!\\d)${YEAR}(?<month>\\d\\d)(?<day>\\d\\d)(?:\\d{4}|\\d{6})?(?!\\d)`,
  // Nobody writes the month first with dots.
  `(?<![\\d.])(?<day>\\d\\d)\\.(?<month>\\d\\d)\\.${YEAR}(?!\\d)`,
  `(?<!\\d)${YEAR}([-_.])(?<month>\\d\\d)(?!\\d|\\2\\d\\d?(?![\\dA-Za-z])|k?m(?![a-z]))`,
  // After an x or a y, it is a tile's place.
  `(?<!\\d|(?<![A-Za-z])[xyXY])${YEAR}(?<month>\\d\\d)(?!\\d)`,
  `(?<![A-Za-z\\d])${MONTH_WORD}[-_ ]?${YEAR}(?!\\d)`,
].map((pattern) => new RegExp(pattern, 'g'));

/** A month stands for its first day. */
export function dayInName(name: string): Day | undefined {
  for (const pattern of PATTERNS) {
    for (const { groups } of name.matchAll(pattern)) {
      const { year, word, dekad = 1, ordinal = 1 } = groups!;
      const { month = word ? monthIn(word) : 1, day = 10 * Number(dekad) - 9 } = groups!;
      const first = dayFrom(year!, month, day);
      const found = first === undefined ? undefined : first + Number(ordinal) - 1;
      if (found !== undefined && dateOf(found).startsWith(year!)) return found;
    }
  }
  const [day, other] = readingsWithYearLast(name);
  return other === undefined ? day : undefined;
}

/** Of a path or a URL. */
export function fileNameIn(label: string): string {
  return label.replace(/\?.*/, '').replace(/^.*[/\\]/, '');
}

/** For a source that has no other date. Without one, it would replace the values of all others like it. */
export function refuseDoubtfulDate(label: string): void {
  const [day, other] = readingsWithYearLast(fileNameIn(label));
  if (other !== undefined)
    throw new InputError(
      `The name of ${label} may mean ${dateOf(day!)} or ${dateOf(other)}. Give its date with --time, or write it with the year first. If it has none, say --time none.`,
    );
}

function readingsWithYearLast(name: string): Day[] {
  const [, first, , second, year] = YEAR_LAST.exec(name) ?? [];
  const days = year === undefined ? [] : [dayFrom(year, second!, first!), dayFrom(year, first!, second!)];
  return [...new Set(days)].filter((day) => day !== undefined);
}

/** From 1, and 0 for any other word. */
function monthIn(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(word.toLowerCase())) + 1;
}

function dayFrom(...parts: (string | number)[]): Day | undefined {
  const date = parts.map((part) => String(part).padStart(2, '0')).join('-');
  const day = dayOf(date);
  return !Number.isNaN(day) && dateOf(day) === date ? day : undefined;
}

/** Dates, times, and what tells one scene from another: the satellite, the tile, and the count in front. */
const OF_SCENE = /^\d{1,3}(?= \D)|(?<![^ ])(?:\d{4,}(?:t\d+)?(?: \d\d){0,2}|t\d\d[a-z]{3}|l[ce]0\d)(?![^ ])/g;

export function wordsOf(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

/** What the name of a band or a column says that it holds: "ndvi" for 20250501T1036_T32ULC_NDVI. */
export function subjectOf(name: string): string {
  const words = wordsOf(name).replace(OF_SCENE, '').split(' ');
  return words.filter((word) => word !== '' && !monthIn(word)).join(' ');
}
