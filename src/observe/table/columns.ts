// Which columns hold the keys, the values and the dates. A wrong guess would publish wrong values, so it asks where in doubt.

import { InputError, quote } from '../../errors.js';
import { EXACT } from '../../fields/extensions.js';
import { type Cell, type PlainTable, plainName } from '../../read/plain/table.js';
import { wordsOf } from '../../read/raster/dates.js';
import { isWholeGeometry } from '../../read/table/table.js';
import { namesArea, namesDate, namesFieldId, namesKey, namesYear } from '../../read/typing/names.js';
import type { ObserveOptions } from '../options.js';
import { NOTHING } from './classes.js';
import { daysIn, isCount, isCropYear } from './dates.js';
import type { Keys } from './keys.js';
import { isNumber } from './numbers.js';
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

const NO_COLUMN = 'none';
const PART_OF_YEAR = /^(month|monat|mois|maand|mes|week|quarter|day|doy)$/i;
/** As R, pandas and Earth Engine call the column in which they count rows. */
const ROW_NUMBERS = /^(|Unnamed: \d+|__index_level_\d+__|system:index)$/;
/** Such a column says what each row's value is of, or in. */
const QUANTITY = /^(units?|uom|einheit|unité|unidad|eenheid|parameter|paramètre|variable|analyte|indicator|band)$/;
/** Our exports have the source's id there, and the id of the URI in "id". */
const SOURCE_ID = `${EXACT}id`;
const MAX_LISTED = 40;

/** A table while its columns are chosen. */
interface Choosing extends PlainTable {
  taken: (number | undefined)[];
  guesses: string[];
}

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

function guessKey(table: Choosing, keys: Keys): number {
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
function guessWide(table: Choosing, value: number | undefined, options: ObserveOptions): ValueColumn[] | undefined {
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

function isCalledDate(name: string): boolean {
  return namesDate(name) || namesYear(name) || /(?<![a-z])time|^(month|day|period|seizoen)/i.test(name);
}

function guessTime(table: Choosing, hasValue: boolean): number | undefined {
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

function guessValue(table: Choosing, { name, classes }: ObserveOptions): number {
  const [open, wanted] = [free(table), plainName(name)];
  const called = open.filter((at) => plainName(table.names[at]!) === wanted);
  const starting = open.filter((at) => plainName(table.names[at]!).split(/[^\p{L}\d]+/u)[0] === wanted);
  const measures = classes ? [] : open.filter((at) => mayBeMeasure(table, at));
  // A table often has its fields' sizes beside what it is about.
  const sure = measures.every((at) => filled(table, at).some(isNumber) && !namesArea(table.names[at]!));
  return only(table, '--value', 'the values', open, called, starting, sure ? measures : []);
}

function fail({ label, names }: PlainTable, problem: string): never {
  throw new InputError(`${label} ${problem}. Its columns are ${listed(names)}.`);
}

function take({ taken }: Choosing, at: number): number {
  taken.push(at);
  return at;
}

/** Takes the column of the first list that has exactly one. */
function only(table: Choosing, flag: string, what: string, ...lists: number[][]): number {
  const [at] =
    lists.find(({ length }) => length === 1) ??
    fail(table, `does not show which column has ${what}. Name it with ${flag}`);
  table.guesses.push(`${what} from ${quote(table.names[at!])}`);
  return take(table, at!);
}

function filled({ sample }: PlainTable, at: number): Cell[] {
  return sample[at]!.filter((cell) => cell !== '');
}

function mostly(table: PlainTable, at: number, test: (cell: Cell) => unknown): boolean {
  return filled(table, at).filter(test).length > filled(table, at).length / 2;
}

/** The columns that are not yet taken, and could be. */
function free(table: Choosing): number[] {
  const { names, taken } = table;
  const isAside = (name: string): boolean =>
    ROW_NUMBERS.test(name) ||
    [SOURCE_ID, '.geo'].includes(name) ||
    (name.endsWith('_coverage') && names.includes(name.replace(/_coverage$/, '')));
  return [...names.keys()].filter(
    (at) => !isAside(names[at]!) && !taken.includes(at) && !mostly(table, at, (cell) => isWholeGeometry(String(cell))),
  );
}

/** Of "NDVI" and "ndvi", the one that is spelt as given. */
export function indexOf(names: string[], name: string): number {
  return names.includes(name) ? names.indexOf(name) : names.map(plainName).indexOf(plainName(name));
}

export function listed(names: string[]): string {
  const all = names.filter(Boolean);
  const more = all.length > MAX_LISTED ? ` and ${all.length - MAX_LISTED} more` : '';
  return all.slice(0, MAX_LISTED).map(quote).join(', ') + more;
}
