// One triple pattern. It matches facts, which are read from the columns, and triples of the small graphs.
import { all, FALSE, sql, TRUE } from '../../../../sql.js';
import { inScope } from '../../../model/walk.js';
import { isVariable } from '../../../terms.js';
import { type Fact, type Facts, leadsToOwner, type Node, type Source } from '../facts.js';
import type { Place, Quad, SmallGraphs } from './compiler.js';
import { compatible, merged, minus, restriction } from './join.js';
import { liftedFor } from './lifted.js';
import { filtered, isEmpty, only, selectFrom, union, withBinding } from './relation.js';
import { conditionOn, ownersOf, startScan } from './scan.js';
import { mayShareShapes, withShapesRead } from './shapes.js';
import type { Binding, Relation, Scan } from './solutions.js';
import { relationOf } from './tables.js';
import { cellIn, constantIri, constantOf, isBound, same, type Value } from './values.js';

function mayBe(term: string, value: Value): boolean {
  if (isVariable(term)) return true;
  const constant = [constantOf(cellIn(term))];
  return same(value, constant) !== FALSE || mayShareShapes(value, constant);
}

/** The facts that may match. */
export function factsFor(quad: Quad, facts: Facts, { dataset }: Pick<SmallGraphs, 'dataset'>): Fact[] {
  const { subject, predicate, object, graph } = quad;
  const graphs = graph === undefined ? dataset?.defaultGraphs : dataset?.namedGraphs;
  return (isVariable(predicate) ? facts.all : (facts.byPredicate.get(predicate.slice(1, -1)) ?? [])).filter(
    (fact) =>
      (graphs?.includes(fact.graph) ?? true) &&
      // `compileGraph` takes each season by itself.
      (graph === undefined || (isVariable(graph) ? !fact.source.fields?.isSeason : graph === `<${fact.graph}>`)) &&
      mayBe(subject, fact.subject) &&
      mayBe(object, fact.object),
  );
}

/** Matches a term of a pattern with a value that each of the rows has. */
export async function bindTerm(relation: Relation, term: string, binding: Binding, place: Place): Promise<Relation> {
  const { compiler } = place;
  const isOpen = isVariable(term);
  const earlier = isOpen
    ? relation.bindings.get(term)
    : { value: [constantOf(cellIn(term))], certain: true, terms: [term] };
  const narrowed = filtered(relation, restriction(binding, earlier?.terms ?? place.known.get(term)));
  if (!earlier) return withBinding(narrowed, term, binding);
  if (mayShareShapes(earlier.value, binding.value)) {
    const [own, other] = [compiler.fresh(), isOpen ? term : compiler.fresh()];
    const read = await withShapesRead(
      withBinding(withBinding(narrowed, own, binding), other, earlier),
      [own, other],
      compiler,
    );
    return bindTerm(read, term, read.bindings.get(own)!, place);
  }
  const isSameNode =
    earlier.certain && earlier.row && earlier.row.scan === binding.row?.scan && earlier.row.node === binding.row.node;
  const matched = filtered(narrowed, isSameNode ? TRUE : compatible(earlier, binding));
  return isOpen ? withBinding(matched, term, merged(earlier, binding)) : matched;
}

export function nodeOf(scan: Scan, node: Node): Binding {
  return { value: scan.read(({ nodes }) => nodes[node]!), certain: true, row: { scan, node } };
}

/** Matches a pattern with the rows of a scan, by at most one fact for each of its sources. */
export async function matchFacts(
  relation: Relation,
  scan: Scan,
  facts: Fact[],
  quad: Quad,
  place: Place,
): Promise<Relation> {
  const [first] = facts;
  if (!first) return filtered(relation, FALSE);
  const factIn = new Map(facts.map((fact) => [fact.source.key, fact]));
  const read = (part: (fact: Fact) => Value): Value =>
    scan.read((source) => (factIn.has(source.key) ? part(factIn.get(source.key)!) : []));
  const stated = conditionOn(scan, (source) => {
    const fact = factIn.get(source.key);
    return fact ? all([fact.condition, isBound(fact.object)]) : FALSE;
  });
  const nodeIn = (node: (fact: Fact) => Node | undefined, part: (fact: Fact) => Value): Binding => {
    const shared = facts.every((fact) => node(fact) === node(first)) ? node(first) : undefined;
    return shared ? nodeOf(scan, shared) : { value: read(part), certain: true };
  };
  const isToOwner = facts.length === scan.sources.length && facts.every(leadsToOwner);
  const object = isToOwner
    ? nodeOf(ownersOf(scan), 'field')
    : nodeIn(
        (fact) => fact.objectNode,
        (fact) => fact.object,
      );
  // A field has a shape in each season.
  const isSeasonal = scan.sources.some(({ fields }) => fields?.isSeason);
  const isOwner = ({ row, certain }: Binding): boolean =>
    certain && row?.scan === scan && !(isSeasonal && row.node === 'field');
  const owners = [quad.subject, ...[...relation.bindings].flatMap(([name, binding]) => (isOwner(binding) ? name : []))];
  const fragments = [...new Set(facts.map(({ source }) => source.fragment))];
  const value = object.value.map((variant) => ({ ...variant, owners, always: object.value.length === 1 }));
  const fields = isVariable(quad.subject)
    ? (relation.bindings.get(quad.subject)?.terms ?? place.known.get(quad.subject))
    : [quad.subject];
  const places: [string | undefined, () => Binding][] = [
    [
      quad.subject,
      () =>
        scan.parent && !first.node
          ? nodeOf(scan.parent, 'field')
          : nodeIn(
              (fact) => fact.node,
              (fact) => fact.subject,
            ),
    ],
    [quad.predicate, () => ({ value: read((fact) => constantIri(fact.predicate)), certain: true })],
    [
      quad.object,
      () => ({
        ...object,
        value,
        columnOf: facts.some(({ items }) => items) ? undefined : scan,
        terms: isToOwner
          ? undefined
          : object.row && fields?.flatMap((term) => fragments.map((name) => `${term.slice(0, -1)}#${name}>`)),
      }),
    ],
    [quad.graph, () => ({ value: read((fact) => constantIri(fact.graph)), certain: true })],
  ];
  let matched = filtered(relation, stated);
  for (const [at, [term, binding]] of places.entries()) {
    // A constant predicate or graph has chosen the facts already.
    if (term !== undefined && (at % 2 === 0 || isVariable(term)))
      matched = await bindTerm(matched, term, binding(), place);
  }
  return matched;
}

