// The triples of the large graphs, as data about the files of columns. A fact stands for one triple in each row.
import { LINK_PARTS } from '../../../columns/links.js';
import { type Layout, slotName } from '../../../columns/table.js';
import { decodeSegment, type Iris } from '../../../rdf/iris.js';
import { createLift, type Lift } from '../../../rdf/lift.js';
import { LINK_PREDICATES } from '../../../rdf/links.js';
import { a } from '../../../rdf/namespaces.js';
import { rulesFor } from '../../../rdf/rules.js';
import { all, FALSE, holds, not, type Sql, sql, sqlText, TRUE } from '../../../sql.js';
import type { Collection } from '../../../store/folder.js';
import type { LinkKind, LinksetEntry } from '../../../store/format.js';
import type { Release } from '../../../store/release.js';
import type { StorePlan } from '../../plan.js';
import { chosen, constantIri, same, type Value } from './sql/values.js';

/** What a row is about. */
export type Node = 'field' | 'geometry' | 'link';

/** A file of columns, as DuckDB has attached it. */
export interface Attached {
  schema: Sql;
  layout: Layout;
}

export interface Source {
  schema: Sql;
  rows: Sql;
  /** The IRI of each node of a row. */
  nodes: Partial<Record<Node, Value>>;
  /** For a collection. With `offset`, a field's number differs from those of all other collections. */
  fields?: { release: Release; offset: number; lift: Lift } | undefined;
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
  collections: Source[];
  /** The rows of a source that these terms are nodes of. Undefined if the source cannot tell. */
  rowsOf(source: Source, terms: string[]): number[] | undefined;
}

export function linksetSlug({ from, to }: LinksetEntry): string {
  return `${from.slug}.${to.slug}`;
}

