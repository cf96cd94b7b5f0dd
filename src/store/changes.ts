import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { InputError, quote } from '../errors.js';
import { discard } from '../held-files.js';
import { clearCache, columnsName, placeColumns } from './cache.js';
import {
  currentRelease,
  flush,
  graphFile,
  linksetFile,
  readCatalogue,
  recordsFile,
  rejectedFile,
  releaseFile,
} from './catalogue.js';
import type { Catalogue, Changes, CollectionEntry, GraphEntry, LinksetEntry, ReleaseEntry } from './format.js';
import { putInDoubt } from './pending.js';
import { secondsOf, writeRecords } from './records.js';
import { Release } from './release.js';
import { change, place, whileLocked } from './transaction.js';

export interface NewRelease {
  slug: string;
  entry: ReleaseEntry;
  /** The finished GeoPackage, on the data folder's file system. */
  file: string;
  /** Its columns, likewise. */
  columns: string;
}

export interface NewGraph {
  entry: GraphEntry;
  file: string;
}

export function newReleaseId(created: string): string {
  return `${created.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}-${randomBytes(2).toString('hex')}`;
}

/**
 * Makes the releases and graphs current, all of them or none. Gives for each release the one that is then current: the
 * earlier one, if the new one says nothing else.
 */
export function addReleases(folder: string, releases: NewRelease[], graphs: NewGraph[]): ReleaseEntry[] {
  for (const { file } of [...releases, ...graphs]) flush(file);
  return change(folder, (catalogue) => {
    const collections = [...catalogue.collections, ...releases].map(({ slug }) => slug);
    const clash = [...catalogue.graphs, ...graphs.map(({ entry }) => entry)].find(({ slug }) =>
      collections.includes(slug),
    );
    if (clash)
      throw new InputError(
        `${clash.slug} cannot name both a collection and an RDF graph. Choose another slug with --collection.`,
      );
    for (const graph of graphs) placeGraph(folder, catalogue, graph);
    return releases.map((release) => placeRelease(folder, catalogue, release));
  });
}

function placeRelease(folder: string, catalogue: Catalogue, { slug, entry, file, columns }: NewRelease): ReleaseEntry {
  const collection = catalogue.collections.find((other) => other.slug === slug);
  if (collection) {
    const earlier = currentRelease(collection);
    entry.changes = switchRelease(folder, collection, earlier, file, true);
    if (!entry.changes) return Object.assign(earlier, { input: entry.input });
    collection.releases.push(entry);
  } else {
    const now = new Date().toISOString();
    catalogue.collections.push({ slug, issued: now, changed: now, releases: [entry] });
  }
  place(folder, file, releaseFile(folder, slug, entry.id));
  placeColumns(folder, columns, columnsName(entry.id, slug));
  return entry;
}

/** Records what changes when the release in `file` takes over. If `optional`, does nothing where nothing would. */
function switchRelease(
  folder: string,
  collection: CollectionEntry,
  earlier: ReleaseEntry,
  file: string,
  optional: boolean,
): Changes | undefined {
  const { slug, records, issued } = collection;
  const [from, to] = [new Release(releaseFile(folder, slug, earlier.id)), new Release(file)];
  const id = newReleaseId(new Date().toISOString());
  const path = recordsFile(folder, slug, id);
  putInDoubt(folder, path);
  let changed = '';
  try {
    const changes = writeRecords(
      path,
      { from, to, earlier: records ? recordsFile(folder, slug, records) : secondsOf(issued) },
      () => {
        changed = new Date().toISOString();
        return secondsOf(changed);
      },
    );
    const said = [from, to].map(({ info }) => [
      info.about,
      info.schemas,
      new Map(info.columns.map(({ name, type, description, rdf }) => [name, [type, description, rdf]])),
    ]);
    if (optional && changes.added + changes.changed + changes.retired === 0 && isDeepStrictEqual(said[0], said[1]))
      return undefined;
    flush(path);
    Object.assign(collection, { changed, records: id });
    return changes;
  } finally {
    from.close();
    to.close();
  }
}

function placeGraph(folder: string, catalogue: Catalogue, { entry, file }: NewGraph): void {
  place(folder, file, graphFile(folder, entry));
  catalogue.graphs = [...catalogue.graphs.filter(({ slug }) => slug !== entry.slug), entry];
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

/**
 * Withdraws a release, publishes a withdrawn one again, or deletes one for good. Gives the release that is then current,
 * and what changes if that is another.
 */
export function changeRelease(
  folder: string,
  slug: string,
  id: string,
  action: 'withdraw' | 'restore' | 'delete',
): { current: string; changes: Changes | undefined } {
  findCollection(readCatalogue(folder), slug, folder);
  const result = change(folder, (catalogue) => {
    const collection = findCollection(catalogue, slug, folder);
    const [earlier, release] = [currentRelease(collection), collection.releases.find((entry) => entry.id === id)];
    if (!release)
      throw new InputError(
        `${slug} has no release ${quote(id)}. It has ${collection.releases.map((entry) => entry.id).join(', ')}.`,
      );
    release.withdrawn = action === 'restore' ? undefined : (release.withdrawn ?? new Date().toISOString());
    if (collection.releases.every(({ withdrawn }) => withdrawn))
      throw new InputError(
        `${id} is the only published release of ${slug}. To delete the collection, run: fieldgraph remove ${slug}`,
      );
    if (action === 'delete') collection.releases = collection.releases.filter((entry) => entry !== release);
    const current = currentRelease(collection);
    return {
      current: current.id,
      changes:
        current === earlier
          ? undefined
          : switchRelease(folder, collection, earlier, releaseFile(folder, slug, current.id), false),
    };
  });
  if (action === 'delete') clearCopies(folder, [rejectedFile(folder, slug, id)]);
  return result;
}

/** Deletes a collection with all its releases, or a graph. Gives the ids of the releases. */
export function removeCollection(folder: string, slug: string): string[] {
  const find = (catalogue: Catalogue): string[] =>
    catalogue.graphs.some((graph) => graph.slug === slug)
      ? []
      : findCollection(catalogue, slug, folder).releases.map(({ id }) => id);
  find(readCatalogue(folder));
  const removed = change(folder, (catalogue) => {
    const ids = find(catalogue);
    catalogue.collections = catalogue.collections.filter((other) => other.slug !== slug);
    catalogue.graphs = catalogue.graphs.filter((other) => other.slug !== slug);
    return ids;
  });
  clearCopies(folder, []);
  return removed;
}

/** Deletes the cache and the `others`, which may hold deleted data too. What a program holds is left for a later change. */
function clearCopies(folder: string, others: string[]): void {
  const held = [...clearCache(folder), ...others.filter((file) => !discard(file))];
  if (held.length === 0) return;
  whileLocked(folder, () => {
    for (const file of held) putInDoubt(folder, file);
  });
}

export function findCollection({ collections }: Catalogue, slug: string, folder: string): CollectionEntry {
  const found = collections.find((collection) => collection.slug === slug);
  if (found) return found;
  const others = collections.map((collection) => collection.slug).join(', ') || 'none';
  throw new InputError(`${folder} has no collection ${quote(slug)}. It has ${others}.`);
}
