// A ray is a pattern that a field's or a link's own row answers, so that it needs no join.
import { FALSE, sql, TRUE } from '../../../../sql.js';
import { propertiesIn } from '../../../model/paths.js';
import { tableOf } from '../../../model/query.js';
import { TO_GEOMETRY } from '../../../spatial/index.js';
import { isVariable } from '../../../terms.js';
import type { Fact, Node } from '../facts.js';
import type { Quad } from '../small-graphs.js';
import type { Place } from './compiler.js';
import { restriction } from './join.js';
import { bindTerm, factsFor, matchFacts, nodeOf, scanFacts } from './quads.js';
import { type Binding, filtered, newColumns, type Relation, widened } from './relation.js';
import { conditionOn, startScan } from './scan.js';
import { members } from './sets.js';
import { relationOf } from './tables.js';
import { chosen } from './values.js';

export interface Ray {
  /** The node that it is about. */
  node: Node;
  /** The relation with the pattern matched, if that has a row for one of its ends. */
  along(relation: Relation, place: Place): Promise<Relation> | undefined;
  /** Its matches among the rows, from a scan of its own. */
  scan(place: Place): Promise<Relation>;
  /** Its matches in the small graphs, which are about other things than rows. Undefined if there are none. */
  others: (() => Promise<Relation>) | undefined;
}

function rowOf({ bindings }: Relation, term: string): Binding['row'] {
  const binding = bindings.get(term);
  return binding?.certain ? binding.row : undefined;
}

export async function rayOf(quad: Quad, place: Place): Promise<Ray | undefined> {
  if (place.compiler.sets.has(quad.predicate)) return setRay(quad, place);
  return quad.path ? ownerRay(quad, place) : factRay(quad, place);
}

/** Undefined unless each row has at most one match, and the small graphs say nothing of that kind about a row's nodes. */
async function factRay(quad: Quad, { compiler }: Place): Promise<Ray | undefined> {
  const { facts: all, small } = compiler;
  const facts = isVariable(quad.predicate) ? [] : factsFor(quad, all, small);
  const node = facts[0]?.node;
  if (!node || facts.some((fact) => fact.node !== node || fact.items)) return undefined;
  if (new Set(facts.map(({ source }) => source)).size < facts.length) return undefined;
  const isInferred = facts.some(({ graph }) => graph === all.iris.inferred);
  const [graphs, stated] = isInferred ? [small.everywhere(), { ...quad, graph: undefined }] : [small, quad];
  if (await graphs.reachesNodes(stated, 'subject')) return undefined;
  if (facts.some(({ objectNode }) => objectNode) && (await graphs.reachesNodes(stated, 'object'))) return undefined;
  return {
    node,
    along(relation, place) {
      const subject = rowOf(relation, quad.subject);
      const row = subject ?? (facts.every(({ objectNode }) => objectNode) ? rowOf(relation, quad.object) : undefined);
      const fits = (fact: Fact): boolean =>
        (subject ? fact.node : fact.objectNode) === row!.node &&
        row!.scan.sources.some(({ schema }) => schema === fact.source.schema);
      return row && matchFacts(relation, row.scan, facts.filter(fits), quad, place);
    },
    scan: (place) => scanFacts(facts, quad, place),
    others: (await small.hasAny(quad)) ? () => small.matches(quad, compiler) : undefined,
  };
}

/** A scan of all fields, with a term matched by each one's geometry. */
function geometries(term: string, place: Place): Promise<Relation> {
  const [scan, rows] = startScan(place.compiler.facts.collections, place.compiler);
  return bindTerm(rows, term, nodeOf(scan, 'geometry'), place);
}

function setRay(quad: Quad, { compiler }: Place): Ray {
  const { others } = compiler.sets.get(quad.predicate)!;
  const along: Ray['along'] = (relation, place) => {
    const row = rowOf(relation, quad.subject);
    return (
      row &&
      (row.node === 'geometry' ? members(relation, row.scan, quad, place) : Promise.resolve(filtered(relation, FALSE)))
    );
  };
  return {
    node: 'geometry',
    along,
    scan: async (place) => along(await geometries(quad.subject, place), place)!,
    others: others.length > 0 ? () => relationOf(tableOf([quad.subject, quad.object], others), compiler) : undefined,
  };
}

/** For the path by which a relation such as geo:sfWithin goes from a feature to its geometry, or stays at a geometry. */
async function ownerRay(quad: Quad, { compiler }: Place): Promise<Ray | undefined> {
  const { facts, small } = compiler;
  const { subject, object, graph, isOwn, path } = quad;
  const properties = propertiesIn(quad);
  if (
    !isOwn ||
    isVariable(graph) ||
    !isVariable(object) ||
    !properties.every((property) => TO_GEOMETRY.includes(property))
  )
    return undefined;
  if (typeof path !== 'object' || path.op !== '?') return undefined;
  const steps = properties.map((predicate) => ({ ...quad, subject: '?s', predicate, object: '?o', path: undefined }));
  for (const step of steps)
    if ((await small.reachesNodes(step, 'subject')) || (await small.reachesNodes(step, 'object'))) return undefined;
  const sources = new Set(factsFor(steps[0]!, facts, small).map(({ source }) => source.schema));
  const along: Ray['along'] = (given, place) => {
    const [from, to] = [rowOf(given, subject), rowOf(given, object)];
    const { scan, node } = from ?? to ?? {};
    if (!scan) return undefined;
    const fits = from ? node !== 'link' : node === 'geometry';
    const relation = filtered(
      given,
      fits ? conditionOn(scan, (source) => (sources.has(source.schema) ? TRUE : FALSE)) : FALSE,
    );
    if (!fits) return Promise.resolve(relation);
    if (from) return bindTerm(relation, object, nodeOf(scan, 'geometry'), place);
    const columns = newColumns(compiler);
    const isFeature = columns.add(sql`unnest([true, false])`);
    const value = chosen([
      [isFeature, nodeOf(scan, 'field').value],
      [TRUE, nodeOf(scan, 'geometry').value],
    ]);
    const owners = isVariable(subject)
      ? (relation.bindings.get(subject)?.terms ?? place.known.get(subject))
      : [subject];
    const narrowed = filtered(relation, restriction(nodeOf(scan, 'field'), owners, compiler));
    return bindTerm(widened(narrowed, columns), subject, { value, certain: true }, place);
  };
  return {
    node: 'geometry',
    along,
    scan: async (place) => along(await geometries(object, place), place)!,
    others: subject.startsWith(`<${facts.iris.at('id/field/')}`)
      ? undefined
      : () => small.matches(quad, compiler, true),
  };
}
