// Keeps an ingest from bringing an erased column back into the data folder.
import { dirname, resolve } from 'node:path';
import { amongWithheld, erasedOf } from '../fields/withheld.js';
import { discard } from '../held-files.js';
import { sourcesOf } from '../mapping/kept.js';
import type { MappingFile } from '../mapping/load.js';
import { cacheFolder, readCatalogue } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import { eraseFromRejected } from '../store/rejected.js';
import type { SourceFile } from './inputs.js';
import type { CollectionReport } from './report.js';

export async function eraseFromNewRejected(
  file: string,
  drafts: Draft[],
  mapping: MappingFile | undefined,
): Promise<void> {
  const erased = erasedOf(drafts.flatMap(({ entry }) => entry.withheld ?? [])).map((column) => ({
    ...column,
    sources: [...column.sources, ...(mapping ? sourcesOf(mapping, amongWithheld([column], true)) : [])],
  }));
  if (erased.length > 0) await eraseFromRejected(file, erased, `${file}.erased`);
}

/** A download is the whole source, so none is kept for a collection with erased columns. */
export function discardDownloads(data: string, files: SourceFile[], published: CollectionReport[]): void {
  const entries = readCatalogue(data).collections.filter(({ slug }) => published.some((other) => other.slug === slug));
  if (erasedOf(entries.flatMap(({ withheld = [] }) => withheld)).length === 0) return;
  const home = resolve(cacheFolder(data), 'downloads');
  for (const folder of files.map(({ path }) => dirname(resolve(path)))) if (dirname(folder) === home) discard(folder);
}
