// The exact share of each pixel that rings enclose. A piece of an edge within one pixel adds its height to all pixels on its
// right, and a part of that to its own. Only those changes are noted, and adding them up along a row gives the shares.
import type { Box, Ring } from '../../geo/shape.js';

/** Pixels in a row that have the same share. */
export type OnSpan = (row: number, column: number, length: number, share: number) => void;

/** A larger figure is done in bands of rows. */
const CELLS = 2 ** 18;
const MAX_ROWS = 1024;

/** All are 0 between calls. */
const CHANGES = new Float64Array(CELLS);
/** For each row, the first column with a change and the last. Parts that lie far apart then cost no more than near ones. */
const FIRSTS = new Int32Array(MAX_ROWS);
const LASTS = new Int32Array(MAX_ROWS);

interface Band {
  changes: Float64Array;
  left: number;
  top: number;
  /** Of `changes`. */
  width: number;
  rows: number;
}

/** The rings are in pixels, and have that box. `sign` is that of their area. Shares up to `least` are noise. */
export function coverage(rings: Ring[], box: Box, sign: number, least: number, onSpan: OnSpan): void {
  const left = Math.max(0, Math.floor(box[0]));
  const columns = Math.ceil(box[2]) - left;
  const width = columns + 2;
  const changes = width > CELLS ? new Float64Array(width) : CHANGES;
  const step = Math.min(MAX_ROWS, Math.floor(changes.length / width));
  for (let top = Math.max(0, Math.floor(box[1])); top < box[3]; top += step) {
    const rows = Math.min(step, Math.ceil(box[3]) - top);
    const band = { changes, left, top, width, rows };
    FIRSTS.fill(width, 0, rows);
    LASTS.fill(-1, 0, rows);
    for (const ring of rings) addRing(band, ring, sign);
    for (let row = 0; row < rows; row++) {
      let share = 0;
      let start = 0;
      for (let column = FIRSTS[row]!, last = LASTS[row]!; column <= last; column++) {
        const change = changes[row * width + column]!;
        if (change === 0) continue;
        changes[row * width + column] = 0;
        if (share > least && start < columns) onSpan(top + row, left + start, Math.min(columns, column) - start, share);
        share += change;
        start = column;
      }
    }
  }
}

function addRing({ changes, left, top, width, rows }: Band, ring: Ring, sign: number): void {
  for (let at = 2; at < ring.length; at += 2) {
    const rises = ring[at - 1]! < ring[at + 1]!;
    const lower = rises ? at - 2 : at;
    const upper = rises ? at : at - 2;
    const y0 = ring[lower + 1]! - top;
    const y1 = ring[upper + 1]! - top;
    if (y0 === y1 || y1 <= 0 || y0 >= rows) continue;
    const x0 = Math.max(0, ring[lower]! - left);
    const x1 = Math.max(0, ring[upper]! - left);
    const slope = (x1 - x0) / (y1 - y0);
    let y = Math.max(0, y0);
    let x = Math.max(0, x0 + (y - y0) * slope);
    for (let row = y | 0; y < y1 && row < rows; row++) {
      const nextY = Math.min(y1, row + 1);
      const nextX = nextY === y1 ? x1 : Math.max(0, x0 + (nextY - y0) * slope);
      const from = Math.min(x, nextX);
      const to = Math.max(x, nextX);
      const height = (rises ? -sign : sign) * (nextY - y);
      let column = from | 0;
      if (column < FIRSTS[row]!) FIRSTS[row] = column;
      for (let start = from, rest = height; ; column++) {
        const end = Math.min(to, column + 1);
        const part = end === to ? rest : (height * (end - start)) / (to - from);
        const beyond = part * ((start + end) / 2 - column);
        changes[row * width + column]! += part - beyond;
        changes[row * width + column + 1]! += beyond;
        if (end === to) break;
        rest -= part;
        start = end;
      }
      if (column >= LASTS[row]!) LASTS[row] = column + 1;
      x = nextX;
      y = nextY;
    }
  }
}
