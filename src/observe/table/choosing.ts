// A table while its columns are chosen: which are still free, and what their first rows hold.
import { InputError, quote } from '../../errors.js';
import { EXACT } from '../../fields/extensions.js';
import type { Cell, PlainTable } from '../../read/plain/table.js';
import { isWholeGeometry } from '../../read/table/table.js';

export const NO_COLUMN = 'none';

/** As R, pandas and Earth Engine call the column in which they count rows. */
const ROW_NUMBERS = /^(|Unnamed: \d+|__index_level_\d+__|system:index)$/;

/** Our exports have the source's id there, and the id of the URI in "id". */
export const SOURCE_ID = `${EXACT}id`;

const MAX_LISTED = 40;

export interface Choosing extends PlainTable {
  taken: number[];
  guesses: string[];
}

export function fail({ label, names }: PlainTable, problem: string): never {
  throw new InputError(`${label} ${problem}. Its columns are ${listed(names)}.`);
}

export function take({ taken }: Choosing, at: number): number {
  taken.push(at);
  return at;
}

/** Takes the column of the first list that has exactly one. */
export function only(table: Choosing, flag: string, what: string, ...lists: number[][]): number {
  const [at] =
    lists.find(({ length }) => length === 1) ??
    fail(table, `does not show which column has ${what}. Name it with ${flag}`);
  table.guesses.push(`${what} from ${quote(table.names[at!])}`);
  return take(table, at!);
}

export function filled({ sample }: PlainTable, at: number): Cell[] {
  return sample[at]!.filter((cell) => cell !== '');
}

export function mostly(table: PlainTable, at: number, test: (cell: Cell) => unknown): boolean {
  return filled(table, at).filter(test).length > filled(table, at).length / 2;
}

/** The columns that are not yet taken, and could be. */
export function free(table: Choosing): number[] {
  const { names, taken } = table;
  const isAside = (name: string): boolean =>
    ROW_NUMBERS.test(name) ||
    [SOURCE_ID, '.geo'].includes(name) ||
    (name.endsWith('_coverage') && names.includes(name.replace(/_coverage$/, '')));
  return [...names.keys()].filter(
    (at) => !isAside(names[at]!) && !taken.includes(at) && !mostly(table, at, (cell) => isWholeGeometry(String(cell))),
  );
}

export function listed(names: string[]): string {
  const all = names.filter(Boolean);
  const more = all.length > MAX_LISTED ? ` and ${all.length - MAX_LISTED} more` : '';
  return all.slice(0, MAX_LISTED).map(quote).join(', ') + more;
}
