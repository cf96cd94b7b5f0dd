// The exact share of each pixel that rings enclose. A piece of an edge within one pixel adds its height to all pixels on its
// right, and a part of that to its own. So the work grows with the outline, and not with the area.
import { boxOf, type Ring } from '../../geo/shape.js';

/** Pixels in a row that have the same share. */
export type OnSpan = (row: number, column: number, length: number, share: number) => void;

// Each row has a chain of changes to the share, from left to right. Two steps are a column and the next in the chain.
let heads = new Int32Array(256);
let steps = new Int32Array(2 ** 13);
let changes = new Float64Array(2 ** 13);
let used = 0;
/** One row's changes, by column. All are 0 between rows. */
let line = new Float64Array(256);
let columns = new Int32Array(256);

/** The rings are in pixels, with no coordinate below 0. `sign` is that of their area. Shares up to `least` are noise. */
export function coverage(rings: Ring[], sign: number, least: number, onSpan: OnSpan): void {
  if (rings.length === 0) return;
  const [west, south, east, north] = boxOf(rings);
  const [left, top] = [Math.max(0, Math.floor(west)), Math.max(0, Math.floor(south))];
  const [width, height] = [Math.ceil(east) - left, Math.ceil(north) - top];
  if (heads.length < height) heads = new Int32Array(2 * height);
  if (line.length < width + 2) line = new Float64Array(2 * width + 2);
  heads.fill(-1, 0, height);
  used = 0;
  for (const ring of rings) {
    for (let at = 2; at < ring.length; at += 2)
      addEdge(ring[at - 2]! - left, ring[at - 1]! - top, ring[at]! - left, ring[at + 1]! - top, sign);
  }
  for (let row = 0; row < height; row++) {
    const count = gather(row);
    for (let i = 0, share = 0; i < count; i++) {
      const column = columns[i]!;
      share += line[column]!;
      line[column] = 0;
      const end = i + 1 < count ? Math.min(width, columns[i + 1]!) : column;
      if (share > least && end > column) onSpan(top + row, left + column, end - column, share);
    }
  }
}

function addEdge(x0: number, y0: number, x1: number, y1: number, sign: number): void {
  if (y0 === y1) return;
  const slope = (x1 - x0) / (y1 - y0);
  const [first, last, direction] = y0 < y1 ? [y0, y1, -sign] : [y1, y0, sign];
  const [startX, endX] = y0 < y1 ? [x0, x1] : [x1, x0];
  const [least, most] = [Math.max(0, Math.min(x0, x1)), Math.max(x0, x1)];
  for (let y = Math.max(0, first), x = Math.max(0, startX), row = Math.floor(y); y < last; row++) {
    const nextY = Math.min(last, row + 1);
    const nextX = Math.max(least, Math.min(most, nextY === last ? endX : startX + (nextY - first) * slope));
    addCrossing(row, Math.min(x, nextX), Math.max(x, nextX), direction * (nextY - y));
    x = nextX;
    y = nextY;
  }
}

/** The part of an edge that is in one row. */
function addCrossing(row: number, from: number, to: number, height: number): void {
  let column = Math.floor(from);
  if (used + 2 * (to - column + 2) > steps.length) grow(used + 2 * Math.ceil(to - column + 2));
  for (let x = from, rest = height; ; column++) {
    const next = Math.min(to, column + 1);
    const part = next === to ? rest : (height * (next - x)) / (to - from);
    const beyond = part * ((x + next) / 2 - column);
    steps[used] = column;
    steps[used + 1] = heads[row]!;
    changes[used] = part - beyond;
    changes[used + 1] = beyond;
    heads[row] = used;
    used += 2;
    if (next === to) return;
    rest -= part;
    x = next;
  }
}

function grow(needed: number): void {
  const [oldSteps, oldChanges] = [steps, changes];
  [steps, changes] = [new Int32Array(2 * needed), new Float64Array(2 * needed)];
  steps.set(oldSteps);
  changes.set(oldChanges);
}

/** Puts a row's changes into `line`, and their columns in order into `columns`, where some repeat. Gives their number. */
function gather(row: number): number {
  if (columns.length < used) columns = new Int32Array(steps.length);
  let count = 0;
  for (let at = heads[row]!; at >= 0; at = steps[at + 1]!) {
    const column = steps[at]!;
    line[column]! += changes[at]!;
    line[column + 1]! += changes[at + 1]!;
    columns[count++] = column;
    columns[count++] = column + 1;
  }
  if (count > 48) columns.subarray(0, count).sort();
  else {
    // The built-in sort takes longer to start than this takes.
    for (let i = 1; i < count; i++) {
      const column = columns[i]!;
      let to = i;
      for (; to > 0 && columns[to - 1]! > column; to--) columns[to] = columns[to - 1]!;
      columns[to] = column;
    }
  }
  return count;
}
