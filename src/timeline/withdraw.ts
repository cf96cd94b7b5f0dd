import { spawnSync } from 'node:child_process';
import { InputError } from '../errors.js';
import { packageFile } from '../package.js';
import { currentRelease, readCatalogue, rejectedFile } from '../store/catalogue.js';
import { clearCopies, findCollection, findRelease } from '../store/changes.js';
import type { Changes, CollectionEntry, ReleaseEntry } from '../store/format.js';
import { amend } from './amend.js';
import type { Carried } from './carry-series.js';
import type { Watch } from './comparer.js';

export type ReleaseAction = 'withdraw' | 'restore' | 'delete';

/** The release that is then current, and what changes if that is another. */
export interface ReleaseChange {
  current: string;
  changes: Changes | undefined;
  /** What became of each series, if that changed. */
  carried?: Carried[] | undefined;
}

function apply(collection: CollectionEntry, id: string, action: ReleaseAction): ReleaseEntry {
  const { slug, releases } = collection;
  const release = findRelease(collection, id);
  release.withdrawn = action === 'restore' ? undefined : (release.withdrawn ?? new Date().toISOString());
  if (releases.every(({ withdrawn }) => withdrawn))
    throw new InputError(
      `${id} is the only published release of ${slug}. To delete the collection, run: fieldgraph remove ${slug}`,
    );
  if (action === 'delete') collection.releases = releases.filter((entry) => entry !== release);
  return release;
}

/** Withdraws a release, publishes a withdrawn one again, or deletes one for good. */
export async function alterRelease(
  folder: string,
  slug: string,
  id: string,
  action: ReleaseAction,
  watch?: Watch,
): Promise<ReleaseChange> {
  const { entry, changes, carried, result } = await amend(
    folder,
    slug,
    (draft) => apply(draft.entry, id, action),
    watch,
  );
  if (action === 'delete') clearCopies(folder, [rejectedFile(folder, slug, id)], { slug, releases: [result] });
  return { current: currentRelease(entry).id, changes, ...(carried.length > 0 && { carried }) };
}

/** Like `alterRelease`, and returns when it is done. Matching the seasons again needs an event loop, so a process does it. */
export function changeRelease(folder: string, slug: string, id: string, action: ReleaseAction): ReleaseChange {
  apply(findCollection(readCatalogue(folder), slug, folder), id, action);
  const { stdout, stderr, error } = spawnSync(process.execPath, [packageFile('dist/timeline/withdraw-process.js')], {
    input: JSON.stringify([folder, slug, id, action]),
    encoding: 'utf8',
    windowsHide: true,
  });
  if (!stdout) throw error ?? new Error(stderr);
  const { refusal, current, changes, carried } = JSON.parse(stdout);
  if (refusal) throw new InputError(refusal);
  return { current, changes, ...(carried && { carried }) };
}
