import type { Box } from '../../geo/shape.js';
import { type Cells, distinctOf, goTogether, shareOf } from '../together.js';
import type { Value } from '../value.js';
import { meaningsOf, saysOf } from '../words.js';
import { contactDetails, namesOfHolders } from './by-values.js';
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

const NUMBER = 'the number of a business or an application';

function byName(name: string, values: string[]): string | undefined {
  const says = saysOf(name);
  if (says('identity')) return 'a name or a date of birth';
  // A flag or a measure names nobody.
  if (values.length > 0 && values.every((value) => /^([01jnsy]|true|false|yes|no|-?\d+\.\d{1,2})$/i.test(value)))
    return undefined;
  if (says('contact')) return 'contact details';
  if (says('year', 'date', 'area', 'unit', 'type', 'group', 'crop', 'use', 'aside')) return undefined;
  if (says('register') && !says('field')) return NUMBER;
  if (says('person')) return 'a person or a farm';
  if (says('field', 'block', 'place') || !says('business', 'application')) return undefined;
  if (says('name')) return says('business') ? 'a person or a farm' : undefined;
  return says('id', 'number', 'code') || (meaningsOf(name).size === 1 && name.length > 4) || /^farm$/i.test(name)
    ? NUMBER
    : undefined;
}

/** A long number that repeats, in a column whose name does not say what else it is. */
function mayBeHolders({ name, cells }: Sample): boolean {
  const values = distinctOf(cells);
  return (
    !saysOf(name)(
      'field',
      'block',
      'place',
      'crop',
      'plant',
      'use',
      'hcat',
      'variety',
      'year',
      'date',
      'area',
      'aside',
    ) &&
    values.length >= 3 &&
    values.length <= 0.8 * cells.filter((cell) => cell !== null).length &&
    shareOf(values, (value) => /^[A-Z]{0,3}[\d/-]{6,20}$/.test(value) && !NO_HOLDER.test(value)) >= 0.9
  );
}

/** A date, or a code of HCAT. */
const NO_HOLDER = /^(19|20)\d\d[/-]?[01]\d[/-]?[0-3]\d$|^\d\d?[/-]\d\d?[/-]\d{4}$|^33\d{6}00$/;

function alone(sample: Sample): string | undefined {
  const says = saysOf(sample.name);
  const values = distinctOf(sample.cells);
  const named = contactDetails(values) ?? byName(sample.name, values);
  if (named || says('field', 'block', 'place', 'crop', 'use', 'variety')) return named;
  // A field's own id may have a check digit too.
  const isId = says('id') && !says('unknown') && values.length === sample.cells.length;
  if (!isId && haveCheckDigits(values)) return 'business or tax numbers, by their check digits';
  if (mayBeHolders(sample) && lieLikeHoldings(sample.cells, sample.boxes))
    return "holders' numbers, since each repeats over fields that lie near each other";
  return namesOfHolders(values);
}

/** A number that stands for another column's holders, or an id that is built from theirs, gives them away too. */
function through(sample: Sample, { name, cells }: Sample): string | undefined {
  if (mayBeHolders(sample) && goTogether(sample.cells, cells)) return `holders' numbers, since it goes with ${name}`;
  const rows = [...cells.keys()].filter((row) => cells[row] !== null && sample.cells[row] != null);
  const holds = (row: number): boolean => cells[row]!.length >= 5 && sample.cells[row]!.includes(cells[row]!);
  return shareOf(rows, holds) >= 0.9 ? `values that have those of ${name} in them` : undefined;
}

/** What personal data each column seems to hold. The samples are of the same rows. */
export function personalData(samples: Sample[]): Map<string, string> {
  const found = new Map<string, string>();
  for (const sample of samples) {
    const what = alone(sample);
    if (what) found.set(sample.name, what);
  }
  const telling = samples.filter(({ name }) => found.has(name)).slice(0, 10);
  for (const sample of samples.filter(({ name }) => !found.has(name))) {
    const what = telling.map((other) => through(sample, other)).find(Boolean);
    if (what) found.set(sample.name, what);
  }
  return found;
}
