// What holds an erased column's values beside the releases. Each step can be run again.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { erasedOf } from '../fields/withheld.js';
import { columnsOfRejected, withRespelt } from '../ingest/erased.js';
import { partsOfCollection } from '../ingest/parts.js';
import { collectionFolder, filesOf, readCatalogue } from '../store/catalogue.js';
import { clearCopies } from '../store/changes.js';
import type { CollectionEntry } from '../store/format.js';
import { eraseFromRejected, type RejectedFile, rejectedFiles } from '../store/rejected.js';
import { sweepWhenFree } from '../store/transaction.js';
import { idleWorkspaces, openWorkspace } from '../store/workspace.js';

export interface Erasure {
  /** The files of rejected rows that were rewritten. */
  rejectedFiles: string[];
  /** The chunks that waited for their join, and are deleted. */
  deletedParts: string[];
  /** Files that may still hold the values: a program has them open, or the catalogue does not know them. */
  remaining: string[];
}

/** An ingest of several collections has one file, under the slug of the first. */
function rejectedFilesOf(data: string, entry: CollectionEntry): RejectedFile[] {
  const ids = entry.releases.map(({ id }) => id);
  const slugs = [entry, ...readCatalogue(data).collections]
    .filter(({ releases }) => releases.some(({ id }) => ids.includes(id)))
    .flatMap(({ slug, formerSlugs = [] }) => [slug, ...formerSlugs]);
  return rejectedFiles(data).filter(({ slug, id }) => slugs.includes(slug) || ids.includes(id));
}

export async function rejectedColumns(data: string, entry: CollectionEntry): Promise<string[]> {
  const names = new Set<string>();
  for (const { path } of rejectedFilesOf(data, entry))
    for (const name of await columnsOfRejected(path)) names.add(name);
  return [...names];
}

export async function eraseLeftovers(data: string, entry: CollectionEntry): Promise<Erasure> {
  // Only the kept mapping tells what a source called the column, so rows from another lose all their values.
  const { sha256, file } = entry.memory?.mapping ?? {};
  const rejected = rejectedFilesOf(data, entry);
  const isKnown = ({ id }: RejectedFile): boolean =>
    (entry.releases.some((release) => release.id === id)
      ? entry.releases.filter((release) => release.id === id)
      : entry.releases
    ).every(({ mapping }) => !mapping || (file !== undefined && mapping.sha256 === sha256));
  const workspace = openWorkspace(data);
  try {
    for (const one of rejected)
      await eraseFromRejected(
        one.path,
        isKnown(one) ? await withRespelt(erasedOf(entry.withheld ?? []), one.path) : 'all',
        workspace.file('rejected'),
      );
  } finally {
    workspace.close();
  }
  const parts = partsOfCollection(data, [entry.slug, ...(entry.formerSlugs ?? [])]);
  clearCopies(data, [...parts, ...(await idleWorkspaces(data))]);
  const held = await sweepWhenFree(data);
  const remaining = [...new Set([...held, ...parts.filter((part) => existsSync(part)), ...strayFiles(data, entry)])];
  return { rejectedFiles: rejected.map(({ path }) => path), deletedParts: parts, remaining };
}

/** As after a catalogue was restored from a backup. They may be newer releases, so they are not ours to delete. */
function strayFiles(data: string, { slug, formerSlugs = [] }: CollectionEntry): string[] {
  const named = filesOf(data, readCatalogue(data));
  return [slug, ...formerSlugs]
    .map((name) => collectionFolder(data, name))
    .flatMap((folder) => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []))
    .filter((file) => !named.includes(file));
}
