import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Cache } from '../store/cache.js';

/** A server and a `query` command may each have their own store, so the newest two are kept. */
const KEPT = 2;

/** The file of the saved store with this key. It may not exist yet. */
export function snapshotFile(cache: Cache, key: string): string {
  const name = `store-${key}`;
  return existsSync(join(cache.home, name)) ? join(cache.home, name) : join(cache.folder(), name);
}

/** Deletes the older stores beside this one. */
export function pruneSnapshots(file: string): void {
  try {
    const others = readdirSync(dirname(file))
      .filter((name) => name.startsWith('store-'))
      .map((name) => join(dirname(file), name))
      .filter((path) => path !== file)
      .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
    for (const path of others.slice(KEPT - 1)) rmSync(path, { force: true });
  } catch {
    // Another server has pruned them, or the folder is read-only.
  }
}
