import { randomBytes } from 'node:crypto';
import { InputError, quote } from '../errors.js';
import { discard } from '../held-files.js';
import { clearCache, columnsName, type Deletion, placeColumns } from './cache.js';
import { currentRelease, flush, linksetFile, readCatalogue } from './catalogue.js';
import type { Catalogue, CollectionEntry, GraphEntry, LinksetEntry, ReleaseEntry } from './format.js';
import { putInDoubt } from './pending.js';
import { change, place, whileLocked } from './transaction.js';

export interface NewGraph {
  entry: GraphEntry;
  file: string;
}

export function newReleaseId(created: string): string {
  return `${created.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}-${randomBytes(2).toString('hex')}`;
}

/** Replaces the links between two collections, whichever way round they were made. */
export function addLinkset(folder: string, entry: LinksetEntry, file: string, columns: string | undefined): void {
  flush(file);
  change(folder, (catalogue) => {
    const stale = [entry.from, entry.to].find(
      ({ slug, release }) => currentRelease(findCollection(catalogue, slug, folder)).id !== release,
    );
    if (stale) throw new InputError(`${stale.slug} got another release while it was being linked. Link it again.`);
    const pair = ({ from, to }: LinksetEntry): string => [from.slug, to.slug].sort().join();
    catalogue.linksets = [...catalogue.linksets.filter((other) => pair(other) !== pair(entry)), entry];
    place(folder, file, linksetFile(folder, entry));
    if (columns) placeColumns(folder, columns, columnsName(entry.id));
  });
}

/** Deletes a collection with all its releases, or a graph. Gives the ids of the releases. */
export function removeCollection(folder: string, slug: string): string[] {
  const find = (catalogue: Catalogue): ReleaseEntry[] =>
    catalogue.graphs.some((graph) => graph.slug === slug) ? [] : findCollection(catalogue, slug, folder).releases;
  find(readCatalogue(folder));
  const releases = change(folder, (catalogue) => {
    const found = find(catalogue);
    catalogue.collections = catalogue.collections.filter((other) => other.slug !== slug);
    catalogue.graphs = catalogue.graphs.filter((other) => other.slug !== slug);
    return found;
  });
  clearCopies(folder, [], { slug, releases });
  return releases.map(({ id }) => id);
}

/** Clears the cache, and deletes the `others`, which may hold deleted data too. What a program holds is left for a later change. */
export function clearCopies(folder: string, others: string[], deletion?: Deletion): void {
  const held = [...clearCache(folder, deletion), ...others.filter((file) => !discard(file))];
  if (held.length === 0) return;
  whileLocked(folder, () => {
    for (const file of held) putInDoubt(folder, file);
  });
}

export function findCollection({ collections }: Catalogue, slug: string, folder: string): CollectionEntry {
  const found = collections.find((collection) => collection.slug === slug);
  if (found) return found;
  const renamed = collections.find(({ formerSlugs }) => formerSlugs?.includes(slug));
  if (renamed) throw new InputError(`${slug} has been renamed to ${renamed.slug}. Use that slug.`);
  const others = collections.map((collection) => collection.slug).join(', ') || 'none';
  throw new InputError(`${folder} has no collection ${quote(slug)}. It has ${others}.`);
}

export function findRelease({ slug, releases }: CollectionEntry, id: string): ReleaseEntry {
  const found = releases.find((release) => release.id === id);
  if (found) return found;
  throw new InputError(`${slug} has no release ${quote(id)}. It has ${releases.map((other) => other.id).join(', ')}.`);
}
