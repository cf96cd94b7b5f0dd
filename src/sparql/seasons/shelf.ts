import { geometryNode, seasonHead } from '../../rdf/describe/season-graph.js';
import type { Iris } from '../../rdf/iris.js';
import { sum } from '../../rdf/site/void.js';
import type { Triple } from '../../rdf/terms.js';
import type { Collection } from '../../store/folder.js';
import type { ReleaseEntry } from '../../store/format.js';
import type { PlannedSeason, StorePlan } from '../plan.js';
import type { Layer } from '../spatial/layers.js';

export interface OpenSeason extends Layer {
  entry: ReleaseEntry;
  /** Its triples that are about no field. */
  head(): Triple[];
}

/** Opens a season's release, which no worker does until a query names it. */
export type Shelf = (season: PlannedSeason) => OpenSeason;

export function shelfOf(iris: Iris, collections: Map<string, Collection>, { seasons }: StorePlan): Shelf {
  const current = sum([...collections.values()].map(({ release }) => release.info.fields));
  return (season) => {
    const { graph, slug, entry } = season;
    const collection = collections.get(slug)!;
    return {
      slug,
      graph,
      entry,
      release: collection.open(entry),
      offset: current + sum(seasons.slice(0, seasons.indexOf(season)).map((earlier) => earlier.entry.fields)),
      fragment: geometryNode(entry),
      isSeason: true,
      head: () => seasonHead(iris, collection, entry),
    };
  };
}
