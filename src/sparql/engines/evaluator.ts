import { MAX_QUERY_BYTES } from '../limits.js';
import type { Query, Row, Select } from '../model/query.js';
import { readsStore } from '../model/walk.js';
import { abridged } from '../model/write.js';
import type { Dataset, Explanation } from '../request.js';
import type { Session } from '../rewrite/glossary.js';
import { ask, type Body, type Connection } from './runner.js';

/** Evaluates the plain SPARQL of one request. */
export interface Evaluator {
  graphs(): Promise<string[] | undefined>;
  rows(select: Select): Promise<Row[]>;
  result(query: Query, mediaType: string): Promise<Body>;
  columns?: Session['columns'];
  /** Frees what the request has left behind, once its result has been read. */
  finish?(): void;
}

export interface Asked {
  dataset: Dataset | undefined;
  /** What `Backend.verify` said. */
  synced: boolean;
  /** The query's own BASE. */
  base: string | undefined;
  /** Is filled in, if the request wants one. */
  explanation: Explanation | undefined;
}

/** Leaves everything to one store. */
export function storeEvaluator(connection: Connection, { dataset, synced, base, explanation }: Asked): Evaluator {
  const runner = connection.runner(dataset, synced);
  return {
    graphs: runner.graphs,
    rows: (select) => ask(runner, select, base),
    async result(query, mediaType) {
      const text = await runner.write(query);
      if (explanation)
        [explanation.engine, explanation.query] = [explanation.engine || connection.name, abridged(text)];
      const storeless = text.length <= MAX_QUERY_BYTES && !readsStore(query) ? connection.storeless?.() : undefined;
      return (storeless ?? runner).result(text, mediaType);
    },
  };
}
