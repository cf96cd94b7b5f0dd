import type { Iris } from '../../rdf/iris.js';
import type { Collection } from '../../store/folder.js';
import type { Sweepable } from './sweep.js';

/** The fields of one graph: those of a collection, or of one of its seasons. */
export interface Layer extends Sweepable {
  slug: string;
  graph: string;
  /** What a geometry's IRI has after its field's, without the #. */
  fragment: string;
  isSeason: boolean;
}

/** The current releases. The seasons' fields are numbered after theirs. */
export function layersOf(iris: Iris, collections: Map<string, Collection>): Layer[] {
  let fields = 0;
  return [...collections.values()].map(({ slug, release }) => {
    const offset = fields;
    fields += release.info.fields;
    return { slug, release, offset, graph: iris.collection(slug), fragment: 'geometry', isSeason: false };
  });
}
