import type { Collection } from '../store/folder.js';
import type { ReleaseEntry } from '../store/format.js';
import type { Iris } from './iris.js';
import { createLift } from './lift.js';
import type { Triple } from './terms.js';

/** The graph of the season that a release describes, a few hundred fields at a time. */
export function* seasonTriples(iris: Iris, collection: Collection, entry: ReleaseEntry): Generator<Triple[]> {
  const release = collection.open(entry);
  const lift = createLift(iris, collection.slug, release.info.columns, `geometry-${entry.season}`);
  for (const fields of release.batches()) yield fields.flatMap(lift);
}
