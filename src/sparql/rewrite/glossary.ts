// The rewriter's terms. Read this first, and then the lists of passes in rewrite.ts.
//
// An engine knows no GeoSPARQL and no SERVICE, so the rewriter works those parts out and puts their results in the
// query.
//
//   pass    One change to the query, made in place. The head of its file shows a query before and after.
//   group   The patterns between one pair of braces.
//   table   A VALUES block. Most passes replace something by one.
//   probe   A query that a pass asks the engine, to learn the values that some variables may take.
//   narrow  To join a table from the spatial index, so that the engine need not try every geometry.
//   set     Many fields that a condition has found, by their numbers. It takes a table's place where there are columns.
//   call    A call of a GeoSPARQL function.
//   test    An EXISTS or a NOT EXISTS. It is wide if it reads more than a few triples for each solution.
//   pending A relation such as geo:sfTouches, or a SERVICE: a pattern whose solutions are not in the store.
//
// In the examples, ?1 and ?2 are variables that a pass has made, and <g1> is the IRI of a geometry.
import type { Fresh, Pattern, Row, Select } from '../model/query.js';
import type { FieldSets } from '../spatial/field-sets.js';
import type { SpatialIndex } from '../spatial/index.js';

/** What an engine with columns adds to a session. */
export interface ColumnsSession {
  /** The sets that the engine will join. */
  sets: FieldSets;
  /** Whether no graph and no inference gives a field a geometry but its own. */
  hasOnlyOwnGeometries(): Promise<boolean>;
}

/** What a request gives the rewriter: its options, and ways to ask the index and the engine. */
export interface Session {
  index: SpatialIndex;
  columns?: ColumnsSession | undefined;
  /** Whether conditions are narrowed by the index. Otherwise each call is evaluated for every row. */
  useIndex: boolean;
  /** Whether relations such as geo:sfTouches are derived from the geometries. */
  infer: boolean;
  fresh: Fresh;
  /** Whether nothing in the query reads a variable. */
  isUnread(variable: string): boolean;
  /** The dataset's named graphs as terms, if they can be known. */
  graphs(): Promise<string[] | undefined>;
  /** Evaluates a query on the request's dataset. */
  rows(select: Select): Promise<Row[]>;
  /** Evaluates a query at another endpoint. */
  remoteRows(endpoint: string, select: Select): Promise<Row[]>;
  /** Tells `--explain` what was done. */
  note(step: string): void;
}

/** A pass over the whole query. */
export type QueryPass = (query: Select, session: Session) => void | Promise<void>;

/** A pass over one group. */
export type GroupPass = (group: ScopedGroup, rewriter: Rewriter) => void | Promise<void>;

/** What a pass over a group works with: the session, and the way to rewrite the patterns that it holds or makes. */
export interface Rewriter extends Session {
  /** Whether the query has a call or a pending pattern. Probes then evaluate parts of it more than once. */
  readonly probes: boolean;
  /** Whether it has those, and the index may be used for them. */
  readonly narrows: boolean;
  rewriteSelect(select: Select, scope: Scope): Promise<void>;
  rewriteGroup(patterns: Pattern[], scope: Scope): Promise<void>;
}

/** A group on its way through the passes. */
export interface ScopedGroup {
  /** The query's own list, which the passes change. */
  patterns: Pattern[];
  scope: Scope;
  /** The query or subquery, if the group is its WHERE. */
  select?: Select | undefined;
  /** Subqueries that a pass has added to the group, and that have yet to be rewritten. */
  newSubqueries: Set<Pattern>;
}

/** The most rows that the rewriter reads from the engine, or hands to it, in one table. */
export const MAX_TABLE_ROWS = 1_000_000;

/**
 * A pattern that every solution must match, or a filter that it must pass. Leaving any of a group's requirements out
 * can only add solutions, so a few of them give a superset of the values that a variable takes.
 */
export interface Requirement {
  /** Inside the GRAPH that it stands in. */
  pattern: Pattern;
  /** The variables that it always binds, or for a filter those that it reads. */
  variables: string[];
  /** The place in its group of the pattern that holds it, or -1 if it is from outside the group. */
  at: number;
  anchor?: Anchor | undefined;
}

/** A triple pattern such as `?geometry geo:asWKT ?literal`. The index knows all its matches. */
export interface Anchor {
  subject: string;
  literal: string;
  properties: string[];
  /** The name of the GRAPH that it stands in. */
  graph: string | undefined;
}

/** Where a group stands in the query. */
export interface Scope {
  /** The name of the GRAPH that it is in. */
  graph: string | undefined;
  /** The requirements around it. A solution of the group that fails them has no effect on the result. */
  context: Requirement[];
  /** What lets it read the variables around it. In an OPTIONAL its filters can, and in an EXISTS all its expressions. */
  correlation: 'none' | 'optional' | 'exists';
  /** The requirements whose variables those expressions can read. */
  visible: Requirement[];
  /** Patterns that give all the solutions that they read from, or undefined if there are none such. */
  outer: Pattern[] | undefined;
}