/** The facts in groups that one scan can read: with one predicate and subject, and a source only once. */
export function layersOf(facts: Fact[]): Fact[][] {
  const layers = new Map<string, Fact[]>();
  const counts = new Map<Source, Map<string, number>>();
  for (const fact of facts) {
    const own = counts.get(fact.source) ?? counts.set(fact.source, new Map()).get(fact.source)!;
    const kind = `${fact.predicate} ${fact.node} ${fact.graph.endsWith('/inferred')}`;
    const key = `${kind} ${own.set(kind, (own.get(kind) ?? 0) + 1).get(kind)}`;
    (layers.get(key) ?? layers.set(key, []).get(key)!).push(fact);
  }
  return [...layers.values()];
}

/** A fact about the items of a list, as one about the rows of a source that has a row for each item. */
function itemised(fact: Fact): Fact {
  const { source, items } = fact;
  return items
    ? { ...fact, source: { ...source, rows: sql`(SELECT *, unnest(${items}) AS item FROM ${source.rows})` } }
    : fact;
}

export async function scanFacts(facts: Fact[], quad: Quad, place: Place): Promise<Relation> {
  const readable = facts.map(itemised);
  const [scan, rows] = startScan(
    readable.map(({ source }) => source),
    place.compiler,
  );
  return matchFacts(rows, scan, readable, quad, place);
}

/** All that a pattern matches, but by the facts that are `settled`. */
export async function matchQuad(quad: Quad, place: Place, settled: Fact[] = []): Promise<Relation> {
  const { compiler } = place;
  const { facts, small } = compiler;
  const branches = [await small.matches(quad, compiler)];
  const matching = factsFor(quad, facts, small).filter((fact) => !settled.includes(fact));
  const [lifted, left = matching] = (settled.length === 0 && liftedFor(quad, matching, place)) || [];
  if (lifted) branches.push(await matchTable(await relationOf(lifted, compiler), quad, place));
  for (const layer of layersOf(left)) {
    const matches = await scanFacts(layer, quad, place);
    branches.push(layer[0]!.graph === facts.iris.inferred ? await unstated(matches, layer[0]!, quad, place) : matches);
  }
  return union(branches, compiler);
}

/** `table` has a subject, a predicate, an object and a graph. */
async function matchTable(
  table: Relation,
  { subject, predicate, object, graph }: Quad,
  place: Place,
): Promise<Relation> {
  const terms = [subject, predicate, object, graph];
  let matched = only(table, []);
  for (const [i, binding] of [...table.bindings.values()].entries())
    if (terms[i] !== undefined) matched = await bindTerm(matched, terms[i], binding, place);
  return matched;
}

/** An inference is left out if a publisher's own graph states it, and one from a link if a field's column gives it too. */
async function unstated(
  inferred: Relation,
  { predicate, node, graph }: Fact,
  quad: Quad,
  place: Place,
): Promise<Relation> {
  const { compiler } = place;
  const [small, anywhere] = [compiler.small.everywhere(), { ...quad, predicate: `<${predicate}>`, graph: undefined }];
  const others = (await small.reachesNodes(anywhere, 'subject')) ? [await small.matches(anywhere, compiler)] : [];
  const twins = node
    ? []
    : factsFor(anywhere, compiler.facts, small).filter((fact) => fact.node === 'field' && fact.graph === graph);
  for (const layer of layersOf(twins)) others.push(await scanFacts(layer, anywhere, place));
  const known = union(others, compiler);
  if (inScope([anywhere]).length > 0) return minus(inferred, known, compiler);
  return isEmpty(known) ? inferred : filtered(inferred, sql`NOT EXISTS (${selectFrom(known, [])})`);
}
