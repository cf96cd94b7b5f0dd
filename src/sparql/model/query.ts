// A query as the rewriter sees it. Terms are strings: see ../terms.ts. Blank nodes and the inner steps of sequence
// paths are variables here, whose names start with HIDDEN.

export type Expr = string | Call;

export interface Call {
  /** An operator, the name of a built-in function or aggregate in lower case, or a function's IRI as a term. */
  op: string;
  args: Expr[];
  aggregate?: { distinct: boolean; separator?: string | undefined } | undefined;
  /** The pattern of `exists` and `notexists`. */
  patterns?: Pattern[] | undefined;
}

export type Row = (string | undefined)[];

export interface Table {
  kind: 'values';
  variables: string[];
  rows: Row[];
  /** A pattern of its group that matches exactly once for each row, in the union of all graphs. */
  implies?: TriplePattern | undefined;
}

export interface TriplePattern {
  kind: 'triple';
  subject: string;
  /** A term, or a path in SPARQL. */
  predicate: string;
  object: string;
  /** Its predicate is a relation that has yet to be derived from the geometries. */
  derived?: boolean;
}

export interface Bind {
  kind: 'bind';
  expr: Expr;
  variable: string;
}

export interface Block {
  kind: 'group' | 'optional' | 'minus' | 'graph' | 'service';
  patterns: Pattern[];
  /** The graph or the endpoint. */
  name?: string | undefined;
  silent?: boolean | undefined;
}

export interface Select {
  kind: 'select';
  projection: { variable: string; expr?: Expr | undefined }[];
  distinct: boolean;
  patterns: Pattern[];
  groupBy: { expr: Expr; variable?: string | undefined }[];
  having: Expr[];
  orderBy: { expr: Expr; descending: boolean }[];
  limit?: number | undefined;
  offset?: number | undefined;
  /** The VALUES clause after a query that aggregates. Any other query has it among its patterns. */
  values?: Table | undefined;
}

export type Pattern =
  TriplePattern | Table | Bind | Block | Select | { kind: 'union'; patterns: Block[] } | { kind: 'filter'; expr: Expr };

export interface QueryModel {
  /** What stands before WHERE in an ASK, CONSTRUCT or DESCRIBE. Its solutions are those of `select`. */
  head: string | undefined;
  select: Select;
  /** Gives a variable that the query does not use. */
  fresh(): string;
}

export const HIDDEN = '?__';

export function selectOf(variables: Iterable<string>, patterns: Pattern[], more: Partial<Select> = {}): Select {
  const projection = [...variables].map((variable) => ({ variable }));
  return { kind: 'select', projection, distinct: false, patterns, groupBy: [], having: [], orderBy: [], ...more };
}

export function callOf(op: string, ...args: Expr[]): Call {
  return { op, args };
}

export function triple(subject: string, predicate: string, object: string): TriplePattern {
  return { kind: 'triple', subject, predicate, object };
}
