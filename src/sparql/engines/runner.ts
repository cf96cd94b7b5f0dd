import type { Query, Row } from '../model/query.js';
import type { Dataset } from '../request.js';

/** Runs plain SPARQL on one dataset of an engine. */
export interface Runner {
  /** The query's text for this engine, with its faults worked around. */
  write(query: Query): Promise<string>;
  /** The dataset's named graphs as terms, if they can be known. */
  graphs(): Promise<string[] | undefined>;
  rows(query: string): Promise<Row[]>;
  result(query: string, mediaType: string): Promise<Uint8Array | AsyncIterable<Uint8Array>>;
}

/** A worker's way to its engine. */
export interface Connection {
  /** What `--explain` calls it. */
  name: string;
  /** For a query that reads no triple, if that is quicker than asking the store. */
  storeless?(): Runner;
  /** Without a dataset, the default graph is the union of all graphs. `synced` is what `Backend.verify` said. */
  runner(dataset: Dataset | undefined, synced: boolean): Runner;
}

/** The engine stopped in the middle of its work, and the worker cannot be used again. */
export class Breakdown extends Error {
  override name = 'Breakdown';
  readonly kind: 'memory' | 'lost' | 'damaged';

  constructor(kind: Breakdown['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}
