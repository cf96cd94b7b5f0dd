import { dirname, resolve } from 'node:path';
import { amongWithheld, erasedOf } from '../fields/withheld.js';
import { discard } from '../held-files.js';
import { sourcesOf } from '../mapping/kept.js';
import { cacheFolder } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import { eraseFromRejected } from '../store/rejected.js';
import type { MappingChoice } from './inherit.js';
import type { SourceFile } from './inputs.js';

/** Keeps an ingest from bringing an erased column back, in its file of rejected rows or in a download. */
export async function clearErased(
  drafts: Draft[],
  { files, choice: { copy } }: { files: SourceFile[]; choice: MappingChoice },
  rejected: string | undefined,
): Promise<void> {
  const erased = erasedOf(drafts.flatMap(({ entry }) => entry.withheld ?? [])).map((column) => ({
    ...column,
    sources: [...column.sources, ...(copy ? sourcesOf(copy, amongWithheld([column], true)) : [])],
  }));
  if (erased.length === 0) return;
  if (rejected) await eraseFromRejected(rejected, erased, `${rejected}.erased`);
  for (const { path, remote } of files)
    if (remote && dirname(dirname(resolve(path))) === resolve(cacheFolder(drafts[0]!.data), 'downloads'))
      discard(dirname(path), 0);
}
