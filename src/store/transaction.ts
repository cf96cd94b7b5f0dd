import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { checksumOf } from '../checksum.js';
import { InputError } from '../errors.js';
import { discard, move } from '../held-files.js';
import { pruneColumns } from './cache.js';
import { catalogueFile, filesOf, flush, nameIn, readCatalogue, spareCatalogueFile } from './catalogue.js';
import { type Catalogue, FORMAT, type LinksetEntry } from './format.js';
import { putInDoubt, settleDoubts } from './pending.js';
import { tryLock } from './sqlite.js';

/** Comparing two releases of millions of fields takes minutes. */
const LOCK_WAIT_MINUTES = 15;
/** A server lets go of its earlier files once the next ones answer. */
const SERVER_WAIT_MS = 10_000;
const SWEEP_PAUSE_MS = 250;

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
      writeCatalogue(folder, { ...catalogue, format: FORMAT, checksums: Object.fromEntries(sums) });
      return result;
    } finally {
      sweep(folder);
    }
  });
}

/**
 * Deletes what changes have given up, inside `whileLocked`. Gives the files that a program still holds, which the next
 * change tries again.
 */
export function sweep(folder: string): string[] {
  return [...settleDoubts(folder), ...pruneColumns(folder, readCatalogue(folder))];
}

/** Sweeps again and again for some seconds, if the last change has left files that a program holds. Gives those that remain. */
export async function sweepWhenFree(folder: string): Promise<string[]> {
  let held = whileLocked(folder, () => sweep(folder));
  for (const end = Date.now() + SERVER_WAIT_MS; held.length > 0 && Date.now() < end; ) {
    await sleep(SWEEP_PAUSE_MS);
    held = whileLocked(folder, () => sweep(folder));
  }
  return held;
}

/** Moves a finished file into the data folder, inside `change`. */
export function place(folder: string, file: string, path: string): void {
  putInDoubt(folder, path);
  move(file, path);
  flush(dirname(path));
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
    for (const file of files) move(`${file}.new`, file);
  } finally {
    for (const file of files) discard(`${file}.new`);
  }
  flush(folder);
}
