// The compressions of TIFF, by their numbers.
/// <reference path="./lerc.d.ts" />
import { pipeline, Readable } from 'node:stream';
import { createInflate, inflateSync } from 'node:zlib';
import type { Layout } from './directory.js';
import { unpackLzw } from './lzw.js';

type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** It has one of the two functions, or both. */
interface Codec {
  /** Unpacks a piece of at most `size` bytes. */
  whole?(packed: Buffer, size: number, layout: Layout): Uint8Array | Promise<Uint8Array>;
  /** Unpacks a piece of any size. */
  stream?(packed: Iterable<Uint8Array>): Chunks;
  /** The predictor's tag counts. */
  predicts?: boolean;
}

export const [UNCOMPRESSED, JPEG, LERC] = [1, 7, 34887];
const YCBCR = 6;

const DEFLATE: Codec = {
  whole: inflate,
  stream: (packed) => pipeline(Readable.from(packed), createInflate({ chunkSize: 2 ** 20 }), () => {}),
  predicts: true,
};

export const CODECS: Record<number, Codec> = {
  [UNCOMPRESSED]: { whole: (packed) => packed },
  5: { stream: unpackLzw, predicts: true },
  [JPEG]: { whole: unpackJpeg },
  8: DEFLATE,
  32773: { stream: unpackBits },
  32946: DEFLATE,
  [LERC]: { whole: unpackLerc },
  50000: { stream: unpackZstd, predicts: true },
};

export const OTHER_CODECS: Record<number, string> = {
  2: 'CCITT RLE',
  3: 'CCITT Group 3',
  4: 'CCITT Group 4',
  6: 'the old kind of JPEG',
  34712: 'JPEG 2000',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};

/** The first `size` bytes, or all if there are fewer. */
export async function collected(chunks: Chunks, size: number): Promise<Uint8Array> {
  const all: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    all.push(chunk);
    bytes += chunk.length;
    if (bytes > size) break;
  }
  return all.length === 1 ? all[0]! : Buffer.concat(all);
}

function inflate(packed: Buffer, size: number): Buffer {
  // A writer may fill up a strip that is higher than the image.
  return inflateSync(packed, { chunkSize: size + 64, maxOutputLength: 2 * size + 2 ** 22 });
}

async function* unpackZstd(packed: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const decoder = new (await import('zstddec/stream')).ZSTDDecoder();
  await decoder.init();
  let idle = 0;
  for (const chunk of decoder.decodeStreaming(packed)) {
    // After an error the decoder gives nothing, and never ends.
    idle = chunk.length === 0 ? idle + 1 : 0;
    if (idle > 16) throw new Error('it is not valid Zstandard');
    yield chunk;
  }
}

/** TIFF 6.0, section 9. */
function* unpackBits(packed: Iterable<Uint8Array>): Generator<Uint8Array> {
  let output = new Uint8Array(2 ** 14);
  let [written, literals, repeats] = [0, 0, 0];
  for (const input of packed) {
    for (const byte of input) {
      if (literals > 0) {
        output[written++] = byte;
        literals--;
      } else if (repeats > 0) {
        for (; repeats > 0; repeats--) output[written++] = byte;
      } else if (byte < 128) literals = byte + 1;
      else if (byte > 128) repeats = 257 - byte;
      if (written < output.length - 128) continue;
      yield output.subarray(0, written);
      [output, written] = [new Uint8Array(2 ** 18), 0];
    }
  }
  yield output.subarray(0, written);
}

async function unpackJpeg(packed: Buffer, _size: number, { directory, bits }: Layout): Promise<Uint8Array> {
  if (bits !== 8) throw new Error('only JPEG of 8 bits is read');
  const { getDecoder } = await import('geotiff');
  const decoder = await getDecoder(JPEG, { JPEGTables: directory.jpegTables } as never);
  const bytes = new Uint8ClampedArray(await decoder.decodeBlock(Uint8Array.from(packed).buffer));
  for (let at = 0; directory.photometric?.[0] === YCBCR && at < bytes.length; at += 3) {
    const [luma, blue, red] = [bytes[at]!, bytes[at + 1]! - 128, bytes[at + 2]! - 128];
    bytes[at] = luma + 1.402 * red;
    bytes[at + 1] = luma - 0.344136 * blue - 0.714136 * red;
    bytes[at + 2] = luma + 1.772 * blue;
  }
  return new Uint8Array(bytes.buffer);
}

async function unpackLerc(packed: Buffer, size: number, layout: Layout): Promise<Uint8Array> {
  const { directory, format, stride } = layout;
  const [method, most] = [directory.lerc?.[1], 2 * size + 2 ** 16];
  const blob =
    method === 1 ? inflate(packed, most) : method === 2 ? await collected(unpackZstd([packed]), most) : packed;
  const { default: lerc } = await import('lerc');
  const { pixels, mask, dimCount } = lerc.decode(new Uint8Array(blob).buffer, { returnPixelInterleavedDims: true });
  const values = pixels[0]!;
  // The mask stands for an alpha band of only 0 and 255.
  if (dimCount === stride - 1 && layout.bits === 8) {
    const isAlpha = (at: number): boolean => at % stride === dimCount;
    return new Uint8Array((values.length / dimCount) * stride).map((_, at) => {
      const pixel = Math.floor(at / stride);
      return isAlpha(at) ? 255 * (mask?.[pixel] ?? 1) : values[at - pixel]!;
    });
  }
  if (dimCount !== stride) throw new Error('its LERC has other bands than the header');
  // What is masked was NaN.
  for (let i = 0; mask && format === 'float' && i < mask.length; i++)
    if (!mask[i]) values.fill(NaN, i * stride, (i + 1) * stride);
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}
