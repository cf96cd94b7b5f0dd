import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError, messageOf } from '../errors.js';
import {
  type Catalogue,
  type CollectionEntry,
  catalogueSchema,
  FORMAT,
  type GraphEntry,
  type LinksetEntry,
  type ReleaseEntry,
  type VersionEntry,
} from './format.js';
import { tryLock } from './sqlite.js';

const LOCK_WAIT_MS = 30_000;

export function catalogueFile(folder: string): string {
  return join(folder, 'catalogue.json');
}

/** Holds only what can be made again. */
export function cacheFolder(folder: string): string {
  return join(folder, 'cache');
}

export function collectionFolder(folder: string, slug: string): string {
  return join(folder, 'releases', slug);
}

export function releaseFile(folder: string, slug: string, id: string): string {
  return join(collectionFolder(folder, slug), `${id}.gpkg`);
}

export function graphFolder(folder: string, slug: string): string {
  return join(folder, 'graphs', slug);
}

export function graphFile(folder: string, { slug, id }: GraphEntry): string {
  return join(graphFolder(folder, slug), `${id}.nt`);
}

export function vocabularyFile(folder: string, slug: string, { file }: VersionEntry): string {
  return join(folder, 'vocabularies', slug, `${file}.nt`);
}

export function rejectedFile(folder: string, slug: string, id: string): string {
  return join(folder, 'rejected', `${slug}-${id}.jsonl`);
}

export function recordsFile(folder: string, slug: string, id: string): string {
  return join(collectionFolder(folder, slug), `${id}.records`);
}

export function linksetFile(folder: string, { id }: LinksetEntry): string {
  return join(folder, 'links', `${id}.db`);
}

/** The last that is not withdrawn. */
export function currentRelease({ releases }: CollectionEntry): ReleaseEntry {
  return releases.findLast(({ withdrawn }) => !withdrawn)!;
}

/** A folder that does not exist yet has an empty catalogue. */
export function readCatalogue(folder: string): Catalogue {
  const file = catalogueFile(folder);
  let content: { format?: unknown };
  try {
    content = Object(JSON.parse(readFileSync(file, 'utf8')));
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT' && !holdsReleases(folder))
      return { format: FORMAT, collections: [], graphs: [], linksets: [], vocabularies: [] };
    if (codeOf(cause) === 'ENOTDIR') throw new InputError(`${folder} is not a folder. Name a data folder with --data.`);
    throw new InputError(`Cannot read ${file}: ${messageOf(cause)}. Restore it from a backup.`, { cause });
  }
  if (typeof content.format === 'number' && content.format > FORMAT) {
    throw new InputError(
      `${folder} has format ${content.format}, and this Fieldgraph reads up to ${FORMAT}. Upgrade Fieldgraph.`,
    );
  }
  const { data, error } = catalogueSchema.safeParse(content);
  if (data) return data;
  throw new InputError(`${file} is damaged at "${error.issues[0]?.path.join('.')}". Restore it from a backup.`);
}

function holdsReleases(folder: string): boolean {
  return ['releases', 'graphs', 'vocabularies'].some(
    (kind) => existsSync(join(folder, kind)) && readdirSync(join(folder, kind)).length > 0,
  );
}

/** Runs `work` while no other process changes the folder. */
export function whileLocked<T>(folder: string, work: () => T): T {
  const unlock = tryLock(join(folder, 'lock'), LOCK_WAIT_MS);
  if (!unlock)
    throw new InputError(`Another command has been changing ${folder} for 30 seconds. Try again when it is done.`);
  try {
    return work();
  } finally {
    unlock();
  }
}

/** Replaces the catalogue in one step. Call it inside `whileLocked`. */
export function writeCatalogue(folder: string, catalogue: Catalogue): void {
  const draft = `${catalogueFile(folder)}.new`;
  catalogue.collections.sort((a, b) => (a.slug < b.slug ? -1 : 1));
  writeFileSync(draft, `${JSON.stringify(catalogue, null, 2)}\n`);
  flush(draft);
  renameSync(draft, catalogueFile(folder));
  flush(folder);
}

/** Waits until a file, or a folder's list of files, is on the disk. */
export function flush(path: string): void {
  // Windows cannot open a folder, and needs write access to flush a file.
  if (process.platform === 'win32' && !/\.(new|gpkg|nt|db|records)$/.test(path)) return;
  const descriptor = openSync(path, process.platform === 'win32' ? 'r+' : 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
