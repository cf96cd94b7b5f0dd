// Which columns hold the keys, the values and the dates.

import { InputError, quote } from '../../errors.js';
import { type PlainTable, plainName } from '../../read/plain/table.js';
import { wordsOf } from '../../read/raster/dates.js';
import type { ObserveOptions } from '../options.js';
import { type Choosing, fail, filled, free, NO_COLUMN, SOURCE_ID, take } from './choosing.js';
import { guessKey, guessTime, guessValue, guessWide, isCalledDate } from './guesses.js';
import type { Keys } from './keys.js';
import { datedColumns, type ValueColumn } from './wide.js';

export interface Chosen {
  table: PlainTable;
  key: number;
  /** One, or one for each date. */
  values: ValueColumn[];
  time: number | undefined;
  /** What was taken without being named. */
  guesses: string[];
}

/** Such a column says what each row's value is of, or in. */
const QUANTITY = /^(units?|uom|einheit|unité|unidad|eenheid|parameter|paramètre|variable|analyte|indicator|band)$/;

export function namesGiven({ key, value, timeColumn }: ObserveOptions): string[] {
  return [key, value, timeColumn === NO_COLUMN ? undefined : timeColumn].filter((name) => name !== undefined);
}

export function chooseColumns(table: PlainTable, keys: Keys, options: ObserveOptions): Chosen {
  const { label, names, notes } = table;
  const choosing: Choosing = { ...table, taken: [], guesses: [] };
  const undated = options.timeColumn === NO_COLUMN && indexOf(names, NO_COLUMN) < 0;
  const find = (name: string | undefined, mayLack = false): number | undefined => {
    const at = name === undefined ? -1 : indexOf(names, name);
    if (at < 0 && name !== undefined && !mayLack) fail(table, `has no column ${quote(name)}`);
    return at < 0 ? undefined : take(choosing, at);
  };
  const isStem = datedColumns(names, [...names.keys()]).has(wordsOf(options.value ?? ''));
  const [named, value] = [find(options.key), find(options.value, isStem)];
  const given = undated ? undefined : find(options.timeColumn);
  const key = named ?? guessKey(choosing, keys);
  const wide = undated || given !== undefined ? undefined : guessWide(choosing, value, options);
  const time = undated || wide ? undefined : (given ?? guessTime(choosing, value !== undefined));
  const values = wide ?? [{ at: value ?? find(options.value) ?? guessValue(choosing, options) }];
  if (key === time || values.some(({ at }) => at === key || at === time))
    fail(table, 'cannot have two of --key, --value and --time-column in one column');
  if (keys.isRenumbered && options.ids === undefined && names[key] === 'id' && names.includes(SOURCE_ID))
    throw new InputError(
      `${label} is made from an export, whose "id" is the id in a field's URI. Say so with --ids uri.`,
    );

  for (const at of free(choosing)) {
    const [first, second] = new Set(filled(table, at).map((cell) => plainName(String(cell))));
    if (second !== undefined && QUANTITY.test(plainName(names[at]!)))
      notes.push(
        `WARNING: ${quote(names[at])} has ${quote(first)} and ${quote(second)}, but all rows go into one series, and none is converted`,
      );
    if (first !== undefined && !undated && !wide && time === undefined && !options.time && isCalledDate(names[at]!))
      notes.push(`${quote(names[at])} is not read as the dates, since it has values such as ${quote(first)}`);
  }
  return { table, key, values, time, guesses: choosing.guesses };
}

/** Of "NDVI" and "ndvi", the one that is spelt as given. */
export function indexOf(names: string[], name: string): number {
  return names.includes(name) ? names.indexOf(name) : names.map(plainName).indexOf(plainName(name));
}
