// The triples of the large graphs, as data about the files of columns. A fact stands for one triple in each row.
import { type Layout, slotName } from '../../../columns/table.js';
import { decodeSegment, type Iris } from '../../../rdf/iris.js';
import type { Lift } from '../../../rdf/lift/fields.js';
import { type Sql, sql, sqlText } from '../../../sql.js';
import type { Layer } from '../../spatial/layers.js';
import type { Value } from './sql/values.js';

/** What a row is about. */
export type Node = 'field' | 'geometry' | 'cultivation' | 'observation' | 'link';

/** A file of columns, as DuckDB has attached it. */
export interface Attached {
  schema: Sql;
  layout: Layout;
}

export interface Source {
  /** Tells it from the others. Several may read one file. */
  key: string;
  rows: Sql;
  /** A table with as many rows, in the same order. It has their numbers in `m`, and its slots in `besideName`. */
  beside?: Sql | undefined;
  /** The IRI of each node of a row. */
  nodes: Partial<Record<Node, Value>>;
  /** What the IRI of its geometry or cultivation has after the field's, without the #. */
  fragment?: string;
  /** For a collection or a whole season. */
  fields?: (Layer & { lift: Lift }) | undefined;
  /** For the cultivations of one season: the source of their fields, whose rows it shares, and the year. */
  parent?: Source;
  season?: number;
  /** For observations: the source of their fields, and the JOIN that repeats its rows. That has their own numbers in `r`. */
  owner?: Source;
  joined?: Sql;
}

export interface Fact {
  source: Source;
  graph: string;
  /** Undefined if the subject may have other rows too, as a field has one for each link. */
  node: Node | undefined;
  subject: Value;
  predicate: string;
  /** If `items` names a column of lists, this is in terms of `item`. */
  object: Value;
  items?: Sql | undefined;
  /** If the object is a node of the row. */
  objectNode?: Node | undefined;
  condition: Sql;
}

export interface Facts {
  iris: Iris;
  all: Fact[];
  byPredicate: Map<string, Fact[]>;
  /** The sources of fields. */
  collections: Source[];
}

export function indexed(iris: Iris, all: Fact[]): Facts {
  const byPredicate = new Map<string, Fact[]>();
  for (const fact of all)
    (byPredicate.get(fact.predicate) ?? byPredicate.set(fact.predicate, []).get(fact.predicate)!).push(fact);
  return {
    iris,
    all,
    byPredicate,
    collections: [...new Set(all.flatMap(({ source }) => (source.fields ? source : [])))],
  };
}

export function besideName(at: number): Sql {
  return sql`t${at}`;
}

export function readsBeside(value: Sql): boolean {
  return /\bt\d+\b/.test(value);
}

export function partOf({ slots, rows }: Layout, part: number, prefix = '', name = slotName): Value {
  return slots.flatMap((slot, at) =>
    slot.part === part && !slot.isList
      ? {
          kind: slot.kind,
          sql: name(at),
          prefix: slot.kind === 'iri' ? prefix : '',
          regular: slot.regular,
          always: slot.rows === rows,
        }
      : [],
  );
}

/** The IRIs with a fragment. */
export function withFragment(iris: Value, fragment: string): Value {
  return iris.map((variant) => ({ ...variant, sql: sql`(${variant.sql} || ${sqlText(`#${fragment}`)})` }));
}

export function numberIn({ fields }: Source): Sql {
  return fields!.offset > 0 ? sql`(n::BIGINT + ${fields!.offset})` : sql`n::BIGINT`;
}

/** Whether it leads from an observation to its field, whose row is the same. */
export function leadsToOwner({ source, object }: Fact): boolean {
  return object === source.owner?.nodes.field;
}

/** The rows of a source that these terms may be nodes of. Undefined if the source cannot tell. */
export function rowsOf(source: Source, terms: string[]): number[] | undefined {
  const { fields, nodes } = source.parent ?? source.owner ?? source;
  if (!fields) return undefined;
  const start = `<${(source.nodes.observation ?? nodes.field)![0]!.prefix}`;
  const ids = terms
    .filter((term) => term.startsWith(start))
    // An observation has its date before the id.
    .map((term) => term.slice(start.length).replace(/^.*\/|(#.*)?>$/g, ''));
  return fields.release.numbersOf(ids.map(decodeSegment));
}

/** Whether a field may have one row in the first sources and another in the second, as it has in two seasons. */
export function hasTwins(some: Source[], others: Source[]): boolean {
  const seasonal = (sources: Source[]): Source[] => sources.filter(({ fields }) => fields?.isSeason);
  const isTwin = (season: Source, { key, fields }: Source): boolean =>
    key !== season.key && fields?.slug === season.fields!.slug;
  const meet = (left: Source[], right: Source[]): boolean =>
    seasonal(left).some((season) => right.some((other) => isTwin(season, other.parent ?? other)));
  return meet(some, others) || meet(others, some);
}
