import type { Query, Row, Select } from '../model/query.js';
import type { Dataset } from '../request.js';

/** A result, which may still be arriving. */
export type Body = Uint8Array | AsyncIterable<Uint8Array>;

/** Runs plain SPARQL on one dataset of an engine. */
export interface Runner {
  /** The query's text for this engine, with its faults worked around. */
  write(query: Query): Promise<string>;
  /** The dataset's named graphs as terms, if they can be known. */
  graphs(): Promise<string[] | undefined>;
  rows(query: string): Promise<Row[]>;
  result(query: string, mediaType: string): Promise<Body>;
}

export async function ask({ rows, write }: Runner, select: Select, base?: string): Promise<Row[]> {
  return rows(await write({ head: undefined, select, base }));
}

/** A worker's way to its engine. */
export interface Connection {
  /** What `--explain` calls it. */
  name: string;
  /** It is in the worker's own memory, and so finds a few fields sooner than the columns do. */
  isNear?: boolean;
  /** For a query that reads no triple, if that is quicker than asking the store. */
  storeless?(): Runner;
  /** Without a dataset, the default graph is the union of all graphs. `synced` is what `Backend.verify` said. */
  runner(dataset: Dataset | undefined, synced: boolean): Runner;
}

/** The engine stopped in the middle of its work, and the worker cannot be used again. */
export class Breakdown extends Error {
  override name = 'Breakdown';
  /** The last two say what is damaged. */
  readonly kind: 'memory' | 'lost' | 'store' | 'columns';

  constructor(kind: Breakdown['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}
