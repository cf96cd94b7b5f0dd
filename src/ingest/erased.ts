// Keeps an ingest from bringing an erased column back into the data folder.
import { dirname, resolve } from 'node:path';
import { isObject } from '../fields/value.js';
import { amongWithheld, erasedOf, type Withheld } from '../fields/withheld.js';
import { discard } from '../held-files.js';
import { sourcesOf } from '../mapping/kept.js';
import type { MappingFile } from '../mapping/mapping.js';
import { cacheFolder, readCatalogue } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import { eraseFromRejected, rejectedRows } from '../store/rejected.js';
import { namesOfColumn } from './aliases.js';
import type { SourceFile } from './inputs.js';
import type { CollectionReport } from './report.js';
import { isLikeAny } from './respelt-names.js';

export async function eraseFromNewRejected(
  file: string,
  drafts: Draft[],
  mapping: MappingFile | undefined,
): Promise<void> {
  const erased = erasedOf(drafts.flatMap(({ entry }) => entry.withheld ?? [])).map((column) => ({
    ...column,
    sources: [...column.sources, ...(mapping ? sourcesOf(mapping, amongWithheld([column], true)) : [])],
  }));
  if (erased.length > 0) await eraseFromRejected(file, await withRespelt(erased, file), `${file}.erased`);
}

export async function columnsOfRejected(file: string): Promise<string[]> {
  const names = new Set<string>();
  for await (const { properties } of rejectedRows(file))
    for (const name of isObject(properties) ? Object.keys(properties) : []) names.add(name);
  return [...names];
}

/** Adds the names that a file of rejected rows may have for these columns. A guess will do, since the rows are only a copy. */
export async function withRespelt(erased: Withheld[], file: string): Promise<Withheld[]> {
  const names = erased.flatMap(namesOfColumn);
  const alike = (await columnsOfRejected(file)).filter((name) => isLikeAny(name, names));
  return [...erased, ...alike.map((name) => ({ name, sources: [], erased: true }))];
}

/** A download is the whole source, so none is kept for a collection with erased columns. */
export function discardDownloads(data: string, files: SourceFile[], published: CollectionReport[]): void {
  const entries = readCatalogue(data).collections.filter(({ slug }) => published.some((other) => other.slug === slug));
  if (erasedOf(entries.flatMap(({ withheld = [] }) => withheld)).length === 0) return;
  const home = resolve(cacheFolder(data), 'downloads');
  for (const folder of files.map(({ path }) => dirname(resolve(path)))) if (dirname(folder) === home) discard(folder);
}
