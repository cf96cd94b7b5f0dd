// A change to a collection is prepared without the lock, since that may take minutes, and is then committed in one step.
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.js';
import { placeColumns } from './cache.js';
import { currentRelease, flush, graphFile, readCatalogue, recordsFile, releaseFile } from './catalogue.js';
import { type NewGraph, newReleaseId } from './changes.js';
import type { Catalogue, Changes, CollectionEntry, ReleaseEntry } from './format.js';
import { collectionKnownAs } from './names.js';
import { putInDoubt } from './pending.js';
import { secondsOf, writeRecords } from './records.js';
import { Release } from './release.js';
import { change, place } from './transaction.js';
import type { Workspace } from './workspace.js';

export interface Draft {
  /** The data folder. */
  data: string;
  workspace: Workspace;
  /** The collection as it was found. Undefined if it is new. */
  before: CollectionEntry | undefined;
  /** The collection as it is to be. */
  entry: CollectionEntry;
  /** The finished files in the workspace, by the paths that they are to have in the data folder. */
  files: Map<string, string>;
  /** Likewise the files of columns, by their names in the cache. */
  columns: Map<string, string>;
}

export function draftOf(data: string, { collections }: Catalogue, slug: string, workspace: Workspace): Draft {
  const before = collections.find((entry) => entry.slug === slug);
  const entry = structuredClone(before) ?? { slug, issued: '', changed: '', releases: [] };
  return { data, workspace, before, entry, files: new Map(), columns: new Map() };
}

/** Where the file of one of a draft's releases is until the commit. */
export function fileIn({ data, entry, files }: Draft, release: ReleaseEntry): string {
  const path = releaseFile(data, entry.slug, release);
  return files.get(path) ?? path;
}

/** Runs `attempt` again if it fails after another command has changed a collection, which may be why. */
export async function retrying<T>(
  data: string,
  signal: AbortSignal | undefined,
  attempt: (catalogue: Catalogue) => Promise<T>,
): Promise<T> {
  for (;;) {
    const catalogue = readCatalogue(data);
    try {
      return await attempt(catalogue);
    } catch (error) {
      if (signal?.aborted || isDeepStrictEqual(catalogue.collections, readCatalogue(data).collections)) throw error;
    }
  }
}

/** Publishes the drafts and graphs, all of them or none. Gives for each draft how its current fields change, if they may. */
export function commit(data: string, drafts: Draft[], graphs: NewGraph[] = []): (Changes | undefined)[] {
  for (const file of [...drafts.flatMap(({ files }) => [...files.values()]), ...graphs.map(({ file }) => file)])
    flush(file);
  return change(data, (catalogue) => {
    const slugs = [...catalogue.collections, ...drafts.map(({ entry }) => entry)].flatMap(
      ({ slug, formerSlugs = [] }) => [slug, ...formerSlugs],
    );
    const clash = [...catalogue.graphs, ...graphs.map(({ entry }) => entry)].find(({ slug }) => slugs.includes(slug));
    if (clash)
      throw new InputError(
        `${clash.slug} cannot name both a collection and an RDF graph. Choose another slug with --collection.`,
      );
    for (const { entry, file } of graphs) {
      place(data, file, graphFile(data, entry));
      catalogue.graphs = [...catalogue.graphs.filter(({ slug }) => slug !== entry.slug), entry];
    }
    return drafts.map((draft) => placeDraft(catalogue, draft));
  });
}

function placeDraft(catalogue: Catalogue, draft: Draft): Changes | undefined {
  const { data, before, entry } = draft;
  const found = collectionKnownAs(catalogue, (before ?? entry).slug);
  if (!isDeepStrictEqual(found, before))
    throw new InputError(`Another command has changed ${entry.slug} meanwhile. Try again.`);
  if (!before) entry.issued = entry.changed = new Date().toISOString();
  const changes = before && updateRecords(draft, before);
  for (const [path, file] of draft.files) place(data, file, path);
  for (const [name, file] of draft.columns) placeColumns(data, file, name);
  catalogue.collections = [...catalogue.collections.filter((other) => other !== found), entry];
  return changes;
}

/** Stamps the fields that change, and notes the ids of a release that does not become current. */
function updateRecords(draft: Draft, before: CollectionEntry): Changes | undefined {
  const { data, entry } = draft;
  const [earlier, current] = [currentRelease(before), currentRelease(entry)];
  const added = entry.releases.filter(({ id }) => !before.releases.some((other) => other.id === id));
  const state = ({ id, file, about }: ReleaseEntry): unknown => [id, file, about];
  const switches = !isDeepStrictEqual(state(earlier), state(current));
  if (!switches && added.length === 0) return undefined;
  const id = newReleaseId(new Date().toISOString());
  const path = recordsFile(data, entry.slug, id);
  putInDoubt(data, path);
  const from = new Release(releaseFile(data, before.slug, earlier), earlier.about);
  let to: Release | undefined;
  try {
    to = new Release(fileIn(draft, current), current.about);
    const transition = {
      from,
      to,
      past: added.filter((release) => release !== current).map((release) => fileIn(draft, release)),
      earlier: before.records ? recordsFile(data, before.slug, before.records) : secondsOf(before.issued),
    };
    const changes = writeRecords(path, transition, () => {
      entry.changed = new Date().toISOString();
      return secondsOf(entry.changed);
    });
    flush(path);
    entry.records = id;
    if (added.includes(current)) current.changes = changes;
    return switches ? changes : undefined;
  } finally {
    from.close();
    to?.close();
  }
}
