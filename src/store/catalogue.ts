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
import * as z from 'zod/mini';
import { codeOf, InputError, messageOf } from '../errors.js';
import { isSlug } from '../fields/ids.js';
import { tryLock } from './sqlite.js';

/** The version of the data folder's layout and of the files in it. */
export const FORMAT = 1;

const LOCK_WAIT_MS = 30_000;

const name = z.string().check(z.refine(isSlug));

const releaseSchema = z.object({
  id: name,
  created: z.string(),
  fields: z.number(),
  /** The digest of the files and options that it was made from, and how many collections they gave. */
  input: z.object({ digest: z.string(), collections: z.number() }),
});

const graphSchema = z.object({
  slug: name,
  id: name,
  created: z.string(),
  /** The name of the file that it was made from, and the digest of that. */
  source: z.string(),
  sha256: z.string(),
  triples: z.number(),
  bytes: z.number(),
});

export const STATUSES = ['draft', 'published', 'deprecated'] as const;

const versionSchema = z.object({
  /** The slug of its title. */
  id: name,
  label: z.string(),
  status: z.enum(STATUSES),
  created: z.string(),
  /** Names its file. */
  file: name,
  sha256: z.string(),
  concepts: z.number(),
  title: z.string(),
  /** Sanitised HTML, and the same as text. */
  description: z.optional(z.object({ html: z.string(), text: z.string() })),
  license: z.optional(z.string()),
});

const collectionSchema = z.object({
  slug: name,
  /** When it was first published, and when its current release became that. */
  issued: z.string(),
  changed: z.string(),
  releases: z.array(releaseSchema).check(z.minLength(1)),
});

const catalogueSchema = z.object({
  format: z.literal(FORMAT),
  collections: z.array(collectionSchema),
  graphs: z.array(graphSchema),
  vocabularies: z.array(z.object({ slug: name, versions: z.array(versionSchema).check(z.minLength(1)) })),
});

/** An RDF file of the publisher's own. */
export type GraphEntry = z.infer<typeof graphSchema>;
export type VersionEntry = z.infer<typeof versionSchema>;
export type VocabularyEntry = Catalogue['vocabularies'][number];
export type ReleaseEntry = z.infer<typeof releaseSchema>;

/** Collections in the order of their slugs, each with its releases from the first to the current. */
export type Catalogue = z.infer<typeof catalogueSchema>;
export type CollectionEntry = Catalogue['collections'][number];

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

export function currentRelease({ releases }: CollectionEntry): ReleaseEntry {
  return releases.at(-1)!;
}

/** A folder that does not exist yet has an empty catalogue. */
export function readCatalogue(folder: string): Catalogue {
  const file = catalogueFile(folder);
  let content: { format?: unknown };
  try {
    content = Object(JSON.parse(readFileSync(file, 'utf8')));
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT' && !holdsReleases(folder))
      return { format: FORMAT, collections: [], graphs: [], vocabularies: [] };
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
  if (process.platform === 'win32' && !/\.(new|gpkg|nt)$/.test(path)) return;
  const descriptor = openSync(path, process.platform === 'win32' ? 'r+' : 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
