import { distinctOf, goTogether, shareOf } from '../together.js';
import type { Value } from '../value.js';
import { meaningsOf, saysOf } from '../words.js';
import { areBirthdays, areLogins, contactDetails, namesOfHolders } from './by-values.js';
import { haveCheckDigits } from './check-digits.js';
import { hasHoldersForm, mayStandForHolders, numbersHoldings, type Sample } from './holders.js';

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

function alone(sample: Sample, samples: Sample[]): string | undefined {
  const says = saysOf(sample.name);
  const values = distinctOf(sample.cells);
  const named = contactDetails(values) ?? byName(sample.name, values);
  if (named || says('field', 'block', 'place', 'crop', 'use', 'variety')) return named;
  // A field's own id may have a check digit too.
  const isId = says('id') && !says('unknown') && values.length === sample.cells.length;
  if (!isId && haveCheckDigits(values)) return 'business or tax numbers, by their check digits';
  if (numbersHoldings(sample, samples))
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
