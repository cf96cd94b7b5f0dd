import { closeSync, existsSync, fsyncSync, openSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { codeOf, InputError, messageOf } from '../errors.js';
import { portableName } from '../file-names.js';
import { patiently } from '../held-files.js';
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

export class NewerFormat extends InputError {}

export function catalogueFile(folder: string): string {
  return join(folder, 'catalogue.json');
}

/** Written after each change, for `check --repair`. */
export function spareCatalogueFile(folder: string): string {
  return join(folder, 'catalogue.spare.json');
}

/** Holds only what can be made again. */
export function cacheFolder(folder: string): string {
  return join(folder, 'cache');
}

/** A folder cannot be called `con` on Windows. One that an earlier version has made elsewhere keeps its name. */
function slugFolder(folder: string, kind: string, slug: string): string {
  const [plain, portable] = [join(folder, kind, slug), join(folder, kind, portableName(slug))];
  return plain !== portable && existsSync(plain) ? plain : portable;
}

export function collectionFolder(folder: string, slug: string): string {
  return slugFolder(folder, 'releases', slug);
}

export function releaseFile(folder: string, slug: string, { id, file }: Pick<ReleaseEntry, 'id' | 'file'>): string {
  return join(collectionFolder(folder, slug), `${file ?? id}.gpkg`);
}

export function timelineFile(folder: string, slug: string, id: string): string {
  return join(collectionFolder(folder, slug), `${id}.timeline`);
}

export function seriesFile(folder: string, slug: string, id: string): string {
  return join(collectionFolder(folder, slug), `${id}.series`);
}

export function mappingFile(folder: string, slug: string, id: string): string {
  return join(collectionFolder(folder, slug), `${id}.mapping`);
}

export function graphFolder(folder: string, slug: string): string {
  return slugFolder(folder, 'graphs', slug);
}

export function graphFile(folder: string, { slug, id }: GraphEntry): string {
  return join(graphFolder(folder, slug), `${id}.nt`);
}

export function vocabularyFile(folder: string, slug: string, { file }: VersionEntry): string {
  return join(slugFolder(folder, 'vocabularies', slug), `${file}.nt`);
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

/** All the files that a catalogue names. */
export function filesOf(folder: string, { collections, linksets, graphs, vocabularies }: Catalogue): string[] {
  return [
    ...collections.flatMap(({ slug, releases, records, timeline, series = [], memory }) => [
      ...releases.map((entry) => releaseFile(folder, slug, entry)),
      ...(timeline ? [timelineFile(folder, slug, timeline)] : []),
      ...series.map(({ id }) => seriesFile(folder, slug, id)),
      ...(memory?.mapping?.file ? [mappingFile(folder, slug, memory.mapping.file)] : []),
      ...(records ? [recordsFile(folder, slug, records)] : []),
    ]),
    ...linksets.map((entry) => linksetFile(folder, entry)),
    ...graphs.map((entry) => graphFile(folder, entry)),
    ...vocabularies.flatMap(({ slug, versions }) => versions.map((version) => vocabularyFile(folder, slug, version))),
  ];
}

/** How the catalogue names a file, on every system. */
export function nameIn(folder: string, file: string): string {
  return relative(folder, file).split(sep).join('/');
}

export function notWithdrawn(releases: ReleaseEntry[]): ReleaseEntry[] {
  return releases.filter(({ withdrawn }) => !withdrawn);
}

/** The last that is not withdrawn. */
export function currentRelease({ releases }: Pick<CollectionEntry, 'releases'>): ReleaseEntry {
  return releases.findLast(({ withdrawn }) => !withdrawn)!;
}

/** The release that stands for each season, from the first: the season's last that is not withdrawn. */
export function seasonsOf(releases: ReleaseEntry[]): Map<number, ReleaseEntry> {
  return new Map(
    releases.flatMap((entry) => (entry.withdrawn || entry.season === undefined ? [] : [[entry.season, entry]])),
  );
}

/** A folder that does not exist yet has an empty catalogue. */
export function readCatalogue(folder: string, file = catalogueFile(folder)): Catalogue {
  const remedy = `Run "fieldgraph check --repair", or restore it from a backup.`;
  let content: { format?: unknown };
  try {
    content = Object(JSON.parse(patiently(() => readFileSync(file, 'utf8'))));
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT' && !holdsReleases(folder))
      return { format: FORMAT, collections: [], graphs: [], linksets: [], vocabularies: [], checksums: {} };
    if (codeOf(cause) === 'ENOTDIR') throw new InputError(`${folder} is not a folder. Name a data folder with --data.`);
    throw new InputError(`Cannot read ${file}: ${messageOf(cause)}. ${remedy}`, { cause });
  }
  if (typeof content.format === 'number' && content.format > FORMAT) {
    throw new NewerFormat(
      `${folder} has format ${content.format}, and this Fieldgraph reads up to ${FORMAT}. Upgrade Fieldgraph.`,
    );
  }
  const { data, error } = catalogueSchema.safeParse(content);
  if (data) return data;
  throw new InputError(`${file} is damaged at "${error.issues[0]?.path.join('.')}". ${remedy}`);
}

function holdsReleases(folder: string): boolean {
  return ['releases', 'graphs', 'vocabularies'].some(
    (kind) => existsSync(join(folder, kind)) && readdirSync(join(folder, kind)).length > 0,
  );
}

/** Waits until a file, or a folder's list of files, is on the disk. */
export function flush(path: string): void {
  // Windows cannot flush a folder, and needs write access to flush a file.
  if (process.platform === 'win32' && statSync(path).isDirectory()) return;
  const descriptor = patiently(() => openSync(path, process.platform === 'win32' ? 'r+' : 'r'));
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
