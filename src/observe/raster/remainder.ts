// In a mosaic, the next file is asked only about the part of a field for which the files before it had no data.
import type { Box, Ring } from '../../geo/shape.js';
import { clipped } from './clip.js';
import type { Patch } from './cover.js';
import { fromPixels, type Grid, toPixels } from './grid.js';
import { type Figure, projectionOf } from './projection.js';

export interface Remainder {
  crs: string;
  rings: Ring[];
}

/** For each row, the first column of each run of pixels without data, and the column after its last. */
export type Gaps = Map<number, number[]>;

export function addGap(gaps: Gaps, { chunk }: Grid, patch: Patch, start: number, length: number): void {
  for (let at = start, count = 0; at < start + length; at += count) {
    const row = patch.row * chunk.height + Math.floor(at / chunk.width);
    const column = patch.column * chunk.width + (at % chunk.width);
    count = Math.min(start + length - at, chunk.width - (at % chunk.width));
    const runs = gaps.get(row) ?? gaps.set(row, []).get(row)!;
    if (runs.at(-1) === column) runs[runs.length - 1]! += count;
    else runs.push(column, column + count);
  }
}

/** What a figure in pixels has beyond the grid and in its gaps. */
export function remainderOf({ rings }: Figure, grid: Grid, gaps: Gaps = new Map()): Remainder {
  const { width, height, crs } = grid;
  const beyond: Box[] = [
    [-Infinity, -Infinity, Infinity, 0],
    [-Infinity, height, Infinity, Infinity],
    [-Infinity, 0, 0, height],
    [width, 0, Infinity, height],
  ];
  const parts = beyond.flatMap((box) => clipped(rings, box));
  for (const [row, runs] of gaps) {
    const strip = clipped(rings, [-Infinity, row, Infinity, row + 1]);
    for (let at = 0; at < runs.length; at += 2)
      for (const ring of clipped(strip, [runs[at]!, -Infinity, runs[at + 1]!, Infinity])) parts.push(ring);
  }
  return { crs, rings: fromPixels(parts, grid) };
}

/** In the pixels of the next grid. `blur` is that of the whole field in the grid's CRS. */
export async function placeRemainder({ crs, rings }: Remainder, grid: Grid, blur: number): Promise<Figure> {
  const projection = await projectionOf(grid.crs);
  if (crs === grid.crs || rings.length === 0) return toPixels({ rings, blur }, grid, projection);
  const copies = rings.map((ring) => ring.slice());
  (await projectionOf(crs)).toCrs84(copies);
  return toPixels(projection.project([copies])[0] ?? { rings: [], blur }, grid, projection);
}
