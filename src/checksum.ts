import { createHash } from 'node:crypto';
import { closeSync, createReadStream, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { patiently } from './held-files.js';

/** Finds damage, not forgery. It reads several times as fast as a cryptographic digest. */
export interface Checksum {
  bytes: number;
  crc32: number;
}

export function checksumOf(path: string): Checksum {
  const [file, buffer] = [patiently(() => openSync(path, 'r')), Buffer.allocUnsafe(2 ** 20)];
  const sum = { bytes: 0, crc32: 0 };
  try {
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
      sum.bytes += size;
      sum.crc32 = crc32(buffer.subarray(0, size), sum.crc32);
    }
  } finally {
    closeSync(file);
  }
  return sum;
}

/** Keeps a cached file's checksum beside it. */
export function recordChecksum(path: string): void {
  writeFileSync(`${path}.sum`, JSON.stringify(checksumOf(path)));
}

export function isIntact(path: string): boolean {
  try {
    return readFileSync(`${path}.sum`, 'utf8') === JSON.stringify(checksumOf(path));
  } catch {
    return false;
  }
}

/** `onRead` is told how many bytes are done. */
export async function sha256Of(path: string, signal?: AbortSignal, onRead?: (bytes: number) => void): Promise<string> {
  const [hash, stream] = [createHash('sha256'), createReadStream(path, { highWaterMark: 2 ** 20 })];
  for await (const bytes of stream) {
    signal?.throwIfAborted();
    hash.update(bytes);
    onRead?.(stream.bytesRead);
  }
  return hash.digest('hex');
}
