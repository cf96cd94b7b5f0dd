import type { MessagePort } from 'node:worker_threads';
import type { Iris } from '../../../rdf/iris.js';
import type { Collection } from '../../../store/folder.js';
import { triple } from '../../model/query.js';
import type { StorePlan } from '../../plan.js';
import { TO_GEOMETRY } from '../../spatial/index.js';
import type { Sweepable } from '../../spatial/sweep.js';
import type { Connection } from '../runner.js';
import { type Client, clientAt } from './client.js';
import { type Attached, type Facts, factsOf } from './facts.js';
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
}

export function holdColumns(
  { port, attached }: ColumnsSource,
  small: Connection,
  iris: Iris,
  collections: Map<string, Collection>,
  plan: StorePlan,
): ColumnHoldings {
  const [facts, database] = [factsOf(iris, collections, plan, attached), clientAt(port)];
  return {
    facts,
    database,
    small,
    collections: facts.collections.map(({ fields }) => fields!),
    runner: (dataset) => small.runner(dataset, true),
    base: plan.base,
    largeGraphs: [...new Set(facts.all.map(({ graph }) => graph))],
    memory: { answers: new Map(), rows: 0 },
  };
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
