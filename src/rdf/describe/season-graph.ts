import { type Collection, inRelease } from '../../store/folder.js';
import type { ReleaseEntry } from '../../store/format.js';
import type { Iris } from '../iris.js';
import { createLift } from '../lift/fields.js';
import type { Triple } from '../terms.js';
import { describeSchemes } from './concepts.js';

/** A field keeps its URI, and has another geometry in each season, so that no node gets two shapes. */
export function geometryNode({ season }: ReleaseEntry): string {
  return `geometry-${season}`;
}

/** The triples of a season's graph that are about no field: its crops and other codes, as that year named them. */
export function seasonHead(iris: Iris, collection: Collection, entry: ReleaseEntry): Triple[] {
  const then = { ...inRelease(collection, entry), history: [entry] };
  return [...describeSchemes(iris, then).values()].flat();
}

/** The graph of the season that a release describes, a few hundred fields at a time. */
export function* seasonTriples(iris: Iris, collection: Collection, entry: ReleaseEntry): Generator<Triple[]> {
  const release = collection.open(entry);
  const lift = createLift(iris, collection.slug, release.info.columns, geometryNode(entry));
  yield seasonHead(iris, collection, entry);
  for (const fields of release.batches()) yield fields.flatMap(lift);
}
