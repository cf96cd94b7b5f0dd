import { accessSync, constants, existsSync, mkdirSync, mkdtempSync, readdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { portableName } from '../file-names.js';
import { discard, move } from '../held-files.js';
import { cacheFolder, catalogueFile, currentRelease, readCatalogue, seasonsOf } from './catalogue.js';
import type { Catalogue, CollectionEntry, ReleaseEntry, SeriesEntry } from './format.js';

/** The cache's folder for columns, which has a file for each current release, each season, each series and each linkset, and two for each timeline. */
export const COLUMNS = 'columns';

/** Raise it when the lift's rules or the files' layout change. Files of another version are made again. */
const COLUMNS_VERSION = 1;

/** `id` is that of a linkset, or of a release of the collection `slug`. */
export function columnsName(id: string, slug = ''): string {
  return `${slug}@${id}@${COLUMNS_VERSION}.duckdb`;
}

export function releaseColumnsName(slug: string, { id, file }: ReleaseEntry): string {
  return columnsName(file ?? id, slug);
}

/** Those of a collection's cultivations and of its successions, if it has a timeline. */
export function timelineColumnsNames({ slug, timeline }: CollectionEntry): string[] {
  return timeline ? ['cultivations', 'successions'].map((part) => columnsName(`${timeline}.${part}`, slug)) : [];
}

export function seriesColumnsName(slug: string, { id }: Pick<SeriesEntry, 'id'>): string {
  return columnsName(`${id}.series`, slug);
}

/** The current release, and then those of the other seasons. */
export function queriedReleases(entry: CollectionEntry): ReleaseEntry[] {
  return [...new Set([currentRelease(entry), ...seasonsOf(entry.releases).values()])];
}

export function columnsInUse({ collections, linksets }: Catalogue): string[] {
  return [
    ...collections.flatMap((entry) => queriedReleases(entry).map((release) => releaseColumnsName(entry.slug, release))),
    ...collections.flatMap(timelineColumnsNames),
    ...collections.flatMap(({ slug, series = [] }) => series.map((entry) => seriesColumnsName(slug, entry))),
    ...linksets.map(({ id }) => columnsName(id)),
  ];
}

/** Moves a finished file of columns into the cache. */
export function placeColumns(data: string, file: string, name: string): void {
  mkdirSync(join(cacheFolder(data), COLUMNS), { recursive: true });
  move(file, join(cacheFolder(data), COLUMNS, name));
}

/** Deletes the columns that the catalogue has no use for. Gives those that a server still holds. */
export function pruneColumns(data: string, catalogue: Catalogue): string[] {
  const folder = join(cacheFolder(data), COLUMNS);
  const wanted = columnsInUse(catalogue);
  try {
    const unwanted = readdirSync(folder).filter((name) => !wanted.includes(name));
    return unwanted.map((name) => join(folder, name)).filter((file) => !discard(file, 0));
  } catch {
    // There are none.
    return [];
  }
}

/** A running server deletes these itself. */
const IN_PROGRESS = /^(work$|spill-)/;

/** Something of one collection that has been deleted, with the releases that went. */
export interface Deletion {
  slug: string;
  releases: ReleaseEntry[];
}

/**
 * Deletes what may hold deleted data, and gives what a server still holds. A saved SPARQL store has the data of all
 * collections, and so always goes. After a `deletion`, the exports and the downloaded sources of others stay.
 */
export function clearCache(data: string, deletion?: Deletion): string[] {
  const home = cacheFolder(data);
  const doomed = namesIn(home).flatMap((name) => {
    if (name === COLUMNS) return [];
    if (deletion && name === 'exports') return [join(name, portableName(deletion.slug))];
    if (deletion && name === 'downloads') return unusedDownloads(data, deletion).map((entry) => join(name, entry));
    return [name];
  });
  return doomed
    .filter((name) => !discard(join(home, name), 0) && !IN_PROGRESS.test(name))
    .map((name) => join(home, name));
}

/** A download is a folder with the source's file, and beside it a record whose name starts with the folder's. */
function unusedDownloads(data: string, deletion: Deletion): string[] {
  const sourcesOf = (releases: ReleaseEntry[]): Set<string> =>
    new Set(releases.flatMap(({ sources }) => sources.map(({ name }) => name)));
  const kept = sourcesOf(readCatalogue(data).collections.flatMap(({ releases }) => releases));
  const [gone, home] = [sourcesOf(deletion.releases), join(cacheFolder(data), 'downloads')];
  return namesIn(home).filter(
    (entry) => !namesIn(join(home, entry.replace(/\.json$/, ''))).some((name) => kept.has(name) && !gone.has(name)),
  );
}

function namesIn(folder: string): string[] {
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
}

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
    return make(cacheFolder(this.#temporary));
  }

  /** Deletes the stores that were saved under these keys, and a temporary folder's earlier columns. */
  purge(keys: string[], catalogue: Catalogue): void {
    const home = this.folder();
    for (const name of readdirSync(home)) if (keys.some((key) => name.includes(key))) discard(join(home, name), 0);
    if (this.#temporary) pruneColumns(this.#temporary, catalogue);
  }

  close(): void {
    if (this.#temporary) discard(this.#temporary);
  }
}
