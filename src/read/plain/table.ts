// Tables that have no geometry, of which a few columns are read.
import type { Country } from '../../geo/countries.js';
import type { ReadContext } from '../source.js';
import type { Surroundings } from '../typing/marks.js';

/** Text as it was typed, or a number where the format has types. A date is text, and an empty cell is "". */
export type Cell = string | number;

export interface Rows {
  lines: number[];
  /** The cells of each column that was asked for. */
  columns: Cell[][];
}

export interface PlainTable {
  label: string;
  /** The label without the sheet. */
  file: string;
  /** Its name in a workbook. */
  sheet?: string;
  /** What `lines` counts. */
  unit: 'line' | 'row';
  habit: Surroundings['habit'];
  /** "" for a column without a name. */
  names: string[];
  /** The cells of each column in the first rows. */
  sample: Cell[][];
  /** 0 if it is not known. */
  rowCount: number;
  /** Clauses on what was assumed. It may add to these as it reads. */
  notes: string[];
  /** `codes` is the column whose numbers are wanted as they are shown, such as the parcel 4.10. */
  rows(columns: number[], codes: number): AsyncIterable<Rows>;
}

/** What tells a table's header from a title, since no geometry does. */
export interface Clues {
  /** The names of columns that it must have. */
  names: string[];
  isKey(text: string): boolean;
}

export interface PlainContext extends ReadContext {
  clues: Clues;
  /** The country that the table is about. */
  country(): Country | undefined;
}

/** A column's name, as it is compared with one that the user gives. */
export function plainName(name: string): string {
  return name.normalize().replace(/\s+/g, ' ').trim().toLowerCase();
}
