import type { MessagePort } from 'node:worker_threads';
import type { Iris } from '../../../rdf/iris.js';
import type { Collection } from '../../../store/folder.js';
import { triple } from '../../model/query.js';
import type { StorePlan } from '../../plan.js';
import { hidingSeasons } from '../../seasons/hiding.js';
import type { OpenSeason } from '../../seasons/shelf.js';
import { TO_GEOMETRY } from '../../spatial/index.js';
import type { Sweepable } from '../../spatial/sweep.js';
import type { Embedded } from '../embedded/runner.js';
import type { Connection } from '../runner.js';
import { type Client, clientAt } from './client.js';
import { factsOf, seasonFacts } from './facts/gather.js';
import { type Attached, type Facts, indexed } from './facts.js';
import { type Holder, quadOf, smallGraphsIn } from './small-graphs.js';

/** Tells a worker where the columns are. */
export interface ColumnsSource {
  port: MessagePort;
  attached: Map<string, Attached>;
  /** Where the store of the small graphs is saved, if it is. */
  snapshot: string | undefined;
}

/** What a worker has of the columns, from one query to the next. */
export interface ColumnHoldings extends Holder {
  facts: Facts;
  database: Client;
  small: Connection;
  collections: Sweepable[];
  /** The same for one query, with the seasons that it names. */
  including(seasons: OpenSeason[]): ColumnHoldings;
}

export function holdColumns(
  { port, attached }: ColumnsSource,
  embedded: Embedded,
  iris: Iris,
  collections: Map<string, Collection>,
  plan: StorePlan,
): ColumnHoldings {
  const [facts, database] = [factsOf(iris, collections, plan, attached), clientAt(port)];
  const described = new Set<string>();
  const small = hidingSeasons(embedded, described);
  const holdings: ColumnHoldings = {
    facts,
    database,
    small,
    collections: facts.collections.map(({ fields }) => fields!),
    runner: (dataset) => small.runner(dataset, true),
    base: plan.base,
    largeGraphs: [...new Set(facts.all.map(({ graph }) => graph))],
    memory: { answers: new Map(), rows: 0 },
    including(seasons) {
      // The small graphs get a season's labels only once a query names it.
      for (const { graph, head } of seasons)
        if (described.size < described.add(graph).size) embedded.add(graph, head());
      const more = seasons.flatMap((season) => seasonFacts(iris, season, attached));
      return {
        ...holdings,
        facts: indexed(iris, [...facts.all, ...more]),
        collections: [...holdings.collections, ...seasons],
      };
    },
  };
  return holdings;
}

export async function hasOnlyOwnGeometries(holdings: ColumnHoldings): Promise<boolean> {
  for (const property of TO_GEOMETRY) {
    const facts = holdings.facts.byPredicate.get(property.slice(1, -1)) ?? [];
    if (facts.some(({ objectNode }) => objectNode !== 'geometry')) return false;
    const quad = quadOf(triple('?s', property, '?o'), undefined);
    if (await smallGraphsIn(holdings, undefined).reachesNodes(quad, 'subject')) return false;
  }
  return true;
}
