// Which sheet and which columns hold the keys, the values and the dates.
import { InputError, quote } from '../../errors.js';
import { type Cell, type PlainTable, plainName } from '../../read/plain/table.js';
import { isWholeGeometry } from '../../read/table/table.js';
import { namesDate, namesKey, namesYear } from '../../read/typing/names.js';
import type { ObserveOptions } from '../options.js';
import { daysIn, isCount } from './dates.js';
import type { Keys } from './keys.js';
import { isNumber } from './numbers.js';

export interface Chosen {
  table: PlainTable;
  key: number;
  value: number;
  time: number | undefined;
  /** What was taken without being named. */
  guesses: string[];
}

const NO_COLUMN = 'none';
const PART_OF_YEAR = /^(month|monat|mois|maand|mes|week|quarter|day|doy)$/i;
/** As R and pandas call the column in which they count rows. */
const ROW_NUMBERS = /^(|Unnamed: \d+|__index_level_\d+__)$/;
const MAX_LISTED = 40;

export function namesGiven({ key, value, timeColumn }: ObserveOptions): string[] {
  return [key, value, timeColumn === NO_COLUMN ? undefined : timeColumn].filter((name) => name !== undefined);
}

/** `tables` are those of one file. */
export function choose(tables: PlainTable[], keys: Keys, options: ObserveOptions): Chosen {
  const { layer } = options;
  const isWorkbook = tables[0]!.sheet !== undefined;
  if (!isWorkbook || (tables.length === 1 && layer === undefined)) return chooseColumns(tables[0]!, keys, options);
  const hasNames = ({ names }: PlainTable): boolean => namesGiven(options).every((name) => indexOf(names, name) >= 0);
  const hasKeys = ({ sample }: PlainTable): boolean => sample.flat().some((cell) => keys.find(String(cell)));
  const named = tables.filter(layer === undefined ? hasNames : ({ sheet }) => plainName(sheet!) === plainName(layer));
  const fitting = named.length > 1 && namesGiven(options).length === 0 ? named.filter(hasKeys) : named;
  if (fitting.length === 1) {
    const chosen = chooseColumns(fitting[0]!, keys, options);
    if (layer === undefined) chosen.guesses.unshift(`the sheet ${quote(fitting[0]!.sheet)}`);
    return chosen;
  }
  const problem =
    layer !== undefined
      ? `has no sheet ${quote(layer)} with a table`
      : named.length > 0
        ? 'has several sheets that may hold the values'
        : `has no sheet with the columns ${namesGiven(options).map(quote).join(', ')}`;
  const list = tables.map(({ sheet, names }) => `\n  ${sheet} (${listed(names)})`).join('');
  throw new InputError(`${tables[0]!.file} ${problem}. Choose one with --layer:${list}`);
}

function chooseColumns(table: PlainTable, keys: Keys, options: ObserveOptions): Chosen {
  const { label, names, sample } = table;
  const fail = (problem: string): never => {
    throw new InputError(`${label} ${problem}. Its columns are ${listed(names)}.`);
  };
  const undated = options.timeColumn === NO_COLUMN && indexOf(names, NO_COLUMN) < 0;
  let [key, value, time] = [options.key, options.value, undated ? undefined : options.timeColumn].map((name) =>
    name === undefined
      ? undefined
      : indexOf(names, name) < 0
        ? fail(`has no column ${quote(name)}`)
        : indexOf(names, name),
  );
  const filled = (at: number): Cell[] => sample[at]!.filter((cell) => cell !== '');
  const mostly = (at: number, test: (cell: Cell) => unknown): boolean =>
    filled(at).filter(test).length > filled(at).length / 2;
  const free = (): number[] =>
    [...names.keys()].filter(
      (at) =>
        !ROW_NUMBERS.test(names[at]!) &&
        ![key, value, time].includes(at) &&
        !mostly(at, (cell) => isWholeGeometry(String(cell))),
    );
  const guesses: string[] = [];
  /** The column of the first list that has exactly one. */
  const only = (flag: string, what: string, ...lists: number[][]): number => {
    const [at] =
      lists.find(({ length }) => length === 1) ?? fail(`does not show which column has ${what}. Name it with ${flag}`);
    guesses.push(`${what} from ${quote(names[at!])}`);
    return at!;
  };

  if (key === undefined) {
    const matching = free().filter((at) => filled(at).some((cell) => keys.find(String(cell))));
    const called = free().filter((at) => namesKey(names[at]!));
    // Small numbers match ids by chance, so a column that is called like a key has a say even if it matches none.
    const both = matching.filter((at) => called.includes(at));
    key = only('--key', "the fields' ids", both, [...new Set([...matching, ...called])]);
  }
  if (time === undefined && !undated) {
    const isCalled = (name: string): boolean =>
      namesDate(name) || namesYear(name) || /^(time|month|day|period)/i.test(name);
    const dated = free().filter(
      (at) =>
        /^(date|time|datum)$/i.test(names[at]!) ||
        mostly(at, (cell) => daysIn(cell) && (!isCount(cell) || isCalled(names[at]!))),
    );
    // A table of two columns may give each field a year.
    if (dated.length > 0 && (value !== undefined || free().length > 1))
      time = only(`--time-column, or say --time-column ${NO_COLUMN}`, 'the dates', dated);
  }
  const part = free().find((at) => PART_OF_YEAR.test(names[at]!));
  if (
    time !== undefined &&
    part !== undefined &&
    options.timeColumn === undefined &&
    mostly(time, (cell) => /^\d{4}$/.test(String(cell)))
  )
    fail(
      `has its dates in ${quote(names[time])} and ${quote(names[part])}. Join them in one column, as in 2025-05-01, or take the years alone with --time-column`,
    );
  if (value === undefined) {
    const called = free().filter((at) => plainName(names[at]!) === plainName(options.name));
    const numbers = options.classes ? [] : free().filter((at) => filled(at).some(isNumber));
    value = only('--value', 'the values', free(), called, numbers);
  }
  if (key === value || key === time || value === time)
    fail('cannot have two of --key, --value and --time-column in one column');
  return { table, key, value, time, guesses };
}

/** Of "NDVI" and "ndvi", the one that is spelt as given. */
function indexOf(names: string[], name: string): number {
  return names.includes(name) ? names.indexOf(name) : names.map(plainName).indexOf(plainName(name));
}

function listed(names: string[]): string {
  const all = names.filter(Boolean);
  const more = all.length > MAX_LISTED ? ` and ${all.length - MAX_LISTED} more` : '';
  return all.slice(0, MAX_LISTED).map(quote).join(', ') + more;
}
