import { buffer } from 'node:stream/consumers';
import type { Format } from '../rdf/write/formats.js';

/** What a query gives: SELECT a table, ASK a boolean, CONSTRUCT and DESCRIBE a graph. */
export type ResultKind = 'table' | 'boolean' | 'graph';

export interface Dataset {
  defaultGraphs: string[];
  namedGraphs: string[];
}

export interface QueryRequest {
  query: string;
  /** The protocol's dataset, which takes the place of the query's FROM clauses. */
  dataset?: Dataset | undefined;
  /** False leaves out inferred triples and the relations that are derived from geometries. */
  infer?: boolean | undefined;
  /** False evaluates each GeoSPARQL call for every row, without the index. The answer is the same. */
  useIndex?: boolean | undefined;
  explain?: boolean | undefined;
  /** The media type wanted for each kind of result. A kind without one is not acceptable. */
  mediaTypes: Partial<Record<ResultKind, string | undefined>>;
}

export interface QueryResult {
  kind: ResultKind;
  mediaType: string;
  body: Uint8Array;
  explanation?: Explanation | undefined;
}

/** Takes a result. If there is a `rest`, the body is only the start, and the query runs until the rest has been read. */
export type Consumer<T> = (
  result: QueryResult,
  rest: AsyncIterable<Uint8Array> | undefined,
  signal: AbortSignal,
) => T | Promise<T>;

export async function wholeResult(
  result: QueryResult,
  rest: AsyncIterable<Uint8Array> | undefined,
): Promise<QueryResult> {
  return rest ? { ...result, body: Buffer.concat([result.body, await buffer(rest)]) } : result;
}

export interface Explanation {
  /** The store's name, or Comunica if that evaluated any part. */
  engine: string;
  steps: string[];
  /** The query as the store got it, abridged. */
  query?: string;
  /** What DuckDB got, if that gave the result. */
  sql?: string;
}

export const RESULTS_JSON: Format = {
  extension: 'json',
  mediaType: 'application/sparql-results+json',
  label: 'SPARQL results in JSON',
  aliases: ['application/json'],
};

export const RESULTS_CSV: Format = { extension: 'csv', mediaType: 'text/csv', label: 'CSV', aliases: [] };

export const RESULT_FORMATS: Format[] = [
  RESULTS_JSON,
  {
    extension: 'xml',
    mediaType: 'application/sparql-results+xml',
    label: 'SPARQL results in XML',
    aliases: ['application/xml', 'text/xml'],
  },
  RESULTS_CSV,
  { extension: 'tsv', mediaType: 'text/tab-separated-values', label: 'TSV', aliases: [] },
];

/** A caller may ask for results as plain JSON. */
export function mainTypeOf(mediaType: string): string {
  return RESULTS_JSON.aliases.includes(mediaType) ? RESULTS_JSON.mediaType : mediaType;
}

/** One value of a row, as SPARQL's JSON results write it. */
export interface ResultTerm {
  type: 'uri' | 'literal' | 'bnode';
  value: string;
  datatype?: string;
  'xml:lang'?: string;
}

export interface JsonResults {
  head: { vars?: string[] };
  results?: { bindings: Record<string, ResultTerm | undefined>[] };
  boolean?: boolean;
}

export function readJsonResults({ body }: QueryResult): JsonResults {
  return JSON.parse(new TextDecoder().decode(body));
}
