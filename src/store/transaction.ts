import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { checksumOf } from '../checksum.js';
import { InputError } from '../errors.js';
import { pruneColumns } from './cache.js';
import { catalogueFile, filesOf, flush, nameIn, readCatalogue, spareCatalogueFile } from './catalogue.js';
import type { Catalogue, LinksetEntry } from './format.js';
import { tryLock } from './sqlite.js';

/** Comparing two releases of millions of fields takes minutes. */
const LOCK_WAIT_MINUTES = 15;

/** Runs `work` while no other process changes the folder. */
export function whileLocked<T>(folder: string, work: () => T): T {
  const unlock = tryLock(join(folder, 'lock'), LOCK_WAIT_MINUTES * 60_000);
  if (!unlock)
    throw new InputError(
      `Another command has been changing ${folder} for ${LOCK_WAIT_MINUTES} minutes. Try again when it is done.`,
    );
  try {
    return work();
  } finally {
    unlock();
  }
}

/** Changes the catalogue in one step, and then deletes the files that it no longer names. */
export function change<T>(folder: string, work: (catalogue: Catalogue) => T): T {
  return whileLocked(folder, () => {
    const catalogue = readCatalogue(folder);
    // Files without a catalogue would look like a damaged folder if this process died now.
    if (!existsSync(catalogueFile(folder))) writeCatalogue(folder, catalogue);
    try {
      const before = filesOf(folder, catalogue);
      const result = work(catalogue);
      const has = ({ slug, release }: LinksetEntry['from']): boolean =>
        catalogue.collections.some((entry) => entry.slug === slug && entry.releases.some(({ id }) => id === release));
      catalogue.linksets = catalogue.linksets.filter(({ from, to }) => has(from) && has(to));
      const after = filesOf(folder, catalogue);
      for (const file of before) if (!after.includes(file)) putInDoubt(folder, file);
      const sums = after.map((file) => [
        nameIn(folder, file),
        catalogue.checksums[nameIn(folder, file)] ?? checksumOf(file),
      ]);
      writeCatalogue(folder, { ...catalogue, checksums: Object.fromEntries(sums) });
      return result;
    } finally {
      settleDoubts(folder);
      pruneColumns(folder, readCatalogue(folder));
    }
  });
}

/**
 * Notes a file that is about to be made or given up, so that it is deleted if the catalogue ends up without it, even
 * after a crash. No other file is ever deleted: the catalogue may be an old one from a backup.
 */
export function putInDoubt(folder: string, file: string): void {
  appendFileSync(doubtsFile(folder), `${nameIn(folder, file)}\n`);
  mkdirSync(dirname(file), { recursive: true });
}

/** Moves a finished file into the data folder, inside `change`. */
export function place(folder: string, file: string, path: string): void {
  putInDoubt(folder, path);
  renameSync(file, path);
  flush(dirname(path));
}

export function doubtsFile(folder: string): string {
  return join(folder, 'pending');
}

const OWN_FILE = /^(releases|graphs|vocabularies|links)(\/\w[\w-]*)?\/\w[\w-]*\.\w+$/;

function settleDoubts(folder: string): void {
  if (!existsSync(doubtsFile(folder))) return;
  const named = new Set(filesOf(folder, readCatalogue(folder)));
  for (const name of readFileSync(doubtsFile(folder), 'utf8').split('\n')) {
    const file = join(folder, name);
    if (!OWN_FILE.test(name) || named.has(file)) continue;
    rmSync(file, { force: true });
    try {
      rmdirSync(dirname(file));
    } catch {
      // It holds other files.
    }
  }
  rmSync(doubtsFile(folder));
}

/** Call it inside `whileLocked`. */
export function writeCatalogue(folder: string, catalogue: Catalogue): void {
  catalogue.collections.sort((a, b) => (a.slug < b.slug ? -1 : 1));
  const files = [catalogueFile(folder), spareCatalogueFile(folder)];
  try {
    for (const file of files) {
      writeFileSync(`${file}.new`, `${JSON.stringify(catalogue, null, 2)}\n`);
      flush(`${file}.new`);
    }
    for (const file of files) renameSync(`${file}.new`, file);
  } finally {
    for (const file of files) rmSync(`${file}.new`, { force: true });
  }
  flush(folder);
}
