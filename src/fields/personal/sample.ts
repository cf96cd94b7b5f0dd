import type { Box } from '../../geo/shape.js';
import { isKnown } from '../fiboa.js';
import type { Properties } from '../value.js';
import { cellOf, personalData, SEARCHED_VALUES } from './personal.js';

/** The first rows, and after them the first values of the columns that those lack. */
export interface Sampled {
  boxes: (Box | undefined)[];
  columns: Map<string, { first: (string | null)[]; later: (string | null)[]; count: number }>;
  cells: number;
}

/** A wide table has fewer of its rows kept. */
const MAX_CELLS = 30_000;

export function emptySample(): Sampled {
  return { boxes: [], columns: new Map(), cells: 0 };
}

export function addToSample(sample: Sampled, properties: Properties, box: Box | undefined): void {
  const row =
    sample.boxes.length < SEARCHED_VALUES && sample.cells < MAX_CELLS ? sample.boxes.push(box) - 1 : undefined;
  for (const name in properties) {
    const column = sample.columns.get(name) ?? sample.columns.set(name, { first: [], later: [], count: 0 }).get(name)!;
    if (row === undefined && column.count >= SEARCHED_VALUES) continue;
    const cell = cellOf(properties[name]!);
    if (cell === null) continue;
    if (row === undefined) column.later.push(cell);
    else column.first[row] = cell;
    column.count++;
    sample.cells++;
  }
}

/** What personal data each column seems to hold. fiboa's own properties hold none. */
export function personalColumns({ boxes, columns }: Sampled): Map<string, string> {
  const own = [...columns].filter(([name]) => !isKnown(name));
  const cellsOf = (first: (string | null)[]): (string | null)[] => boxes.map((_, row) => first[row] ?? null);
  const sparse = own.filter(([, { later }]) => later.length > 0);
  return new Map([
    ...sparse.flatMap(([name, { first, later }]) => [
      ...personalData([{ name, cells: [...cellsOf(first), ...later].filter(Boolean), boxes: [] }]),
    ]),
    ...personalData(own.map(([name, { first }]) => ({ name, cells: cellsOf(first), boxes }))),
  ]);
}
