import type { Sql } from '../../../../sql.js';
import type { Expr, Fresh, Pattern, Row, Select, TriplePattern } from '../../../model/query.js';
import type { Dataset } from '../../../request.js';
import type { FieldSets } from '../../../spatial/field-sets.js';
import type { Facts } from '../facts.js';
import type { Relation, Scan, Stored } from './solutions.js';

/** SQL cannot say this as SPARQL means it. The message says why, for the user. */
export class Unsupported extends Error {
  override name = 'Unsupported';
}

/** Oxigraph would have to be shown too many values. */
export class TooMany extends Unsupported {}

export type SqlValue = string | number | bigint | boolean | null;

/** Some rows of a result, column by column. */
export type Batch = SqlValue[][];

/** A worker's connection to DuckDB. */
export interface Database {
  run(select: Sql, likelyFew?: boolean): AsyncIterable<Batch>;
  /** Makes a temporary table, and gives its name. Unless it is `kept`, it is dropped after the query. */
  table(select: Sql, parameters?: string[], kept?: boolean): Promise<Sql>;
}

/** What one query is compiled with. */
export interface Compiler {
  facts: Facts;
  small: SmallGraphs;
  database: Database;
  sets: FieldSets;
  /** It is a user's query, whose LIMIT and OFFSET may be one of several pages. */
  isPaged: boolean;
  /** The scans that its SQL may name. */
  scans: Scan[];
  /** A name for a column or a table that nothing else has. */
  name(): Sql;
  fresh: Fresh;
  /** Asks Oxigraph something that reads no triple. */
  compute(select: Select): Promise<Row[]>;
  /** The WKT of fields, by their numbers. */
  shapes(numbers: number[]): Map<number, string>;
  /** Tells `--explain` what was done. */
  note(step: string): void;
  /** Patterns hold expressions and expressions hold patterns, so these are reached through here. */
  group(patterns: Pattern[], place: Place): Promise<Relation>;
  select(select: Select, place: Place): Promise<Relation>;
  truth(relation: Relation, condition: Expr, place: Place): Promise<Sql | undefined>;
}

/** Where a group stands. */
export interface Place {
  compiler: Compiler;
  /** The term of the GRAPH around it. */
  graph: string | undefined;
  /** For some variables, all the values that could match what the group is joined to. */
  known: Map<string, string[]>;
  /** Patterns that what it is joined to has matched. */
  matched: Quad[];
  /** In an EXISTS: the solutions that it is tried for. */
  seed?: Stored | undefined;
}

export function placeAt(compiler: Compiler, graph?: string): Place {
  return { compiler, graph, known: new Map(), matched: [] };
}

/** A triple pattern, with the term of the GRAPH that it stands in. */
export interface Quad extends TriplePattern {
  graph: string | undefined;
  /** The rewrite has written its path. */
  isOwn?: boolean;
}

export interface SmallGraphs {
  /** Undefined if the default graph is the union of all. */
  dataset: Dataset | undefined;
  /** The dataset's named graphs as terms, the large ones too. */
  graphs(): Promise<string[]>;
  /** With `toShapes`, only those whose object is a geometry with a literal. */
  matches(quad: Quad, compiler: Compiler, toShapes?: boolean): Promise<Relation>;
  hasAny(quad: Quad): Promise<boolean>;
  /** Whether a match has a field, a geometry, an observation or a link at that end. A publisher's own graph may say more about them. */
  reachesNodes(quad: Quad, end: 'subject' | 'object'): Promise<boolean>;
  /** The same graphs, whatever the dataset. */
  everywhere(): SmallGraphs;
}
