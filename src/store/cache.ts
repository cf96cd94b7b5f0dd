import { accessSync, constants, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cacheFolder, catalogueFile } from './catalogue.js';

/** Where a server keeps what it can make again: in the data folder, or in a temporary one if it may not write there. */
export class Cache {
  /** Its place in the data folder, which may be read-only. */
  readonly home: string;
  readonly #data: string;
  #temporary: string | undefined;

  constructor(data: string) {
    this.#data = data;
    this.home = cacheFolder(data);
  }

  /** A folder in it, which is made if need be. */
  folder(...names: string[]): string {
    const make = (root: string): string => {
      const path = join(root, ...names);
      mkdirSync(path, { recursive: true });
      accessSync(path, constants.W_OK);
      return path;
    };
    try {
      if (existsSync(catalogueFile(this.#data))) return make(this.home);
    } catch {
      // It is read-only.
    }
    this.#temporary ??= mkdtempSync(join(tmpdir(), 'fieldgraph-cache-'));
    return make(this.#temporary);
  }

  close(): void {
    if (this.#temporary) rmSync(this.#temporary, { recursive: true, force: true });
  }
}
