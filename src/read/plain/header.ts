// Which of the first rows of a CSV file or a sheet names its columns.
import { MAX_PREAMBLE } from '../table/separated.js';
import type { Line } from '../table/table.js';
import { namesKey } from '../typing/names.js';
import { type Clues, plainName } from './table.js';

export interface Top {
  header: Line;
  /** The first rows, on both sides of the header. */
  rows: Line[];
  /** The greater fits the clues better, by the first number that differs. */
  fit: number[];
}

export async function topOf(batches: AsyncIterable<Line[]>, clues: Clues): Promise<Top | undefined> {
  const rows: Line[] = [];
  for await (const batch of batches) {
    rows.push(...batch.slice(0, 2 * MAX_PREAMBLE - rows.length));
    if (rows.length === 2 * MAX_PREAMBLE) break;
  }
  const wanted = clues.names.map(plainName);
  const named = ({ cells }: Line): number =>
    wanted.filter((name) => cells.some((cell) => plainName(cell) === name)).length;
  const keys = countByColumn(rows, clues.isKey);
  const most = keys.reduce((a, b) => Math.max(a, b), 0);
  const keyAt = most > 0 ? keys.indexOf(most) : -1;
  const first = rows.findIndex(({ cells }) => keyAt >= 0 && clues.isKey(cells[keyAt] ?? ''));
  // A title that has separators in it reaches into columns that the table does not have.
  const used = countByColumn(rows.slice(first < 0 ? rows.length >> 1 : first), Boolean);
  const candidates = rows
    .map((row, at) => {
      const inside = row.cells.filter((cell, column) => cell && used[column]);
      const words = inside.filter((cell) => /\p{L}/u.test(cell));
      const namesCode = words.some(namesKey);
      const touchesNext = rows[at + 1]?.line === row.line + 1;
      return { row, at, fit: [named(row), words.length, inside.length, Number(namesCode), Number(touchesNext)] };
    })
    .filter(({ row, at, fit }) => (first < 0 || at < first || fit[0]! > 0) && fit[1]! > 0 && row.cells.length > 1);
  const header = best(candidates)?.row;
  return header && { header, rows, fit: [named(header), most, header.cells.length] };
}

/** The first of those that fit best. */
export function best<T extends { fit: number[] }>(all: T[]): T | undefined {
  return all.toSorted((a, b) => b.fit.map((number, i) => number - a.fit[i]!).find(Boolean) ?? 0)[0];
}

function countByColumn(rows: Line[], counts: (cell: string) => boolean): number[] {
  const totals: number[] = [];
  for (const { cells } of rows)
    for (const [at, cell] of cells.entries()) totals[at] = (totals[at] ?? 0) + Number(counts(cell));
  return totals;
}
