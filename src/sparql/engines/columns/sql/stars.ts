// Patterns about one field or link are columns of one row, so they need no join.
//
//   ?f fg:cropName ?crop ; geo:hasMetricArea ?m2
//   SELECT c0, c6, c2 FROM rows WHERE c6 IS NOT NULL
import { isVariable } from '../../../terms.js';
import type { Fact } from '../facts.js';
import type { Quad } from '../small-graphs.js';
import type { Place } from './compiler.js';
import { join } from './join.js';
import { staysInSmallGraphs } from './paths.js';
import { factsFor, matchFacts, scanFacts } from './quads.js';
import { isEmpty, NONE, type Relation, UNIT, union } from './relation.js';

/** A pattern of which a node's own row has all that is said about that node. */
export interface Ray {
  quad: Quad;
  facts: Fact[];
  /** The small graphs have matches too, which are about other things. */
  hasOthers: boolean;
}

export async function rayOf(quad: Quad, { compiler: { facts: all, small } }: Place): Promise<Ray | undefined> {
  const facts = quad.path || isVariable(quad.predicate) ? [] : factsFor(quad, all, small);
  const [first] = facts;
  const isSingle = first?.node && facts.every(({ node, items }) => node === first.node && !items);
  if (!isSingle || new Set(facts.map(({ source }) => source)).size < facts.length) return undefined;
  const isInferred = facts.some(({ graph }) => graph === all.iris.inferred);
  const graphs = isInferred ? small.everywhere() : small;
  const stated = isInferred ? { ...quad, graph: undefined } : quad;
  const leadsToNode = facts.some(({ objectNode }) => objectNode);
  if ((await graphs.reachesNodes(stated, 'subject')) || (leadsToNode && (await graphs.reachesNodes(stated, 'object'))))
    return undefined;
  return { quad, facts, hasOthers: await small.hasAny(quad) };
}

/** The relation with the ray matched, if one of its ends is a node of a row that the relation has. */
export function alongRay(relation: Relation, { quad, facts }: Ray, place: Place): Promise<Relation> | undefined {
  const [subject, object] = [quad.subject, quad.object].map((term) => {
    const binding = relation.bindings.get(term);
    return binding?.certain ? binding.row : undefined;
  });
  const row = subject ?? (facts.every(({ objectNode }) => objectNode) ? object : undefined);
  if (!row) return undefined;
  const fits = (fact: Fact): boolean =>
    (subject ? fact.node : fact.objectNode) === row.node && row.scan.sources.includes(fact.source);
  return matchFacts(relation, row.scan, facts.filter(fits), quad, place);
}

/** Matches the rays that the relation's rows answer, and takes them off the list. */
export async function alongRays(start: Relation, rays: Ray[], place: Place): Promise<Relation> {
  let relation = start;
  for (let at = 0; at < rays.length; at++) {
    const longer = alongRay(relation, rays[at]!, place);
    if (!longer) continue;
    relation = await longer;
    rays.splice(at, 1);
    at = -1;
  }
  return relation;
}

/** Matches some of the rays, which share a row, and takes them off the list. */
export async function nextStar(rays: Ray[], place: Place): Promise<Relation> {
  const { small } = place.compiler;
  const rank = ({ hasOthers, facts }: Ray): number => 2 * Number(hasOthers) + Number(facts[0]!.node === 'geometry');
  const [first, ...others] = rays.sort((a, b) => rank(a) - rank(b));
  rays.shift();
  const star = await alongRays(await scanFacts(first!.facts, first!.quad, place), rays, place);
  if (!first!.hasOthers) return star;
  // A region has a geometry and an area too. No ray links a node with anything else, so the two kinds stay apart.
  const taken = [first!, ...others.filter((ray) => !rays.includes(ray))];
  let rest = UNIT;
  for (const { quad } of taken)
    if (!isEmpty(rest)) rest = await join(rest, await small.matches(quad, place.compiler), place.compiler);
  return union([star, rest], place.compiler);
}

/** Joins patterns to a relation, each star as one scan. `other` matches those that are no rays. */
export async function joinQuads(
  start: Relation,
  quads: Quad[],
  place: Place,
  other: (quad: Quad, place: Place) => Promise<Relation>,
): Promise<Relation> {
  const { compiler } = place;
  const [rays, rest]: [Ray[], Quad[]] = [[], []];
  for (const quad of quads) {
    const ray = await rayOf(quad, place);
    if (ray) rays.push(ray);
    else rest.push(quad);
  }
  let relation = await alongRays(start, rays, place);
  const add = async (match: (at: Place) => Promise<Relation>): Promise<void> => {
    if (isEmpty(relation)) return;
    relation = await alongRays(await join(relation, await match(knowing(relation, place)), compiler), rays, place);
  };
  // What is said of one thing, or only in the small graphs, has few values, which may spare the scans most rows.
  const isSmall = (quad: Quad): boolean =>
    !isVariable(quad.subject) ||
    (quad.path
      ? staysInSmallGraphs(quad, compiler.facts)
      : factsFor(quad, compiler.facts, compiler.small).length === 0);
  for (const quad of rest.filter(isSmall)) await add((at) => other(quad, at));
  while (rays.length > 0 && !isEmpty(relation)) await add((at) => nextStar(rays, at));
  for (const quad of rest.filter((quad) => !isSmall(quad))) await add((at) => other(quad, at));
  return isEmpty(relation) ? NONE : relation;
}

/** The place of what is joined to a relation. */
export function knowing({ bindings }: Relation, place: Place): Place {
  const known = [...bindings].flatMap(([variable, { certain, terms }]) =>
    certain && terms ? [[variable, terms] as const] : [],
  );
  return { ...place, known: new Map([...place.known, ...known]) };
}
