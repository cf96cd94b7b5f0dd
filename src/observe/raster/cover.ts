// Which pixels of a grid some fields cover, sorted by the chunks that the raster is read in.
import { boxOf } from '../../geo/shape.js';
import { areaOf, clipped } from './clip.js';
import { coverage } from './coverage.js';
import type { Grid } from './grid.js';
import type { Figure } from './projection.js';

/** The numbers of a span: a field's place in its batch, where the span starts in the chunk, its length, and its share. It may go on in the next row. */
export const SPAN = 4;
/** A share this near to 1 is a whole pixel, with the noise of adding up a row. */
const WHOLE = 1e-12;

export interface Patch {
  column: number;
  row: number;
  /** Field by field. Only the first `used` numbers count. */
  spans: Float64Array;
  used: number;
}

/** A field on a grid. */
export interface Placed {
  /** Of the whole field, in pixels, with the sign that its rings have there. */
  area: number;
  /** The share of it that may be wrong by the rounding of its vertices. */
  doubt: number;
  /** Some of it lies beyond the grid's edge. */
  sticksOut: boolean;
}

export interface Cover {
  patches: Map<number, Patch>;
  /** Those that cover any pixel, by their places in the batch. */
  fields: Map<number, Placed>;
  spans: number;
}

export function emptyCover(): Cover {
  return { patches: new Map(), fields: new Map(), spans: 0 };
}

/** The figure is in pixels. If it is only a part of the field, `whole` is the area of all of that. */
export function addTo(cover: Cover, grid: Grid, field: number, { rings, blur }: Figure, whole?: number): void {
  const { width, height } = grid.chunk;
  const inside = clipped(rings, [0, 0, grid.width, grid.height]);
  if (inside.length === 0) return;
  const [own, before] = [areaOf(rings), cover.spans];
  const area = whole ?? own;
  const box = boxOf(inside);
  const [west, south, east, north] = box;
  // An edge through a pixel's corner cuts a blur's square off it. The cuts of a part are bent a little by another CRS.
  const least = Math.max(
    blur * blur,
    1e-11 * Math.min(1, north - south),
    whole ? blur * Math.min(1, Math.abs(own)) : 0,
  );
  let patch: Patch | undefined;
  let [left, top] = [0, 0];
  coverage(inside, box, Math.sign(area), least, (y, start, length, exact) => {
    const share = Math.abs(exact - 1) < WHOLE ? 1 : exact;
    for (let x = start, end = start + length; x < end; ) {
      if (!patch || x < left || x >= left + width || y < top || y >= top + height) {
        patch = patchAt(cover, grid, x, y);
        left = patch.column * width;
        top = patch.row * height;
      }
      const next = Math.min(end, left + width);
      if (addSpan(patch, field, (y - top) * width + x - left, next - x, share)) cover.spans++;
      x = next;
    }
  });
  if (cover.spans === before) return;
  const sticksOut = inside !== rings && Math.abs(own - areaOf(inside)) > 1e-9 * Math.abs(area);
  cover.fields.set(field, { area, doubt: (blur * (east - west + north - south)) / Math.abs(area), sticksOut });
}

function patchAt({ patches }: Cover, { width, chunk }: Grid, x: number, y: number): Patch {
  const [column, row] = [Math.floor(x / chunk.width), Math.floor(y / chunk.height)];
  const key = row * Math.ceil(width / chunk.width) + column;
  return patches.get(key) ?? patches.set(key, { column, row, spans: new Float64Array(2 * SPAN), used: 0 }).get(key)!;
}

/** False if it only lengthens the last. A chunk inside a field thus takes one span, and memory follows the field's outline. */
function addSpan(patch: Patch, field: number, start: number, length: number, share: number): boolean {
  let { spans, used: at } = patch;
  if (at > 0 && spans[at - 1] === share && spans[at - 4] === field && spans[at - 3]! + spans[at - 2]! === start) {
    spans[at - 2]! += length;
    return false;
  }
  if (at === spans.length) {
    spans = new Float64Array(2 * at);
    spans.set(patch.spans);
    patch.spans = spans;
  }
  spans[at] = field;
  spans[at + 1] = start;
  spans[at + 2] = length;
  spans[at + 3] = share;
  patch.used += SPAN;
  return true;
}
