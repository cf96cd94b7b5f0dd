import { type Catalogue, currentRelease, type ReleaseEntry, readCatalogue, releaseFile } from './catalogue.js';
import { Release } from './release.js';

export interface Collection {
  slug: string;
  /** The current release. */
  release: Release;
  /** All releases, from the first to the current. */
  history: ReleaseEntry[];
}

/** A data folder as it stood at one moment, with the current release of each collection open. */
export class DataFolder {
  readonly path: string;
  readonly catalogue: Catalogue;
  readonly collections = new Map<string, Collection>();

  constructor(path: string, catalogue: Catalogue = readCatalogue(path)) {
    this.path = path;
    this.catalogue = catalogue;
    try {
      for (const entry of catalogue.collections) {
        const release = new Release(releaseFile(path, entry.slug, currentRelease(entry).id));
        this.collections.set(entry.slug, { slug: entry.slug, release, history: entry.releases });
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
