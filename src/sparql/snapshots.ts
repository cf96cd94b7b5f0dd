import { accessSync, constants, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cacheFolder } from '../store/catalogue.js';

/** A server and a `query` command may each have their own store, so the newest two are kept. */
const KEPT = 2;

/** Where saved stores lie: in the data folder's cache, or in a temporary folder if that cannot be written. */
export class Snapshots {
  readonly #folder: string;
  #temporary: string | undefined;

  constructor(dataFolder: string) {
    this.#folder = cacheFolder(dataFolder);
  }

  /** The file for the store with this key. It may not exist yet. */
  fileFor(key: string): string {
    const name = `store-${key}`;
    try {
      if (statSync(join(this.#folder, name), { throwIfNoEntry: false })) return join(this.#folder, name);
      if (!statSync(this.#folder, { throwIfNoEntry: false })) mkdirSync(this.#folder);
      accessSync(this.#folder, constants.W_OK);
      return join(this.#folder, name);
    } catch {
      this.#temporary ??= mkdtempSync(join(tmpdir(), 'fieldgraph-'));
      return join(this.#temporary, name);
    }
  }

  /** Deletes the older stores. */
  prune(key: string): void {
    const folder = this.#temporary ?? this.#folder;
    try {
      readdirSync(folder)
        .filter((name) => name.startsWith('store-') && name !== `store-${key}`)
        .map((name) => ({ path: join(folder, name), time: statSync(join(folder, name)).mtimeMs }))
        .sort((a, b) => b.time - a.time)
        .slice(KEPT - 1)
        .forEach(({ path }) => void rmSync(path, { force: true }));
    } catch {
      // Another server has pruned them, or the folder is read-only.
    }
  }

  close(): void {
    if (this.#temporary) rmSync(this.#temporary, { recursive: true, force: true });
  }
}
