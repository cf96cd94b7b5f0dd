import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../errors.js';
import { portableName } from '../file-names.js';
import { discard } from '../held-files.js';
import { tryLock } from './sqlite.js';

/** A workspace this young may not have taken its lock yet. */
const GRACE_MS = 5000;
/** As a rule it has by then. */
const LOCKING_MS = 500;

/** A scratch folder inside the data folder, so that finished files can be moved into place in one step. */
export interface Workspace {
  file(name: string): string;
  /** Deletes it, and the data folder too if that was made for it and is still empty. */
  close(): void;
}

export function openWorkspace(folder: string): Workspace {
  const parent = resolve(folder, 'work');
  const firstMade = outermostMissing(parent);
  let path: string;
  try {
    mkdirSync(parent, { recursive: true });
    path = mkdtempSync(join(parent, 'job-'));
  } catch (cause) {
    throw new InputError(`Cannot write to ${folder}: ${messageOf(cause)}. Name another folder with --data.`, { cause });
  }
  const unlock = tryLock(join(path, 'lock'), 0);
  for (const abandoned of abandonedWorkspaces(folder)) discard(abandoned, 0);
  return {
    file: (name) => join(path, portableName(name)),
    close() {
      unlock?.();
      discard(path);
      removeEmpty(parent, firstMade);
    },
  };
}

/** What killed processes left behind. */
export function abandonedWorkspaces(folder: string, graceMs = GRACE_MS): string[] {
  const parent = join(folder, 'work');
  return (existsSync(parent) ? readdirSync(parent) : [])
    .filter((name) => name.startsWith('job-'))
    .map((name) => join(parent, name))
    .filter((path) => {
      try {
        if (Date.now() - statSync(path).mtimeMs < graceMs) return false;
        // Taking a lock that is not there would make its file, and the workspace look young again.
        const unlock = existsSync(join(path, 'lock')) ? tryLock(join(path, 'lock'), 0) : (): void => {};
        unlock?.();
        return unlock !== undefined;
      } catch {
        // Its owner has just deleted it.
        return false;
      }
    });
}

/** Like `abandonedWorkspaces`, with those of a process that was killed just now. */
export async function idleWorkspaces(folder: string): Promise<string[]> {
  const parent = join(folder, 'work');
  if (!existsSync(parent) || readdirSync(parent).length === 0) return [];
  await sleep(LOCKING_MS);
  return abandonedWorkspaces(folder, LOCKING_MS / 2);
}

/** `mkdirSync` says it too, but on Windows in another spelling. */
function outermostMissing(path: string): string {
  return existsSync(dirname(path)) || dirname(path) === path ? path : outermostMissing(dirname(path));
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
  return { file: (name) => join(path, portableName(name)), close: () => void discard(path) };
}
