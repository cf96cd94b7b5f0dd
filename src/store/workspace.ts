import { mkdirSync, mkdtempSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../errors.js';
import { tryLock } from './sqlite.js';

/** A workspace this young may not have taken its lock yet. */
const GRACE_MS = 5000;

/** A scratch folder inside the data folder, so that finished files can be moved into place in one step. */
export interface Workspace {
  file(name: string): string;
  /** Deletes it, and the data folder too if that was made for it and is still empty. */
  close(): void;
}

export function openWorkspace(folder: string): Workspace {
  const parent = resolve(folder, 'work');
  let firstMade: string | undefined;
  let path: string;
  try {
    firstMade = mkdirSync(parent, { recursive: true });
    path = mkdtempSync(join(parent, 'job-'));
  } catch (cause) {
    throw new InputError(`Cannot write to ${folder}: ${messageOf(cause)}. Name another folder with --data.`, { cause });
  }
  const unlock = tryLock(join(path, 'lock'), 0);
  removeAbandoned(parent);
  return {
    file: (name) => join(path, name),
    close() {
      unlock?.();
      rmSync(path, { recursive: true, force: true });
      removeEmpty(parent, firstMade ?? parent);
    },
  };
}

/** Deletes what killed processes left behind. */
function removeAbandoned(parent: string): void {
  for (const name of readdirSync(parent).filter((entry) => entry.startsWith('job-'))) {
    try {
      if (Date.now() - statSync(join(parent, name)).mtimeMs < GRACE_MS) continue;
      const unlock = tryLock(join(parent, name, 'lock'), 0);
      unlock?.();
      if (unlock) rmSync(join(parent, name), { recursive: true, force: true });
    } catch {
      // Its owner has just deleted it.
    }
  }
}

function removeEmpty(innermost: string, outermost: string): void {
  try {
    for (let path = innermost; path.length >= outermost.length; path = dirname(path)) rmdirSync(path);
  } catch {
    // It is not empty.
  }
}

/** For a command that publishes nothing. */
export function openTemporaryWorkspace(): Workspace {
  const path = mkdtempSync(join(tmpdir(), 'fieldgraph-'));
  return { file: (name) => join(path, name), close: () => rmSync(path, { recursive: true, force: true }) };
}
