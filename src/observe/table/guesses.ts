// The columns that the user has not named. A wrong guess would publish wrong values, so each asks where it is in doubt.

import { quote } from '../../errors.js';
import { type Cell, type PlainTable, plainName } from '../../read/plain/table.js';
import { wordsOf } from '../../read/raster/dates.js';
import { namesArea, namesDate, namesFieldId, namesKey, namesYear } from '../../read/typing/names.js';
import type { ObserveOptions } from '../options.js';
import { type Choosing, fail, filled, free, listed, mostly, NO_COLUMN, only, take } from './choosing.js';
import { NOTHING } from './classes.js';
import { daysIn, isCount, isCropYear } from './dates.js';
import type { Keys } from './keys.js';
import { isNumber } from './numbers.js';
import { datedColumns, type ValueColumn } from './wide.js';

const PART_OF_YEAR = /^(month|monat|mois|maand|mes|week|quarter|day|doy)$/i;

export function guessKey(table: Choosing, keys: Keys): number {
  const matches = (at: number): Cell[] => filled(table, at).filter((cell) => keys.find(String(cell)));
  // Any count or row number matches fields that are numbered from 1.
  const mayBeChance = (at: number): boolean =>
    matches(at).length > 0 && matches(at).every((cell) => /^\d{1,4}$/.test(String(cell)));
  const open = free(table).filter((at) => !mayBeChance(at) || namesFieldId(table.names[at]!));
  const matching = open.filter((at) => matches(at).length > 0);
  const called = open.filter((at) => namesKey(table.names[at]!));
  const flag = table.names[0] === '' ? '--key, or the one without a name with --key=' : '--key';
  const both = matching.filter((at) => called.includes(at));
  return only(table, flag, "the fields' ids", both, [...new Set([...matching, ...called])]);
}

/** The columns of a table that has one for each date. Undefined for any other. */
export function guessWide(
  table: Choosing,
  value: number | undefined,
  options: ObserveOptions,
): ValueColumn[] | undefined {
  const sets = datedColumns(table.names, value === undefined ? free(table) : [...free(table), value]);
  let found: ValueColumn[] | undefined;
  if (value !== undefined) {
    // --time says better what date the one column is of.
    found = options.time ? [] : [...sets.values()].flat().filter(({ at }) => at === value);
  } else if (options.value !== undefined) found = sets.get(wordsOf(options.value));
  else if (!free(table).some((at) => plainName(table.names[at]!) === plainName(options.name))) {
    const [[stem, set = []] = [], ...more] = sets;
    const hasRival = free(table).some((at) => !set.some((column) => column.at === at) && mayBeMeasure(table, at));
    found = sets.get(wordsOf(options.name)) ?? (more.length === 0 && (stem === '' || !hasRival) ? set : undefined);
    if (!found && sets.size > 0)
      fail(
        table,
        `does not show which columns have the values. Name one with --value, or all those of ${quote(stem)} with that`,
      );
  }
  if (!found?.length) return undefined;
  const [first, last] = [found[0]!, found.at(-1)!].map(({ at }) => quote(table.names[at]));
  table.guesses.push(
    found.length > 1
      ? `the values and their dates from the ${found.length} columns ${first} to ${last}`
      : `the date from the name ${first}`,
  );
  for (const { at } of found) take(table, at);
  const [stem] = [...sets].find(([, set]) => set === found) ?? [];
  const ofSets = [...sets.values()].flat().map(({ at }) => at);
  const odd = free(table).filter((at) => {
    const name = table.names[at]!;
    const isAlike = stem !== undefined && /^\d|\d\d/.test(name) && wordsOf(name).includes(stem);
    return isAlike && !ofSets.includes(at) && mayBeMeasure(table, at);
  });
  if (odd.length > 0)
    table.notes.push(
      `WARNING: not read, since their names are unlike the other dates': ${listed(odd.map((at) => table.names[at]!))}. Observe each with --value and --time`,
    );
  return found;
}

export function isCalledDate(name: string): boolean {
  return namesDate(name) || namesYear(name) || /(?<![a-z])time|^(month|day|period|seizoen)/i.test(name);
}

export function guessTime(table: Choosing, hasValue: boolean): number | undefined {
  const { names } = table;
  const dated = free(table).filter(
    (at) =>
      /^(date|time|datum)$/i.test(names[at]!) ||
      mostly(table, at, (cell) => isCropYear(cell) || (daysIn(cell) && (!isCount(cell) || isCalledDate(names[at]!)))),
  );
  // A table of two columns may give each field a year.
  if (dated.length === 0 || (!hasValue && free(table).length === 1)) return undefined;
  const time = only(table, `--time-column, or say --time-column ${NO_COLUMN}`, 'the dates', dated);
  const part = free(table).find((at) => PART_OF_YEAR.test(names[at]!));
  if (part !== undefined && mostly(table, time, (cell) => /^\d{4}$/.test(String(cell))))
    fail(
      table,
      `has its dates in ${quote(names[time])} and ${quote(names[part])}. Join them in one column, as in 2025-05-01, or take the years alone with --time-column`,
    );
  return time;
}

/** It may be empty, or have cells such as "n/a", "<0.5" and "7,2 t/ha", and still be the one that is meant. */
function mayBeMeasure(table: PlainTable, at: number): boolean {
  const isWords = (cell: Cell): boolean =>
    /^[^\d]*\p{L}[^\d/]*\p{L}|^\p{L}+$/u.test(String(cell)) && !NOTHING.test(String(cell));
  const isDate = (cell: Cell): boolean => !isCount(cell) && daysIn(cell) !== undefined;
  return filled(table, at).some(isNumber) || !mostly(table, at, (cell) => isWords(cell) || isDate(cell));
}

export function guessValue(table: Choosing, { name, classes }: ObserveOptions): number {
  const [open, wanted] = [free(table), plainName(name)];
  const called = open.filter((at) => plainName(table.names[at]!) === wanted);
  const starting = open.filter((at) => plainName(table.names[at]!).split(/[^\p{L}\d]+/u)[0] === wanted);
  const measures = classes ? [] : open.filter((at) => mayBeMeasure(table, at));
  // A table often has its fields' sizes beside what it is about.
  const sure = measures.every((at) => filled(table, at).some(isNumber) && !namesArea(table.names[at]!));
  return only(table, '--value', 'the values', open, called, starting, sure ? measures : []);
}
