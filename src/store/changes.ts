import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, quote } from '../errors.js';
import {
  type Catalogue,
  type CollectionEntry,
  cacheFolder,
  catalogueFile,
  collectionFolder,
  flush,
  type GraphEntry,
  graphFile,
  graphFolder,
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

export interface NewGraph {
  entry: GraphEntry;
  file: string;
}

export function newReleaseId(created: string): string {
  return `${created.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}-${randomBytes(2).toString('hex')}`;
}

/** Makes the releases and graphs current, all of them or none. */
export function addReleases(folder: string, releases: NewRelease[], graphs: NewGraph[]): void {
  for (const { file } of [...releases, ...graphs]) flush(file);
  whileLocked(folder, () => {
    const catalogue = readCatalogue(folder);
    const collections = [...catalogue.collections, ...releases].map(({ slug }) => slug);
    const clash = [...catalogue.graphs, ...graphs.map(({ entry }) => entry)].find(({ slug }) =>
      collections.includes(slug),
    );
    if (clash)
      throw new InputError(
        `${clash.slug} cannot name both a collection and an RDF graph. Choose another slug with --collection.`,
      );
    // Releases without a catalogue would look like a damaged folder if this process died now.
    if (!existsSync(catalogueFile(folder))) writeCatalogue(folder, catalogue);
    for (const { slug, entry, file } of releases) {
      mkdirSync(collectionFolder(folder, slug), { recursive: true });
      renameSync(file, releaseFile(folder, slug, entry.id));
      flush(collectionFolder(folder, slug));
      const collection = catalogue.collections.find((other) => other.slug === slug);
      const changed = new Date().toISOString();
      if (collection) Object.assign(collection, { changed }).releases.push(entry);
      else catalogue.collections.push({ slug, issued: changed, changed, releases: [entry] });
    }
    for (const graph of graphs) placeGraph(folder, catalogue, graph);
    writeCatalogue(folder, catalogue);
  });
}

/** The version that it replaces is kept, since a server may be reading that. Older ones go. */
function placeGraph(folder: string, catalogue: Catalogue, { entry, file }: NewGraph): void {
  const home = graphFolder(folder, entry.slug);
  const replaced = catalogue.graphs.find(({ slug }) => slug === entry.slug);
  mkdirSync(home, { recursive: true });
  for (const name of readdirSync(home)) if (name !== `${replaced?.id}.nt`) rmSync(join(home, name));
  renameSync(file, graphFile(folder, entry));
  flush(home);
  catalogue.graphs = [...catalogue.graphs.filter((other) => other !== replaced), entry];
}

/** Deletes a collection with all its releases, or a graph. Gives the ids of the releases. */
export function removeCollection(folder: string, slug: string): string[] {
  const find = (catalogue: Catalogue): string[] =>
    catalogue.graphs.some((graph) => graph.slug === slug)
      ? []
      : findCollection(catalogue, slug, folder).releases.map(({ id }) => id);
  find(readCatalogue(folder));
  return whileLocked(folder, () => {
    const catalogue = readCatalogue(folder);
    const removed = find(catalogue);
    const kept = (other: { slug: string }): boolean => other.slug !== slug;
    writeCatalogue(folder, {
      ...catalogue,
      collections: catalogue.collections.filter(kept),
      graphs: catalogue.graphs.filter(kept),
    });
    // The saved SPARQL stores hold its data too.
    for (const path of [collectionFolder(folder, slug), graphFolder(folder, slug), cacheFolder(folder)]) {
      rmSync(path, { recursive: true, force: true });
    }
    return removed;
  });
}

export function findCollection({ collections }: Catalogue, slug: string, folder: string): CollectionEntry {
  const found = collections.find((collection) => collection.slug === slug);
  if (found) return found;
  const others = collections.map((collection) => collection.slug).join(', ') || 'none';
  throw new InputError(`${folder} has no collection ${quote(slug)}. It has ${others}.`);
}
