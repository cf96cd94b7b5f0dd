import type { MessagePort } from 'node:worker_threads';
import type { Iris } from '../../../rdf/iris.js';
import { sql } from '../../../sql.js';
import type { Collection } from '../../../store/folder.js';
import type { StorePlan } from '../../plan.js';
import type { Sweepable } from '../../spatial/sweep.js';
import type { Connection } from '../runner.js';
import { type Client, clientAt } from './client.js';
import { type Attached, type Facts, factsOf, type Source } from './facts.js';
import type { Holder } from './small-graphs.js';

/** Tells a worker where the columns are. */
export interface ColumnsSource {
  port: MessagePort;
  attached: Map<string, Attached>;
  /** The saved store of the small graphs. */
  snapshot: string;
}

/** What a worker has of the columns, from one query to the next. */
export interface ColumnHoldings extends Holder {
  facts: Facts;
  database: Client;
  small: Connection;
  collections: Sweepable[];
}

/** Regions that border on each other read the same blocks. These take 8 MB. */
const REMEMBERED_BLOCKS = 1000;

function sweepable({ schema, fields }: Source, database: Client, remembered: Map<string, Float32Array>): Sweepable {
  return {
    ...fields!,
    async boxesOf(blocks) {
      if (remembered.size > REMEMBERED_BLOCKS) remembered.clear();
      const missing = blocks.filter((block) => !remembered.has(`${schema}${block}`));
      const select = sql`SELECT block, boxes FROM ${schema}.boxes WHERE block IN (${missing})`;
      for await (const [numbers, blobs] of missing.length > 0 ? database.run(select) : [])
        for (const [i, blob] of (blobs as unknown as Uint8Array[]).entries())
          remembered.set(`${schema}${numbers![i]}`, new Float32Array(blob.slice().buffer));
      return blocks.map((block) => remembered.get(`${schema}${block}`)!);
    },
  };
}

export function holdColumns(
  { port, attached }: ColumnsSource,
  small: Connection,
  iris: Iris,
  collections: Map<string, Collection>,
  plan: StorePlan,
): ColumnHoldings {
  const [facts, database, boxes] = [factsOf(iris, collections, plan, attached), clientAt(port), new Map()];
  return {
    facts,
    database,
    small,
    collections: facts.collections.map((source) => sweepable(source, database, boxes)),
    runner: (dataset) => small.runner(dataset, true),
    base: plan.base,
    largeGraphs: [...new Set(facts.all.map(({ graph }) => graph))],
    memory: { answers: new Map(), rows: 0 },
  };
}
