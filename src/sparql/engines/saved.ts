import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Cache } from '../../store/cache.js';

/** The path of a saved store. It may not exist yet. */
export function savedPath(cache: Cache, name: string): string {
  return existsSync(join(cache.home, name)) ? join(cache.home, name) : join(cache.folder(), name);
}

/** The other stores beside this one whose names start alike, from the newest. */
export function savedBeside(path: string, prefix: string): string[] {
  try {
    return readdirSync(dirname(path))
      .filter((name) => name.startsWith(prefix))
      .map((name) => join(dirname(path), name))
      .filter((other) => other !== path)
      .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  } catch {
    // Another server is pruning them.
    return [];
  }
}

/** False if the folder is read-only, or on Windows if another server has the store open. */
export function removeSaved(path: string): boolean {
  try {
    rmSync(path, { recursive: true, force: true });
    return true;
  } catch {
    return false;
  }
}

/** Deletes a damaged store, and gives the path for a new one. */
export function replacementFor(cache: Cache, path: string): string {
  return removeSaved(path) ? path : join(cache.folder(), 'replacement');
}
