// Reads rows of tiles and strips, unpacked.
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { appendFile, writeFile } from 'node:fs/promises';
import { codeOf, type InputError, isDiskFull, messageOf } from '../../../errors.js';
import { discard } from '../../../held-files.js';
import { readOnce, scratchPath, writeWhole } from '../bytes.js';
import type { RasterOptions } from '../raster.js';
import { CODECS, collected, UNCOMPRESSED } from './codecs.js';
import { damaged, type Layout } from './directory.js';
import { unsupported } from './layout.js';

/** A piece of more values is unpacked to the disk, and read from there in parts. */
export const MAX_VALUES = 2 ** 22;
/** JPEG and LERC are unpacked only in memory. */
const MAX_WHOLE_BYTES = 2 ** 28;
const STEP_BYTES = 2 ** 22;

/** Rows of one piece, counted from its top. */
export interface Rows {
  piece: number;
  first: number;
  count: number;
}

/** Each is undefined if the file leaves its piece out. */
export type RowReader = (wanted: Rows[]) => Promise<(Uint8Array | undefined)[]>;

export function isLarge({ pieceWidth, pieceHeight, stride }: Layout): boolean {
  return pieceWidth * pieceHeight * stride > MAX_VALUES;
}

/** `source` tells the file from others in the scratch folder. */
export function rowReader(layout: Layout, source: string, { scratch, signal }: RasterOptions): RowReader {
  const { tiff, offsets, counts, rowBytes, compression } = layout;
  const [{ whole, stream }, size] = [CODECS[compression]!, rowBytes * layout.pieceHeight];
  const kind = layout.isTiled ? 'tile' : 'strip';
  if (size > MAX_WHOLE_BYTES && !stream && compression !== UNCOMPRESSED)
    throw unsupported(tiff, `has ${kind}s of over ${MAX_WHOLE_BYTES / 2 ** 20} MiB, too large for its compression`);
  const broken = (piece: number, why: string): InputError =>
    damaged(tiff, `the ${kind} at byte ${offsets[piece]!.toLocaleString('en')} cannot be unpacked (${why})`);
  const blame = (piece: number, error: unknown): never => {
    signal?.throwIfAborted();
    if (isDiskFull(error) || codeOf(error)?.match(/^E[A-Z]+$/)) throw error;
    // The decoders of JPEG and LERC stumble over bad bytes, with words that mean nothing to a user.
    throw broken(piece, error instanceof TypeError ? 'it is not valid for its compression' : messageOf(error));
  };
  const unpack = async (packed: Buffer): Promise<Uint8Array> =>
    whole ? whole(packed, size, layout) : collected(stream!([packed]), size);

  async function unpackTo(draft: string, piece: number): Promise<void> {
    const [start, count, packed] = [offsets[piece]!, counts[piece]!, `${draft}.packed`];
    if (!stream)
      return writeFile(draft, await unpack(await tiff.bytes.read(start, count)).catch((error) => blame(piece, error)));
    try {
      // The decoders cannot wait for a server.
      for (let at = 0; at < count; at += STEP_BYTES) {
        signal?.throwIfAborted();
        await appendFile(packed, await tiff.bytes.read(start + at, Math.min(STEP_BYTES, count - at)));
      }
      await writeFile(draft, upTo(size, stream(chunksOf(packed))), { signal }).catch((error) => blame(piece, error));
    } finally {
      discard(packed);
    }
  }

  const unpacking = new Map<number, Promise<void>>();
  async function fromLarge({ piece, first, count }: Rows): Promise<Uint8Array> {
    const [start, length] = [first * rowBytes, count * rowBytes];
    if (compression === UNCOMPRESSED)
      return tiff.bytes.read(offsets[piece]! + start, Math.min(length, counts[piece]! - start));
    const path = scratchPath(scratch!, source, 'piece', offsets[piece]);
    if (!unpacking.has(piece) && !existsSync(path))
      unpacking.set(
        piece,
        writeWhole(path, (draft) => unpackTo(draft, piece)),
      );
    await unpacking.get(piece);
    return readOnce(path, start, length);
  }

  return async (wanted) => {
    const stored = wanted.map(({ piece }) => piece).filter((piece) => counts[piece]);
    const start = stored.reduce((least, piece) => Math.min(least, offsets[piece]!), Infinity);
    const end = stored.reduce((most, piece) => Math.max(most, offsets[piece]! + counts[piece]!), 0);
    const total = stored.reduce((sum, piece) => sum + counts[piece]!, 0);
    // Strips that follow each other take one request.
    const isRun = !isLarge(layout) && stored.length > 1 && end - start < 1.5 * total + 2 ** 12;
    const run = isRun ? await tiff.bytes.read(start, end - start) : undefined;
    const fromSmall = async ({ piece, first, count }: Rows): Promise<Uint8Array> => {
      const [offset, length] = [offsets[piece]!, counts[piece]!];
      const packed = run
        ? Buffer.from(run.subarray(offset - start, offset - start + length))
        : await tiff.bytes.read(offset, length);
      const bytes = await unpack(packed).catch((error) => blame(piece, error));
      return bytes.subarray(first * rowBytes, (first + count) * rowBytes);
    };
    const all: (Uint8Array | undefined)[] = [];
    for (const rows of wanted) {
      const bytes = counts[rows.piece] ? await (isLarge(layout) ? fromLarge : fromSmall)(rows) : undefined;
      if (bytes && bytes.length < rows.count * rowBytes) throw broken(rows.piece, 'it ends too early');
      all.push(bytes);
    }
    return all;
  };
}

function* chunksOf(path: string): Generator<Uint8Array> {
  for (let at = 0, { size } = statSync(path); at < size; at += STEP_BYTES) {
    // A decoder that fails may never ask for the rest, so the file is not kept open.
    const [file, chunk] = [openSync(path, 'r'), Buffer.allocUnsafe(STEP_BYTES)];
    const length = readSync(file, chunk, 0, STEP_BYTES, at);
    closeSync(file);
    yield chunk.subarray(0, length);
  }
}

async function* upTo(
  size: number,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const chunk of chunks) {
    yield chunk;
    bytes += chunk.length;
    if (bytes > size) return;
  }
}
