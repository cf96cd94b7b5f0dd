import type { Pixels } from '../raster.js';
import type { Layout } from './directory.js';
import type { RowReader, Rows } from './pieces.js';
import { samplesIn } from './samples.js';

export interface Window {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Image {
  layout: Layout;
  readRows: RowReader;
  /** The value of the pieces that the file leaves out. */
  absent: number;
}

/** The stored values of some bands, each from 0, in a window that may pass the image's edge. */
export async function readWindow(
  { layout, readRows, absent }: Image,
  window: Window,
  bands: number[],
): Promise<Pixels[]> {
  const { pieceWidth, pieceHeight, across, down, stride, bits, format } = layout;
  const { left, top, width, height } = window;
  const [right, bottom] = [Math.min(layout.width, left + width), Math.min(layout.height, top + height)];
  const Type = bits <= 16 || (bits === 32 && format === 'float') ? Float32Array : Float64Array;
  const results = bands.map(() => new Type(width * height));
  const planes = stride === 1 ? [...new Set(bands)] : [0];
  for (const plane of planes) {
    const wanted: (Rows & { x: number; y: number })[] = [];
    for (let y = top - (top % pieceHeight); y < bottom; y += pieceHeight) {
      for (let x = left - (left % pieceWidth); x < right; x += pieceWidth) {
        const [piece, first] = [(plane * down + y / pieceHeight) * across + x / pieceWidth, Math.max(0, top - y)];
        wanted.push({ piece, first, count: Math.min(pieceHeight, bottom - y) - first, x, y: y + first });
      }
    }
    for (const [i, bytes] of (await readRows(wanted)).entries()) {
      const { x, y, count } = wanted[i]!;
      const samples = bytes && samplesIn(bytes, layout);
      const start = Math.max(left, x);
      const length = Math.min(right, x + pieceWidth) - start;
      for (const [at, band] of bands.entries()) {
        if (stride === 1 && band !== plane) continue;
        for (let row = 0; row < count; row++) {
          const [from, to] = [
            (row * pieceWidth + start - x) * stride + band - plane,
            (y + row - top) * width + start - left,
          ];
          if (!samples) results[at]!.fill(absent, to, to + length);
          else if (stride === 1) results[at]!.set((samples as Uint8Array).subarray(from, from + length), to);
          else copyEvery(stride, samples, from, results[at]!.subarray(to, to + length));
        }
      }
    }
  }
  return results;
}

function copyEvery(stride: number, samples: ArrayLike<number>, from: number, target: Pixels): void {
  for (let i = 0; i < target.length; i++) target[i] = samples[from + i * stride]!;
}