/** `attached` has a file for the slug of each collection and linkset. */
export function factsOf(
  iris: Iris,
  collections: Map<string, Collection>,
  plan: StorePlan,
  attached: Map<string, Attached>,
): Facts {
  let offset = 0;
  const stated = [...collections.values()].map(({ slug, release }) => {
    offset += release.info.fields;
    const lift = createLift(iris, slug, release.info.columns);
    return fieldFacts(iris, slug, { release, offset: offset - release.info.fields, lift }, attached.get(slug)!);
  });
  const links = plan.linksets.map((entry) => linkFacts(iris, entry, attached.get(linksetSlug(entry))!));
  const facts = [...stated, ...links].flatMap((own) => withoutRepeats([...own, ...inferredFrom(own, iris, plan)]));
  const byPredicate = new Map<string, Fact[]>();
  for (const fact of facts)
    (byPredicate.get(fact.predicate) ?? byPredicate.set(fact.predicate, []).get(fact.predicate)!).push(fact);
  return {
    iris,
    all: facts,
    byPredicate,
    collections: stated.map(([fact]) => fact!.source),
    rowsOf({ fields, nodes }, terms) {
      if (!fields) return undefined;
      const start = `<${nodes.field![0]!.prefix}`;
      const ids = terms
        .filter((term) => term.startsWith(start))
        .map((term) => term.slice(start.length).replace(/(#geometry)?>$/, ''));
      return fields.release.numbersOf(ids.map(decodeSegment));
    },
  };
}

function partOf({ slots, rows }: Layout, part: number, prefix = ''): Value {
  return slots.flatMap((slot, at) =>
    slot.part === part && !slot.isList
      ? {
          kind: slot.kind,
          sql: slotName(at),
          prefix: slot.kind === 'iri' ? prefix : '',
          regular: slot.regular,
          always: slot.rows === rows,
        }
      : [],
  );
}

function fieldFacts(
  iris: Iris,
  slug: string,
  fields: NonNullable<Source['fields']>,
  { schema, layout }: Attached,
): Fact[] {
  const field = partOf(layout, 0, iris.field(slug, ''));
  const geometry = field.map((variant) => ({ ...variant, sql: sql`(${variant.sql} || '#geometry')` }));
  const source: Source = { schema, rows: sql`${schema}.rows`, nodes: { field, geometry }, fields };
  return rulesFor(iris, slug, fields.release.info.columns).flatMap((rule, i): Fact[] => {
    const { subject: node, predicate } = rule;
    const fact = {
      source,
      graph: iris.collection(slug),
      node,
      subject: source.nodes[node]!,
      predicate,
      condition: TRUE,
    };
    if (rule.from === 'constant') return [{ ...fact, object: constantIri(rule.object) }];
    if (rule.from === 'geometry') return [{ ...fact, object: geometry, objectNode: 'geometry' }];
    if (rule.from !== 'value') return [{ ...fact, object: [{ kind: 'shape', sql: numberIn(source), always: true }] }];
    const lists = layout.slots.flatMap(({ part, isList, kind, regular }, at): Fact[] => {
      const item = { kind, sql: sql`item`, prefix: kind === 'iri' ? rule.prefix : '', regular, always: true };
      return part === i + 1 && isList ? [{ ...fact, object: [item], items: slotName(at) }] : [];
    });
    const object = partOf(layout, i + 1, rule.prefix);
    return object.length > 0 ? [{ ...fact, object }] : lists;
  });
}

export function numberIn({ fields }: Source): Sql {
  return fields!.offset > 0 ? sql`(n::BIGINT + ${fields!.offset})` : sql`n::BIGINT`;
}

function linkFacts(iris: Iris, entry: LinksetEntry, { schema, layout }: Attached): Fact[] {
  const part = (name: (typeof LINK_PARTS)[number], prefix?: string): Value =>
    partOf(layout, LINK_PARTS.indexOf(name), prefix);
  const slug = linksetSlug(entry);
  const link = part('key', iris.link(slug, ''));
  const [from, to] = [part('source', iris.field(entry.from.slug, '')), part('target', iris.field(entry.to.slug, ''))];
  const source: Source = { schema, rows: sql`${schema}.rows`, nodes: { link } };
  const fact = { source, graph: iris.linkset(slug), condition: TRUE };
  const kinds = (Object.keys(entry.counts) as LinkKind[])
    .filter((kind) => entry.counts[kind] > 0)
    .map((kind) => ({
      condition: sql`${part('kind')[0]!.sql} = ${sqlText(kind)}`,
      predicate: iris.fg(LINK_PREDICATES[kind]),
    }));
  const described: [string, Value][] = [
    [a, constantIri(iris.fg('Match'))],
    [iris.fg('source'), from],
    [iris.fg('relation'), chosen(kinds.map(({ condition, predicate }) => [condition, constantIri(predicate)]))],
    [iris.fg('target'), to],
    [iris.fg('sourceShare'), part('sourceShare')],
    [iris.fg('targetShare'), part('targetShare')],
  ];
  return [
    ...described.map(([predicate, object]): Fact => ({ ...fact, node: 'link', subject: link, predicate, object })),
    ...kinds.map((kind): Fact => ({ ...fact, ...kind, node: undefined, subject: from, object: to })),
  ];
}

/** What `inferrer` gives for each row. */
function inferredFrom(facts: Fact[], { inferred: graph }: Iris, { ancestry }: StorePlan): Fact[] {
  return facts.flatMap((fact) => {
    const wider = (ancestry.properties.get(`<${fact.predicate}>`) ?? []).map((term) => term.slice(1, -1));
    const classes = fact.predicate === a || wider.includes(a) ? [...ancestry.classes] : [];
    const types = classes.flatMap(([narrow, broad]) => {
      const condition = all([fact.condition, same(fact.object, constantIri(narrow.slice(1, -1)))]);
      const typed = { ...fact, graph, predicate: a, objectNode: undefined, condition };
      return condition === FALSE ? [] : broad.map((type) => ({ ...typed, object: constantIri(type.slice(1, -1)) }));
    });
    return [...wider.map((predicate) => ({ ...fact, graph, predicate })), ...types];
  });
}

/** Two columns may give one triple, which the store has once. So each fact leaves out what an earlier one gives. */
function withoutRepeats(facts: Fact[]): Fact[] {
  return facts.flatMap((fact, at) => {
    const repeats = facts.slice(0, at).flatMap((earlier) => {
      if (earlier.predicate !== fact.predicate || earlier.subject !== fact.subject) return [];
      const asOther = (value: Sql): Sql =>
        earlier.items ? (value.replaceAll(/\bitem\b(?=([^']*'[^']*')*[^']*$)/g, 'other') as Sql) : value;
      const object = earlier.object.map((variant) => ({ ...variant, sql: asOther(variant.sql) }));
      const repeated = all([asOther(earlier.condition), same(object, fact.object)]);
      return earlier.items && repeated !== FALSE
        ? sql`len(list_filter(${earlier.items}, lambda other: ${repeated})) > 0`
        : repeated;
    });
    const condition = all([fact.condition, ...repeats.map((repeated) => not(holds(repeated)))]);
    return condition === FALSE ? [] : { ...fact, condition };
  });
}
