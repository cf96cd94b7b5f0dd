// Windows neither replaces nor deletes a file that a program has open. A virus scanner, an indexer or a reader of the
// catalogue does that for a moment, and a server or a GIS for as long as it likes.
import { renameSync, rmSync } from 'node:fs';
import { codeOf, InputError } from './errors.js';

const HELD = new Set(process.platform === 'win32' ? ['EBUSY', 'EPERM', 'EACCES', 'ENOTEMPTY'] : []);
const PATIENCE_MS = 10_000;
const DISCARD_PATIENCE_MS = 1000;
const LONGEST_PAUSE_MS = 100;

function isHeld(error: unknown): boolean {
  return HELD.has(codeOf(error) ?? '');
}

/** Runs a file operation, and again for a while if another program holds the file. */
export function patiently<T>(operation: () => T, patienceMs = PATIENCE_MS): T {
  const end = Date.now() + patienceMs;
  for (let pause = 1; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return operation();
    } catch (error) {
      if (!isHeld(error) || Date.now() >= end) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
}

/** Renames a file or folder. A file at `to` is replaced. */
export function move(from: string, to: string): void {
  try {
    patiently(() => renameSync(from, to));
  } catch (cause) {
    if (!isHeld(cause)) throw cause;
    throw new InputError(
      `Cannot write ${to}: another program has it open, or it is read-only. Close it there, and try again.`,
      { cause },
    );
  }
}

/** Deletes a file or folder, if it is there. False if another program holds some of it. */
export function discard(path: string, patienceMs = DISCARD_PATIENCE_MS): boolean {
  try {
    patiently(() => rmSync(path, { recursive: true, force: true }), patienceMs);
    return true;
  } catch (error) {
    if (isHeld(error)) return false;
    throw error;
  }
}
