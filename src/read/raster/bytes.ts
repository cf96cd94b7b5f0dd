import { hash, randomUUID } from 'node:crypto';
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { discard, move, patiently } from '../../held-files.js';

/** A file that is read in any order, here or on a server. */
export interface Bytes {
  size: number;
  /** Fewer at the file's end. The caller may change them. */
  read(offset: number, length: number): Promise<Buffer>;
  close(): void;
}

export function fileBytes(path: string): Bytes {
  const file = patiently(() => openSync(path, 'r'));
  const { size } = fstatSync(file);
  return {
    size,
    async read(offset, length) {
      const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, size - offset)));
      return bytes.length === 0 ? bytes : bytes.subarray(0, readSync(file, bytes, 0, bytes.length, offset));
    },
    close: () => closeSync(file),
  };
}

/** The bytes of a file that is not kept open. */
export async function readOnce(path: string, offset: number, length: number): Promise<Buffer> {
  const bytes = fileBytes(path);
  return bytes.read(offset, length).finally(bytes.close);
}

export function scratchPath(folder: string, ...key: unknown[]): string {
  return join(folder, hash('sha256', JSON.stringify(key)).slice(0, 32));
}

/** Has `write` make a file, which no other thread sees before it is whole. */
export async function writeWhole(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  try {
    await write(draft);
    if (!existsSync(path)) move(draft, path);
  } finally {
    discard(draft);
  }
}
