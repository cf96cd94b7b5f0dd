// A query, as everything between the parser and the writer sees it. Terms are strings: see ../terms.ts. Blank nodes
// and the inner steps of sequence paths are variables here, with names that the user's text does not have.

export type Expr = string | Call;

export interface Call {
  /** An operator, the name of a built-in function or aggregate in lower case, or a function's IRI as a term. */
  op: string;
  args: Expr[];
  aggregate?: { distinct: boolean; separator?: string | undefined } | undefined;
  /** The pattern of `exists` and `notexists`. */
  patterns?: Pattern[] | undefined;
  /** The rewrite has found no better way than to evaluate that pattern for each solution. */
  byRow?: boolean;
}

export type Row = (string | undefined)[];

export interface Table {
  kind: 'values';
  variables: string[];
  rows: Row[];
  /** A pattern of its group that matches exactly once for each row, in the union of all graphs. */
  matchesOnce?: TriplePattern | undefined;
}

/** An IRI, or an operator of property paths with its operands. Those of `!` are IRIs and their inverses. */
export type Path = string | { op: '/' | '|' | '^' | '?' | '*' | '+' | '!'; items: Path[] };

export interface TriplePattern {
  kind: 'triple';
  subject: string;
  /** A term, or a path in SPARQL. */
  predicate: string;
  object: string;
  /** The predicate's parts, if it is more than a term. */
  path?: Path | undefined;
  /** The same for a path that the rewrite has written. Oxigraph follows that as it stands, with no workaround. */
  ownPath?: Path | undefined;
  /** Its predicate has a relation that has yet to be derived from the geometries. */
  derived?: boolean;
}

export interface Bind {
  kind: 'bind';
  expr: Expr;
  variable: string;
}

export interface Filter {
  kind: 'filter';
  expr: Expr;
}

export type BindOrFilter = Bind | Filter;

export interface Block {
  /** `lateral` is Oxigraph's, and stands only in what is written for it. */
  kind: 'group' | 'optional' | 'minus' | 'graph' | 'service' | 'lateral';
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

export type Pattern = TriplePattern | Table | Bind | Block | Select | { kind: 'union'; patterns: Block[] } | Filter;

export interface Query {
  /** What stands before WHERE in an ASK, CONSTRUCT or DESCRIBE. Its solutions are those of `select`. */
  head: string | undefined;
  select: Select;
  /** What `IRI()` resolves against, if the query declares that. */
  base?: string | undefined;
}

/** Gives a variable that the query does not use. */
export type Fresh = () => string;

export const HIDDEN = '?__';

export function freshBeside(used: Iterable<string>): Fresh {
  const taken = new Set(used);
  let count = 0;
  return () => {
    while (taken.has(`${HIDDEN}${++count}`));
    return `${HIDDEN}${count}`;
  };
}

export function selectOf(variables: Iterable<string>, patterns: Pattern[], more: Partial<Select> = {}): Select {
  const projection = [...variables].map((variable) => ({ variable }));
  return { kind: 'select', projection, distinct: false, patterns, groupBy: [], having: [], orderBy: [], ...more };
}

/** Selects the keys, and each of the aggregates under its variable. */
export function groupedBy(keys: string[], patterns: Pattern[], aggregates: Record<string, Expr>): Select {
  const select = selectOf(keys, patterns, { groupBy: keys.map((expr) => ({ expr })) });
  select.projection.push(...Object.entries(aggregates).map(([variable, expr]) => ({ variable, expr })));
  return select;
}

export function callOf(op: string, ...args: Expr[]): Call {
  return { op, args };
}

export function triple(subject: string, predicate: string, object: string): TriplePattern {
  return { kind: 'triple', subject, predicate, object };
}

export function groupOf(patterns: Pattern[]): Block {
  return { kind: 'group', patterns };
}

export function unionOf(branches: Pattern[][]): Pattern {
  return { kind: 'union', patterns: branches.map(groupOf) };
}

export function filterOf(expr: Expr): Filter {
  return { kind: 'filter', expr };
}

export function bindOf(expr: Expr, variable: string): Bind {
  return { kind: 'bind', expr, variable };
}

export function tableOf(variables: string[], rows: Row[]): Table {
  return { kind: 'values', variables, rows };
}

/** What each row of a table gives one of its variables. */
export function columnOf({ variables, rows }: Table, variable: string): Row {
  const at = variables.indexOf(variable);
  return rows.map((row) => row[at]);
}

export function testOf(op: 'exists' | 'notexists', patterns: Pattern[]): Call {
  return { op, args: [], patterns };
}

export function aggregateOf(op: string, arg: Expr): Call {
  return { op, args: [arg], aggregate: { distinct: false } };
}

export function inGraph(patterns: Pattern[], graph: string | undefined): Pattern[] {
  return graph === undefined ? patterns : [{ kind: 'graph', name: graph, patterns }];
}
