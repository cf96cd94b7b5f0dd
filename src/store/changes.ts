import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { InputError, quote } from '../errors.js';
import {
  type Catalogue,
  type CollectionEntry,
  cacheFolder,
  catalogueFile,
  collectionFolder,
  flush,
  type ReleaseEntry,
  readCatalogue,
  releaseFile,
  whileLocked,
  writeCatalogue,
} from './catalogue.js';

export interface NewRelease {
  slug: string;
  entry: ReleaseEntry;
  /** The finished GeoPackage, on the data folder's file system. */
  file: string;
}

export function newReleaseId(created: string): string {
  return `${created.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}-${randomBytes(2).toString('hex')}`;
}

/** Makes the releases current, all of them or none. */
export function addReleases(folder: string, releases: NewRelease[]): void {
  for (const { file } of releases) flush(file);
  whileLocked(folder, () => {
    const catalogue = readCatalogue(folder);
    // Releases without a catalogue would look like a damaged folder if this process died now.
    if (!existsSync(catalogueFile(folder))) writeCatalogue(folder, catalogue);
    for (const { slug, entry, file } of releases) {
      mkdirSync(collectionFolder(folder, slug), { recursive: true });
      renameSync(file, releaseFile(folder, slug, entry.id));
      flush(collectionFolder(folder, slug));
      const collection = catalogue.collections.find((other) => other.slug === slug);
      if (collection) collection.releases.push(entry);
      else catalogue.collections.push({ slug, releases: [entry] });
    }
    writeCatalogue(folder, catalogue);
  });
}

/** Deletes a collection with all its releases. */
export function removeCollection(folder: string, slug: string): CollectionEntry {
  findCollection(readCatalogue(folder), slug, folder);
  return whileLocked(folder, () => {
    const catalogue = readCatalogue(folder);
    const removed = findCollection(catalogue, slug, folder);
    writeCatalogue(folder, { ...catalogue, collections: catalogue.collections.filter((other) => other !== removed) });
    rmSync(collectionFolder(folder, slug), { recursive: true, force: true });
    // The saved SPARQL stores hold the collection's data too.
    rmSync(cacheFolder(folder), { recursive: true, force: true });
    return removed;
  });
}

export function findCollection({ collections }: Catalogue, slug: string, folder: string): CollectionEntry {
  const found = collections.find((collection) => collection.slug === slug);
  if (found) return found;
  const others = collections.map((collection) => collection.slug).join(', ') || 'none';
  throw new InputError(`${folder} has no collection ${quote(slug)}. It has ${others}.`);
}
