import type { QueryModel, Row } from '../model/query.js';
import type { Dataset } from '../request.js';

/** Runs plain SPARQL on one dataset of an engine. */
export interface Runner {
  /** Whether a query that needs no rewrite must still be written anew, from what our parser made of it. */
  restates(text: string): boolean;
  write(query: Pick<QueryModel, 'head' | 'select'>): string;
  rows(query: string): Promise<Row[]>;
  /** `prologue` is given if the query is the user's own text, whose lines an error may then name. */
  result(query: string, mediaType: string, prologue?: string): Promise<Uint8Array | AsyncIterable<Uint8Array>>;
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
