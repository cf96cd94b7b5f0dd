// No file holds its collection's slug, so a rename gives each a second name, and the catalogue then lets go of the first.
import { constants, copyFileSync, existsSync, linkSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, quote, UsageError } from '../errors.js';
import { isSlug, slugify } from '../fields/ids.js';
import { portableName } from '../file-names.js';
import { discard, move, patiently } from '../held-files.js';
import { COLUMNS, placeColumns } from '../store/cache.js';
import {
  cacheFolder,
  currentRelease,
  filesOf,
  flush,
  nameIn,
  recordsFile,
  rejectedFile,
  releaseFile,
} from '../store/catalogue.js';
import { findCollection, newReleaseId } from '../store/changes.js';
import type { Catalogue, CollectionEntry } from '../store/format.js';
import { collectionKnownAs } from '../store/names.js';
import { putInDoubt } from '../store/pending.js';
import { restampRecords, secondsOf } from '../store/records.js';
import { rejectedFiles } from '../store/rejected.js';
import { change, place } from '../store/transaction.js';
import { openWorkspace, type Workspace } from '../store/workspace.js';

export function requireFreeSlug(catalogue: Catalogue, entry: CollectionEntry, slug: string): void {
  if (!isSlug(slug))
    throw new UsageError(`${quote(slug)} cannot name a collection. Use a-z, 0-9, "_" and "-", as in ${slugify(slug)}.`);
  const owner = collectionKnownAs(catalogue, slug) ?? catalogue.graphs.find((graph) => graph.slug === slug);
  if (!owner || owner.slug === entry.slug) return;
  const why = owner.slug === slug ? 'is taken' : `was the slug of ${owner.slug}, and its URIs still lead there`;
  throw new InputError(`${slug} ${why}. Choose another slug.`);
}

export function renameCollection(data: string, from: string, to: string): CollectionEntry {
  const workspace = openWorkspace(data);
  try {
    const renamed = change(data, (catalogue) => {
      const entry = findCollection(catalogue, from, data);
      requireFreeSlug(catalogue, entry, to);
      if (entry.slug !== to) carryOver(data, catalogue, entry, to, workspace);
      return entry;
    });
    for (const { path, slug, id } of rejectedFiles(data))
      if (renamed.formerSlugs?.includes(slug)) move(path, rejectedFile(data, to, id));
    if (from !== to) discard(join(cacheFolder(data), 'exports', portableName(from)), 0);
    return renamed;
  } finally {
    workspace.close();
  }
}

function carryOver(data: string, catalogue: Catalogue, entry: CollectionEntry, to: string, workspace: Workspace): void {
  const from = entry.slug;
  const filesAs = (slug: string): string[] =>
    filesOf(data, {
      ...catalogue,
      collections: [{ ...entry, slug, records: undefined }],
      linksets: [],
      graphs: [],
      vocabularies: [],
    });
  const targets = filesAs(to);
  for (const [i, file] of filesAs(from).entries()) {
    place(data, twinOf(file, workspace.file(`twin-${i}`)), targets[i]!);
    // Damage that the file has must still show.
    const checksum = catalogue.checksums[nameIn(data, file)];
    if (checksum) catalogue.checksums[nameIn(data, targets[i]!)] = checksum;
  }
  const columns = join(cacheFolder(data), COLUMNS);
  for (const name of existsSync(columns) ? readdirSync(columns) : [])
    if (name.startsWith(`${from}@`))
      placeColumns(data, twinOf(join(columns, name), workspace.file(name)), to + name.slice(from.length));
  entry.changed = new Date().toISOString();
  entry.records = restamp(data, entry, to);
  entry.formerSlugs = [...(entry.formerSlugs ?? []).filter((slug) => slug !== to), from];
  entry.slug = to;
  for (const end of catalogue.linksets.flatMap((linkset) => [linkset.from, linkset.to]))
    if (end.slug === from) end.slug = to;
}

function twinOf(file: string, twin: string): string {
  if (hardLink(file, twin)) return twin;
  patiently(() => copyFileSync(file, twin, constants.COPYFILE_FICLONE));
  flush(twin);
  return twin;
}

/** False where the file system has none. On Windows, a server that holds one name would hold the other too. */
function hardLink(file: string, twin: string): boolean {
  if (process.platform === 'win32') return false;
  try {
    linkSync(file, twin);
    return true;
  } catch {
    return false;
  }
}

/** Every record gets a new identifier, so a harvester must fetch it again. Gives the name of the new file. */
function restamp(data: string, entry: CollectionEntry, to: string): string {
  const id = newReleaseId(entry.changed);
  const path = recordsFile(data, to, id);
  putInDoubt(data, path);
  const earlier = entry.records && recordsFile(data, entry.slug, entry.records);
  restampRecords(path, earlier, releaseFile(data, entry.slug, currentRelease(entry)), secondsOf(entry.changed));
  flush(path);
  return id;
}
