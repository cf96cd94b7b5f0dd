// The file `pending` lists what is to be deleted unless the catalogue names it. No other file is ever deleted: the
// catalogue may be an old one from a backup.
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { discard, patiently } from '../held-files.js';
import { filesOf, nameIn, readCatalogue } from './catalogue.js';

const OWN_FILE = /^((releases|graphs|vocabularies|links|rejected)(\/\w[\w-]*~?)?\/\w[\w-]*\.\w+|cache\/\w[\w.-]*)$/;

function doubtsFile(folder: string): string {
  return join(folder, 'pending');
}

/** Notes a file that is about to be made or given up, so that it is deleted if the catalogue ends up without it, even after a crash. */
export function putInDoubt(folder: string, file: string): void {
  patiently(() => appendFileSync(doubtsFile(folder), `${nameIn(folder, file)}\n`));
  mkdirSync(dirname(file), { recursive: true });
}

export function filesInDoubt(folder: string): string[] {
  if (!existsSync(doubtsFile(folder))) return [];
  const names = patiently(() => readFileSync(doubtsFile(folder), 'utf8')).split('\n');
  return [...new Set(names)].filter((name) => OWN_FILE.test(name)).map((name) => join(folder, name));
}

export function forgetDoubts(folder: string): void {
  patiently(() => rmSync(doubtsFile(folder), { force: true }));
}

/** Deletes the files in doubt that the catalogue does not name. Gives those that a program holds, which stay in doubt. */
export function settleDoubts(folder: string): string[] {
  if (!existsSync(doubtsFile(folder))) return [];
  const named = new Set(filesOf(folder, readCatalogue(folder)));
  const held = filesInDoubt(folder).filter((file) => !named.has(file) && !deleteWithFolder(file));
  const lines = held.map((file) => `${nameIn(folder, file)}\n`).join('');
  if (held.length > 0) patiently(() => writeFileSync(doubtsFile(folder), lines));
  else discard(doubtsFile(folder));
  return held;
}

function deleteWithFolder(file: string): boolean {
  if (!discard(file, 0)) return false;
  try {
    rmdirSync(dirname(file));
  } catch {
    // It holds other files.
  }
  return true;
}
