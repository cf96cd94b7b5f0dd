import type { Box } from '../../geo/shape.js';
import { type Cells, distinctOf, goTogether, shareOf } from '../together.js';
import { type Meaning, saysOf } from '../words.js';
import { lieLikeHoldings } from './neighbours.js';

/** Some of a column's values, and where their fields lie. */
export interface Sample {
  name: string;
  cells: Cells;
  boxes: (Box | undefined)[];
}

const OTHER_THINGS: Meaning[] = [
  'field',
  'block',
  'place',
  'crop',
  'plant',
  'use',
  'hcat',
  'variety',
  'year',
  'area',
  'aside',
];

/** Values that repeat, in a column whose name does not say what else they are. */
export function mayStandForHolders({ name, cells }: Sample): boolean {
  const { length } = distinctOf(cells);
  return !saysOf(name)(...OTHER_THINGS) && length >= 3 && length <= 0.8 * cells.filter((cell) => cell !== null).length;
}

/** A date, or a code of HCAT. */
const NO_HOLDER = /^(19|20)\d\d[/-]?[01]\d[/-]?[0-3]\d$|^\d\d?[/-]\d\d?[/-]\d{4}$|^33\d{6}00$/;

/** Long numbers. Shorter ones are mostly the codes of classes, unless they are called an id or a number. */
export function hasHoldersForm({ name, cells }: Sample): boolean {
  const says = saysOf(name);
  const form = says('id', 'number') && !says('type', 'group') ? /^[A-Z]{0,3}[\d/-]{4,20}$/ : /^[A-Z]{0,3}[\d/-]{6,20}$/;
  return !says('date') && shareOf(distinctOf(cells), (value) => form.test(value) && !NO_HOLDER.test(value)) >= 0.9;
}

/** Few blocks have more fields than this. */
const FIELDS_IN_BLOCK = 6;

/** Whether a column numbers the few fields of each value 1, 2, 3. Holders number theirs too, so this alone settles nothing. */
function hasNumberedFields({ cells }: Sample, samples: Sample[]): boolean {
  const groups = distinctOf(cells).map((value) => [...cells.keys()].filter((row) => cells[row] === value));
  const counts = ({ cells: numbers }: Sample, rows: number[]): boolean =>
    rows
      .map((row) => Number(numbers[row]))
      .sort((a, b) => a - b)
      .every((number, at) => number === at + 1);
  return samples.some(
    (other) =>
      saysOf(other.name)('field') &&
      shareOf(groups, (rows) => rows.length <= FIELDS_IN_BLOCK && counts(other, rows)) >= 0.8,
  );
}

/** A register often gives a holder two numbers, where a class has a code and a name. */
function hasSecondNumber({ cells }: Sample, samples: Sample[]): boolean {
  return samples.some(
    (other) =>
      other.cells.every((cell, row) => cell === null || (/^\d{4,}$/.test(cell) && cell !== cells[row])) &&
      mayStandForHolders(other) &&
      goTogether(cells, other.cells),
  );
}

function likelyOf(sample: Sample, samples: Sample[]): 'blocks' | 'holdings' | undefined {
  if (hasNumberedFields(sample, samples)) return 'blocks';
  return hasSecondNumber(sample, samples) ? 'holdings' : undefined;
}

/** Whether a column has holders' numbers, by their form and by where their fields lie. */
export function numbersHoldings(sample: Sample, samples: Sample[]): boolean {
  return (
    mayStandForHolders(sample) &&
    hasHoldersForm(sample) &&
    lieLikeHoldings(sample.cells, sample.boxes, likelyOf(sample, samples))
  );
}
