// From the unpacked rows of a piece to numbers. Every machine that Fieldgraph runs on is little-endian.
import { halves } from '../half.js';
import { JPEG, LERC } from './codecs.js';
import type { Layout } from './directory.js';

const ARRAYS = {
  unsigned: { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array, 64: BigUint64Array },
  signed: { 8: Int8Array, 16: Int16Array, 32: Int32Array, 64: BigInt64Array },
  float: { 8: Uint8Array, 16: Uint16Array, 32: Float32Array, 64: Float64Array },
};

/** Row by row, and within a pixel band by band. It may change `rows`. */
export function samplesIn(rows: Uint8Array, layout: Layout): ArrayLike<number> {
  const { bits, format, predictor, compression, tiff, stride, pieceWidth } = layout;
  if (bits !== 8 && bits !== 16 && bits !== 32 && bits !== 64) return unpackedBits(rows, layout);
  const bytes = rows.byteOffset % 8 === 0 ? rows : new Uint8Array(rows);
  const as = <T>(Type: new (buffer: ArrayBuffer, offset: number, length: number) => T): T =>
    new Type(bytes.buffer as ArrayBuffer, bytes.byteOffset, (8 * bytes.length) / bits);
  if (predictor === 3) joinPlanes(bytes, layout);
  else if (!tiff.isLittle && bits !== 8 && compression !== JPEG && compression !== LERC)
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)[`swap${bits}`]();
  if (predictor === 2) addUp(as<unknown>(ARRAYS.unsigned[bits]) as Uint8Array, pieceWidth * stride, stride);
  const samples = as<ArrayLike<number> | BigInt64Array | BigUint64Array>(ARRAYS[format][bits]);
  if (samples instanceof BigInt64Array || samples instanceof BigUint64Array)
    return new Float64Array(samples.length).map((_, i) => Number(samples[i]));
  if (format !== 'float' || bits !== 16) return samples;
  const table = halves();
  return new Float32Array(samples.length).map((_, i) => table[samples[i]!]!);
}

/** Each value is stored as the difference from the one to its left. */
function addUp(values: Uint8Array, rowLength: number, stride: number): void {
  for (let row = 0; row < values.length; row += rowLength)
    for (let at = row + stride; at < row + rowLength; at++) values[at]! += values[at - stride]!;
}

/** Adobe's TIFF Technical Note 3: a row has the highest byte of each value, then the next of each, all as differences. */
function joinPlanes(bytes: Uint8Array, { bits, rowBytes, stride }: Layout): void {
  const [size, planes] = [bits / 8, new Uint8Array(rowBytes)];
  const count = rowBytes / size;
  for (let row = 0; row < bytes.length; row += rowBytes) {
    planes.set(bytes.subarray(row, row + rowBytes));
    for (let at = stride; at < rowBytes; at++) planes[at]! += planes[at - stride]!;
    for (let plane = 0, from = 0; plane < size; plane++)
      for (let i = 0, to = row + size - 1 - plane; i < count; i++, to += size) bytes[to] = planes[from++]!;
  }
}

/** Values of an odd width follow each other from the highest bit, and each row starts a new byte. */
function unpackedBits(bytes: Uint8Array, { bits, rowBytes, pieceWidth, stride }: Layout): Uint32Array {
  const count = pieceWidth * stride;
  const samples = new Uint32Array((bytes.length / rowBytes) * count);
  for (let row = 0, to = 0; row < bytes.length; row += rowBytes) {
    for (let i = 0, bit = 0; i < count; i++) {
      let value = 0;
      for (const end = bit + bits; bit < end; bit++)
        value = (value << 1) | ((bytes[row + (bit >> 3)]! >> (7 - (bit & 7))) & 1);
      samples[to++] = value;
    }
  }
  return samples;
}
