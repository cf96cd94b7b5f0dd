// What has been fetched: a folder for each source, and beside it a record that names the file in it.
import { hash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isIntact, recordChecksum } from '../../checksum.js';
import type { About } from '../../fields/metadata.js';
import { portableName } from '../../file-names.js';
import { discard, move } from '../../held-files.js';

export interface Cached {
  name: string;
  /** What the first file from this URL was called, which may have named its collection. */
  first?: string | undefined;
  etag?: string | null | undefined;
  modified?: string | null | undefined;
  /** Of a service: what its layer is called in messages, and what it says about that. */
  layer?: string | undefined;
  about?: About | undefined;
}

export interface Fetched extends Cached {
  path: string;
}

/** A draft that has not grown for this long was left by a process that was killed. */
const ABANDONED_MS = 24 * 3600 * 1000;

export function cacheEntry(cache: string, key: string): string {
  return join(cache, 'downloads', hash('sha256', key).slice(0, 24));
}

export function recordOf(entry: string): Cached | undefined {
  try {
    const cached: Cached = JSON.parse(readFileSync(`${entry}.json`, 'utf8'));
    return { ...cached, first: cached.first ?? cached.name };
  } catch {
    return undefined;
  }
}

/** A copy that is damaged counts as none. */
export function copyIn(entry: string): Fetched | undefined {
  const cached = recordOf(entry);
  const path = join(entry, String(cached?.name));
  return cached && isIntact(path) ? { ...cached, path } : undefined;
}

/** Gives `fill` a path to write to. If it fails, nothing is left, not even the folders that were made for it. */
export async function withDraft<T>(entry: string, fill: (draft: string) => Promise<T>): Promise<T> {
  const [home, draft] = [dirname(resolve(entry)), `${entry}.${randomUUID()}.draft`];
  let existing = home;
  // On Windows even the root may be missing.
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  mkdirSync(home, { recursive: true });
  for (const path of readdirSync(home).map((name) => join(home, name))) {
    const changed = path.endsWith('.draft') && statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if (changed && Date.now() - changed > ABANDONED_MS) discard(path);
  }
  try {
    return await fill(draft);
  } finally {
    discard(draft);
    for (let folder = home; folder !== existing && readdirSync(folder).length === 0; folder = dirname(folder))
      rmdirSync(folder);
  }
}

/** Makes a draft the entry's only file. */
export function keep(entry: string, draft: string, cached: Cached): Fetched {
  const record = { ...cached, name: safeName(cached.name), first: recordOf(entry)?.first };
  const path = join(entry, record.name);
  mkdirSync(entry, { recursive: true });
  move(draft, path);
  recordChecksum(path);
  writeFileSync(`${entry}.json`, JSON.stringify(record));
  for (const other of readdirSync(entry)) {
    // Some file systems ignore case and the form of accents.
    const [a, b] = [other, record.name].map((name) => name.normalize().toLowerCase());
    if (a !== b && a !== `${b}.sum`) discard(join(entry, other), 0);
  }
  return { ...record, path };
}

function safeName(name: string): string {
  const tidy = name
    .normalize()
    .replace(/[^\p{L}\d_.()-]+/gu, '_')
    .replace(/^\.+/, '');
  let short = [...tidy].slice(-100);
  while (Buffer.byteLength(short.join('')) > 240) short = short.slice(1);
  return portableName(short.join('') || 'download');
}
