import type { Box } from '../../geo/shape.js';
import { type Cells, distinctOf, goTogether, shareOf } from '../together.js';
import type { Value } from '../value.js';
import { type Meaning, meaningsOf, saysOf } from '../words.js';
import { areBirthdays, areLogins, contactDetails, namesOfHolders } from './by-values.js';
import { haveCheckDigits } from './check-digits.js';
import { lieLikeHoldings } from './neighbours.js';

/** Some of a column's values, and where their fields lie. */
export interface Sample {
  name: string;
  cells: Cells;
  boxes: (Box | undefined)[];
}

/** So many of a column's values are searched. */
export const SEARCHED_VALUES = 300;

const LONGEST_VALUE = 200;

/** A value as it is searched. */
export function cellOf(value: Value): string | null {
  return typeof value === 'object' ? null : String(value).slice(0, LONGEST_VALUE).trim() || null;
}

function byName(name: string, values: string[]): string | undefined {
  const says = saysOf(name);
  const all = (form: RegExp): boolean => values.length > 0 && values.every((value) => form.test(value));
  if (says('identity')) return 'a name or a date of birth';
  // A flag or a measure names nobody.
  if (all(/^([01jnsy]|true|false|yes|no|-?\d+\.\d{1,2})$/i)) return undefined;
  if (says('contact')) return 'contact details';
  if (says('year', 'date', 'area', 'unit', 'type', 'group', 'crop', 'use', 'aside')) return undefined;
  const wordy = shareOf(values, (value) => /\p{L}{3}/u.test(value) && !/\d{3}/.test(value)) > 0.5;
  const business = wordy ? 'the name of a business or a farm' : 'the number of a business or an application';
  // A register's abbreviation may mean something else in another country, and no register has such short numbers.
  if (says('register') && !says('field') && !all(/^\d{1,4}$/)) return business;
  if (says('person')) return 'a person or a farm';
  if (says('changed', 'observed') && /([\W_](by|BY)|[\W_a-z]By)$/.test(name) && wordy) return 'who recorded the field';
  if (says('field', 'block', 'place') || !says('business', 'application')) return undefined;
  if (says('name')) return says('business') ? 'a person or a farm' : undefined;
  const alone = (meaningsOf(name).size === 1 && name.length > 4) || /^farm$/i.test(name);
  const numbered = says('business') && shareOf(values, (value) => /^[A-Z-]*\d{3}[\d/-]*$/.test(value)) >= 0.8;
  return says('id', 'number', 'code') || alone || numbered ? business : undefined;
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
function mayStandForHolders({ name, cells }: Sample): boolean {
  const { length } = distinctOf(cells);
  return !saysOf(name)(...OTHER_THINGS) && length >= 3 && length <= 0.8 * cells.filter((cell) => cell !== null).length;
}

/** A date, or a code of HCAT. */
const NO_HOLDER = /^(19|20)\d\d[/-]?[01]\d[/-]?[0-3]\d$|^\d\d?[/-]\d\d?[/-]\d{4}$|^33\d{6}00$/;

/** Long numbers. Shorter ones are mostly the codes of classes, unless they are called an id or a number. */
function hasHoldersForm({ name, cells }: Sample): boolean {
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

function alone(sample: Sample, samples: Sample[]): string | undefined {
  const says = saysOf(sample.name);
  const values = distinctOf(sample.cells);
  const named = contactDetails(values) ?? byName(sample.name, values);
  if (named || says('field', 'block', 'place', 'crop', 'use', 'variety')) return named;
  // A field's own id may have a check digit too.
  const isId = says('id') && !says('unknown') && values.length === sample.cells.length;
  if (!isId && haveCheckDigits(values)) return 'business or tax numbers, by their check digits';
  if (
    mayStandForHolders(sample) &&
    hasHoldersForm(sample) &&
    lieLikeHoldings(sample.cells, sample.boxes, hasNumberedFields(sample, samples))
  )
    return "holders' numbers, since each repeats over fields that lie near each other";
  if (!says('event', 'plant', 'observed', 'valid', 'start', 'end', 'changed') && areBirthdays(values))
    return 'dates of birth';
  return areLogins(values) ? "people's logins" : namesOfHolders(values);
}

/** Fewer values may pair with as many holders by chance. */
const ENOUGH_PAIRS = 5;

/** A value that stands for another column's holders, or an id that is built from theirs, gives them away too. */
function through(sample: Sample, { name, cells }: Sample): string | undefined {
  const telling = hasHoldersForm(sample) || distinctOf(sample.cells).length >= ENOUGH_PAIRS;
  if (telling && mayStandForHolders(sample) && goTogether(sample.cells, cells))
    return `values that stand for those of ${name}, one to one`;
  const rows = [...cells.keys()].filter((row) => cells[row] !== null && sample.cells[row] != null);
  const holds = (row: number): boolean => cells[row]!.length >= 5 && sample.cells[row]!.includes(cells[row]!);
  return shareOf(rows, holds) >= 0.9 ? `values that have those of ${name} in them` : undefined;
}

/** What personal data each column seems to hold. The samples are of the same rows. */
export function personalData(samples: Sample[]): Map<string, string> {
  const found = new Map<string, string>();
  for (const sample of samples) {
    const what = alone(sample, samples);
    if (what) found.set(sample.name, what);
  }
  const telling = samples.filter(({ name }) => found.has(name)).slice(0, 10);
  for (const sample of samples.filter(({ name }) => !found.has(name))) {
    const what = telling.map((other) => through(sample, other)).find(Boolean);
    if (what) found.set(sample.name, what);
  }
  return found;
}
