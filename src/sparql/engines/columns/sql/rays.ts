// A ray is a pattern that the own row of a field, an observation or a link answers, so that it needs no join.
import { FALSE, sql, TRUE } from '../../../../sql.js';
import { propertiesIn } from '../../../model/paths.js';
import { tableOf } from '../../../model/query.js';
import { TO_GEOMETRY } from '../../../spatial/index.js';
import { isVariable } from '../../../terms.js';
import { type Fact, hasTwins, leadsToOwner, type Node, type Source } from '../facts.js';
import type { Place, Quad } from './compiler.js';
import { cultivationsOf } from './cultivations.js';
import { restriction } from './join.js';
import { bindTerm, factsFor, matchFacts, nodeOf, scanFacts } from './quads.js';
import { filtered, NONE, newColumns, widened } from './relation.js';
import { conditionOn, startScan } from './scan.js';
import { members } from './sets.js';
import type { Binding, Relation, Scan } from './solutions.js';
import { relationOf } from './tables.js';
import { chosen } from './values.js';

export interface Ray {
  /** The node that it is about. */
  node: Node;
  /** It repeats the row for each season. */
  repeats?: boolean;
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

/** The same, unless one of the sources has another row for the same field, as another season has. */
function rowIn(sources: Source[], relation: Relation, term: string): Binding['row'] {
  const row = rowOf(relation, term);
  return row?.node === 'field' && hasTwins(row.scan.sources, sources) ? undefined : row;
}

export async function rayOf(quad: Quad, place: Place): Promise<Ray | undefined> {
  if (place.compiler.sets.has(quad.predicate)) return setRay(quad, place);
  if (quad.path) return ownerRay(quad, place);
  const facts = await factsInRow(quad, place);
  if (!facts) return undefined;
  const { compiler } = place;
  const others = (await compiler.small.hasAny(quad)) ? () => compiler.small.matches(quad, compiler) : undefined;
  return { ...(facts[0]!.node ? factRay(quad, facts) : await cultivationRay(quad, facts, place)), others };
}

/** Undefined unless each row has at most one match, and the small graphs say nothing of that kind about a row's nodes. */
async function factsInRow(quad: Quad, { compiler }: Place): Promise<Fact[] | undefined> {
  const { facts: all, small } = compiler;
  const facts = isVariable(quad.predicate) ? [] : factsFor(quad, all, small);
  const kindOf = ({ node, objectNode, items }: Fact): string | undefined =>
    items ? undefined : (node ?? (objectNode && `to ${objectNode}`));
  const kind = facts[0] && kindOf(facts[0]);
  if (!kind || facts.some((fact) => kindOf(fact) !== kind)) return undefined;
  if (new Set(facts.map(({ source }) => source)).size < facts.length) return undefined;
  const isInferred = facts.some(({ graph }) => graph === all.iris.inferred);
  const [graphs, stated] = isInferred ? [small.everywhere(), { ...quad, graph: undefined }] : [small, quad];
  if (await graphs.reachesNodes(stated, 'subject')) return undefined;
  const leadsToNode = facts.some((fact) => fact.objectNode || leadsToOwner(fact));
  if (leadsToNode && (await graphs.reachesNodes(stated, 'object'))) return undefined;
  return facts;
}

function factRay(quad: Quad, facts: Fact[]): Omit<Ray, 'others'> {
  const sources = facts.map(({ source }) => source);
  return {
    node: facts[0]!.node!,
    along(relation, place) {
      const subject = rowIn(sources, relation, quad.subject);
      const row = subject ?? (facts.every(({ objectNode }) => objectNode) ? rowOf(relation, quad.object) : undefined);
      const fits = (fact: Fact): boolean =>
        (subject ? fact.node : fact.objectNode) === row!.node &&
        row!.scan.sources.some(({ key }) => key === fact.source.key);
      return row && matchFacts(relation, row.scan, facts.filter(fits), quad, place);
    },
    scan: (place) => scanFacts(facts, quad, place),
  };
}

/** From a field to its cultivations, or back. It passes over the seasons that the patterns beside it rule out. */
async function cultivationRay(quad: Quad, all: Fact[], place: Place): Promise<Omit<Ray, 'others'>> {
  let facts = all;
  for (const other of place.matched.filter(({ subject, path }) => subject === quad.object && !path)) {
    const about = await factsInRow(other, place);
    if (about?.[0]?.node === 'cultivation')
      facts = facts.filter(({ source }) => about.some((fact) => fact.source === source));
  }
  const collections = [...new Set(facts.map(({ source }) => source.parent!))];
  const outward = (relation: Relation, fields: Scan, at: Place): Promise<Relation> => {
    const own = facts.filter(({ source }) => fields.sources.some(({ key }) => key === source.parent!.key));
    if (own.length === 0) return Promise.resolve(filtered(relation, FALSE));
    const [scan, rows] = cultivationsOf(
      relation,
      fields,
      own.map(({ source }) => source),
      at.compiler,
    );
    return matchFacts(rows, scan, own, quad, at);
  };
  return {
    node: 'field',
    repeats: new Set(facts.map(({ source }) => source.season)).size > 1,
    along(relation, at) {
      const [from, to] = [rowIn(collections, relation, quad.subject), rowOf(relation, quad.object)];
      if (to?.node === 'cultivation') return matchFacts(relation, to.scan, facts, quad, at);
      if (to || (from && from.node !== 'field')) return Promise.resolve(filtered(relation, FALSE));
      return from && outward(relation, from.scan, at);
    },
    async scan(at) {
      if (collections.length === 0) return NONE;
      const [scan, rows] = startScan(collections, at.compiler);
      return outward(rows, scan, at);
    },
  };
}

/** A scan of fields, with a term matched by each one's geometry. */
async function geometries(term: string, sources: Source[], place: Place): Promise<Relation> {
  const [scan, rows] = startScan(sources.length > 0 ? sources : place.compiler.facts.collections, place.compiler);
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
    scan: async (place) => along(await geometries(quad.subject, compiler.facts.collections, place), place)!,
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
  const sources = [...new Set(factsFor(steps[0]!, facts, small).map(({ source }) => source))];
  const along: Ray['along'] = (given, place) => {
    const [from, to] = [rowIn(sources, given, subject), rowOf(given, object)];
    const { scan, node } = from ?? to ?? {};
    if (!scan) return undefined;
    const fits = node === 'geometry' || (from && node === 'field');
    const relation = filtered(
      given,
      fits ? conditionOn(scan, (source) => (sources.some(({ key }) => key === source.key) ? TRUE : FALSE)) : FALSE,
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
    const narrowed = filtered(relation, restriction(nodeOf(scan, 'field'), owners));
    return bindTerm(widened(narrowed, columns), subject, { value, certain: true }, place);
  };
  return {
    node: 'geometry',
    along,
    scan: async (place) => along(await geometries(object, sources, place), place)!,
    others: subject.startsWith(`<${facts.iris.at('id/field/')}`)
      ? undefined
      : () => small.matches(quad, compiler, true),
  };
}
