// The directories of a TIFF or BigTIFF file. The library geotiff reads the long lists of a big-endian one in the wrong order.
import { InputError } from '../../../errors.js';
import type { Bytes } from '../bytes.js';

export const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  samples: 277,
  rowsPerStrip: 278,
  stripCounts: 279,
  planar: 284,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileCounts: 325,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  pixelScale: 33550,
  tiePoints: 33922,
  transformation: 34264,
  geoKeys: 34735,
  geoDoubles: 34736,
  geoText: 34737,
  metadata: 42112,
  nodata: 42113,
  lerc: 50674,
};

type Tag = keyof typeof TAGS;

/** Tags of bytes or text are buffers. */
export type Directory = Partial<Record<Tag, Float64Array | Buffer>>;

export interface Tiff {
  label: string;
  bytes: Bytes;
  isLittle: boolean;
  directories: Directory[];
}

const NAMES = new Map(Object.entries(TAGS).map(([name, code]) => [code, name as Tag]));
const MAX_DIRECTORIES = 4096;
const MAX_TAG_BYTES = 2 ** 27;

/** The bytes of a value of each type. */
const SIZES: Record<number, number> = { 1: 1, 2: 1, 3: 2, 4: 4, 7: 1, 8: 2, 9: 4, 11: 4, 12: 8, 16: 8, 17: 8 };

export function isTiff(start: Buffer): boolean {
  return /^(49492[ab]00|4d4d002[ab])/.test(start.toString('hex', 0, 4));
}

export function damaged({ label }: Pick<Tiff, 'label'>, why: string): InputError {
  return new InputError(`${label} is damaged: ${why}. Copy or download it again.`);
}

export function requireBytes({ label, bytes }: Tiff, end: number): void {
  if (end <= bytes.size) return;
  const [has, needs] = [bytes.size, end].map((count) => count.toLocaleString('en'));
  throw new InputError(
    `${label} is cut short: it has ${has} bytes, and its header needs at least ${needs}. Copy or download it again.`,
  );
}

export function textOf(value: Directory[Tag]): string | undefined {
  return value instanceof Buffer ? value.toString().replace(/\0+$/, '') : undefined;
}

export async function readTiff(bytes: Bytes, label: string): Promise<Tiff> {
  const start = await bytes.read(0, 4);
  const isLittle = start[0] === 0x49;
  const tiff: Tiff = { label, bytes, isLittle, directories: [] };
  const word = start.includes(43) ? 8 : 4;
  const take = (offset: number, length: number): Promise<Buffer> => {
    requireBytes(tiff, offset + length);
    if (length > MAX_TAG_BYTES) throw damaged(tiff, 'its header is too large');
    return bytes.read(offset, length);
  };
  const whole = (from: Buffer, at: number, size: number): number => {
    if (size === 8) return Number(isLittle ? from.readBigUInt64LE(at) : from.readBigUInt64BE(at));
    return isLittle ? from.readUIntLE(at, size) : from.readUIntBE(at, size);
  };
  const numbers = (from: Buffer, type: number, length: number): Float64Array => {
    const [view, size] = [new DataView(from.buffer, from.byteOffset, from.length), SIZES[type]!];
    return new Float64Array(length).map((_, i) => {
      if (type === 12) return view.getFloat64(8 * i, isLittle);
      return type === 11 ? view.getFloat32(4 * i, isLittle) : whole(from, size * i, size);
    });
  };

  const [countSize, entrySize] = [word === 8 ? 8 : 2, 4 + 2 * word];
  const seen = new Set<number>();
  for (let offset = whole(await take(word, word), 0, word); offset !== 0 && seen.size < MAX_DIRECTORIES; ) {
    if (seen.has(offset)) throw damaged(tiff, 'its images form a circle');
    seen.add(offset);
    const length = entrySize * whole(await take(offset, countSize), 0, countSize);
    const entries = await take(offset + countSize, length + word);
    const directory: Directory = {};
    for (let at = 0; at < length; at += entrySize) {
      const [name, type] = [NAMES.get(whole(entries, at, 2)), whole(entries, at + 2, 2)];
      if (!name || !SIZES[type]) continue;
      const [count, place] = [whole(entries, at + 4, word), at + 4 + word];
      const size = count * SIZES[type];
      const data = size <= word ? entries.subarray(place, place + size) : await take(whole(entries, place, word), size);
      directory[name] = SIZES[type] === 1 ? data : numbers(data, type, count);
    }
    tiff.directories.push(directory);
    offset = whole(entries, length, word);
  }
  if (tiff.directories.length === 0) throw damaged(tiff, 'it has no image');
  for (const { tileOffsets, stripOffsets, tileCounts, stripCounts } of tiff.directories) {
    const [offsets, counts] = [tileOffsets ?? stripOffsets ?? [], tileCounts ?? stripCounts ?? []];
    let end = 0;
    for (let i = 0; i < offsets.length; i++) if (counts[i]) end = Math.max(end, offsets[i]! + counts[i]!);
    requireBytes(tiff, end);
  }
  return tiff;
}

/** How one image of a file is stored. A piece is a tile or a strip. */
export interface Layout {
  tiff: Tiff;
  directory: Directory;
  width: number;
  height: number;
  bands: number;
  bits: number;
  format: 'unsigned' | 'signed' | 'float';
  compression: number;
  predictor: number;
  isTiled: boolean;
  pieceWidth: number;
  pieceHeight: number;
  /** The pieces of one band, along each side. */
  across: number;
  down: number;
  /** How many bands a piece has: all of them, or one. */
  stride: number;
  /** Of one row of a piece, unpacked. */
  rowBytes: number;
  offsets: ArrayLike<number>;
  counts: ArrayLike<number>;
}
