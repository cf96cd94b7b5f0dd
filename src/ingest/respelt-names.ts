// Exports respell a column's name from year to year, and a Shapefile cuts it.
import { fold } from '../fields/words.js';

/** `same` is sure. `cut` is a guess, since many names begin alike. */
export type Likeness = 'same' | 'cut';

const SHAPEFILE_NAME = 10;
const WRITTEN_OUT: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ø: 'oe', å: 'aa' };
/** GDAL and ArcGIS number the names that are cut alike: farmer_f_1, and from the tenth farmer_f10 and farmer__10. */
const NUMBER = /\d{1,2}$/;

/** Without case, separators and accents. An "ä" may have become "a" or "ae". */
function spellingsOf(name: string): string[] {
  const lower = name.normalize('NFC').toLowerCase();
  return [lower, lower.replace(/[äöüøå]/g, (letter) => WRITTEN_OUT[letter]!)]
    .map((spelling) => fold(spelling).replace(/[^\p{L}\p{N}]/gu, ''))
    .filter(Boolean);
}

/** Some programs count letters and others bytes. These stop before a letter that does not fit, or in the middle of it. */
function fillsShapefileName(short: string, long: string): boolean {
  if (short.length === SHAPEFILE_NAME || short.endsWith('\uFFFD')) return true;
  const bytes = Buffer.byteLength(short);
  return bytes <= SHAPEFILE_NAME && bytes + Buffer.byteLength(long[short.length] ?? ' ') > SHAPEFILE_NAME;
}

function isCutFrom(short: string, long: string): boolean {
  // Readers drop a space at which the cut ends.
  const whole = long[short.length] === ' ' && !fillsShapefileName(short, long) ? `${short} ` : short;
  if (!fillsShapefileName(whole, long)) return false;
  const starts = spellingsOf(short.replace(NUMBER, ''));
  return spellingsOf(long).some((spelling) => starts.some((start) => spelling.startsWith(start)));
}

/** Undefined if the two names have nothing to do with each other. */
export function likenessOf(one: string, other: string): Likeness | undefined {
  const spellings = spellingsOf(other);
  if (one === other || spellingsOf(one).some((spelling) => spellings.includes(spelling))) return 'same';
  return isCutFrom(one, other) || isCutFrom(other, one) ? 'cut' : undefined;
}

export function isLikeAny(name: string, others: string[]): boolean {
  return others.some((other) => likenessOf(name, other) !== undefined);
}
