import { readCatalogue } from '../store/catalogue.js';
import { findCollection } from '../store/changes.js';
import { commit, type Draft, draftOf, retrying } from '../store/draft.js';
import type { Changes, CollectionEntry } from '../store/format.js';
import { openWorkspace } from '../store/workspace.js';
import { renewTimeline } from './build.js';
import { type Carried, carrySeries } from './carry-series.js';
import { Comparer, type Watch } from './comparer.js';

/**
 * Lets `work` change a draft of a collection, and publishes that with its timeline and series in one step. If another command changes
 * the collection meanwhile, `work` gets a new draft. Gives how the current fields change, if they may.
 */
export async function amend<T>(
  data: string,
  slug: string,
  work: (draft: Draft) => T | Promise<T>,
  watch: Watch = {},
): Promise<{ result: T; entry: CollectionEntry; carried: Carried[]; changes: Changes | undefined }> {
  findCollection(readCatalogue(data), slug, data);
  return retrying(data, watch.signal, async (catalogue) => {
    findCollection(catalogue, slug, data);
    const workspace = openWorkspace(data);
    let comparer: Comparer | undefined;
    try {
      const draft = draftOf(data, catalogue, slug, workspace);
      const result = await work(draft);
      comparer = new Comparer(workspace, watch);
      await renewTimeline(draft, comparer, watch.signal);
      const carried = await carrySeries(draft, watch.signal);
      watch.signal?.throwIfAborted();
      return { result, entry: draft.entry, carried, changes: commit(data, [draft])[0] };
    } finally {
      comparer?.close();
      workspace.close();
    }
  });
}
