import {
  type Catalogue,
  currentRelease,
  type GraphEntry,
  graphFile,
  type ReleaseEntry,
  readCatalogue,
  releaseFile,
} from './catalogue.js';
import { type Config, readConfig } from './config.js';
import { Release } from './release.js';

export interface Collection {
  slug: string;
  /** The current release. */
  release: Release;
  /** All releases, from the first to the current. */
  history: ReleaseEntry[];
  /** When it was first published. */
  issued: string;
  /** When the current release became that. */
  changed: string;
}

export interface StoredGraph extends GraphEntry {
  /** N-Triples, in which an IRI that starts with "#" is a fragment of the graph's own. */
  path: string;
}

/** A data folder as it stood at one moment, with the current release of each collection open. */
export class DataFolder {
  readonly path: string;
  readonly catalogue: Catalogue;
  readonly config: Config;
  readonly collections = new Map<string, Collection>();
  readonly graphs: Map<string, StoredGraph>;

  constructor(path: string, catalogue: Catalogue = readCatalogue(path), config: Config = readConfig(path)) {
    this.path = path;
    this.catalogue = catalogue;
    this.config = config;
    this.graphs = new Map(catalogue.graphs.map((entry) => [entry.slug, { ...entry, path: graphFile(path, entry) }]));
    try {
      for (const entry of catalogue.collections) {
        const release = new Release(releaseFile(path, entry.slug, currentRelease(entry).id));
        this.collections.set(entry.slug, {
          slug: entry.slug,
          release,
          history: entry.releases,
          issued: entry.issued,
          changed: entry.changed,
        });
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    for (const { release } of this.collections.values()) release.close();
  }
}
