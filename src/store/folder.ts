import { statSync } from 'node:fs';
import { DamageError } from '../errors.js';
import {
  currentRelease,
  graphFile,
  linksetFile,
  nameIn,
  readCatalogue,
  recordsFile,
  releaseFile,
  seriesFile,
  timelineFile,
} from './catalogue.js';
import { type Config, readConfig } from './config.js';
import type { Catalogue, CollectionEntry, GraphEntry, ReleaseEntry } from './format.js';
import { Linkset } from './links.js';
import { firstRecords, openRecords, type Records, secondsOf } from './records.js';
import { Release } from './release.js';
import { Series } from './series.js';
import { Timeline } from './timeline.js';

export interface Collection {
  slug: string;
  /** The current release. */
  release: Release;
  /** All releases from the first, the withdrawn ones too. */
  history: ReleaseEntry[];
  /** When it was first published. */
  issued: string;
  /** When the current release became that. */
  changed: string;
  records: Records;
  /** Undefined unless it has seasons, or follows the land. */
  timeline: Timeline | undefined;
  /** By name. */
  series: Map<string, Series>;
  /** Any of its releases. It is closed with the folder. */
  open(entry: ReleaseEntry): Release;
}

/** The collection with another of its releases. The series go by the current release's numbers, so they stay behind. */
export function inRelease<C extends Collection>(collection: C, entry: ReleaseEntry): C {
  const release = collection.open(entry);
  return release === collection.release ? collection : { ...collection, release, series: new Map() };
}

export interface StoredGraph extends GraphEntry {
  /** N-Triples, in which an IRI that starts with "#" is a fragment of the graph's own. */
  path: string;
}

function requireSize(file: string, bytes: number | undefined): void {
  const size = statSync(file, { throwIfNoEntry: false })?.size;
  if (size !== bytes)
    throw new DamageError(
      file,
      size === undefined ? 'it is not there' : `it has ${size} bytes, and should have ${bytes}`,
    );
}

/** A data folder as it stood at one moment, with the current release of each collection open. */
export class DataFolder {
  readonly path: string;
  readonly catalogue: Catalogue;
  readonly config: Config;
  readonly collections = new Map<string, Collection>();
  readonly graphs: Map<string, StoredGraph>;
  readonly linksets = new Map<string, Linkset>();
  readonly #opened = new Map<string, { close(): void }>();

  constructor(path: string, catalogue: Catalogue = readCatalogue(path), config: Config = readConfig(path)) {
    this.path = path;
    this.catalogue = catalogue;
    this.config = config;
    this.graphs = new Map(catalogue.graphs.map((entry) => [entry.slug, { ...entry, path: graphFile(path, entry) }]));
    try {
      for (const entry of catalogue.collections) this.collections.set(entry.slug, this.#collection(entry));
      for (const entry of catalogue.linksets) {
        const current = [entry.from, entry.to].every(
          ({ slug, release }) => this.collections.get(slug)?.release.info.id === release,
        );
        const linkset = this.#open(linksetFile(path, entry), (file) => new Linkset(file, entry, current));
        this.linksets.set(linkset.slug, linkset);
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    for (const opened of this.#opened.values()) opened.close();
    this.#opened.clear();
  }

  #collection(entry: CollectionEntry): Collection {
    const { slug, issued, changed } = entry;
    const open = (release: ReleaseEntry): Release =>
      this.#open(releaseFile(this.path, slug, release), (file) => new Release(file, release.about));
    const release = open(currentRelease(entry));
    const records = entry.records
      ? this.#open(recordsFile(this.path, slug, entry.records), openRecords)
      : firstRecords(release, secondsOf(issued));
    const timeline = entry.timeline
      ? this.#open(timelineFile(this.path, slug, entry.timeline), (file) => new Timeline(file))
      : undefined;
    const series = new Map(
      entry.series?.map(({ name, id }) => [
        name,
        this.#open(seriesFile(this.path, slug, id), (file) => new Series(file)),
      ]),
    );
    return { slug, release, history: entry.releases, issued, changed, records, timeline, series, open };
  }

  #open<T extends { close(): void }>(file: string, opener: (file: string) => T): T {
    try {
      if (!this.#opened.has(file)) {
        requireSize(file, this.catalogue.checksums[nameIn(this.path, file)]?.bytes);
        this.#opened.set(file, opener(file));
      }
    } catch (cause) {
      throw cause instanceof DamageError ? cause : new DamageError(file, cause);
    }
    return this.#opened.get(file) as T;
  }
}
