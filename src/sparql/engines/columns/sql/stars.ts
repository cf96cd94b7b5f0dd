// Patterns about one field or link are columns of one row, so they need no join.
//
//   ?f fg:cropName ?crop ; geo:hasMetricArea ?m2
//   SELECT c0, c6, c2 FROM rows WHERE c6 IS NOT NULL

import { inScope } from '../../../model/walk.js';
import { isVariable } from '../../../terms.js';
import type { Node } from '../facts.js';
import { joinAnyPredicate } from './any-predicate.js';
import type { Place, Quad } from './compiler.js';
import { join } from './join.js';
import { staysInSmallGraphs } from './paths.js';
import { factsFor } from './quads.js';
import { type Ray, rayOf } from './rays.js';
import { isEmpty, NONE, UNIT, union } from './relation.js';
import type { Relation } from './solutions.js';

/** A star starts at the node from which its row gives most: an observation's has its field's too. */
const RANKS: Record<Node, number> = { observation: 0, field: 1, link: 1, geometry: 2, cultivation: 2 };

/** Matches the rays that the relation's rows answer, and takes them off the list. */
export async function alongRays(start: Relation, rays: Ray[], place: Place, mayRepeat = true): Promise<Relation> {
  let relation = start;
  for (let at = 0; at < rays.length; at++) {
    const longer = (mayRepeat || !rays[at]!.repeats) && rays[at]!.along(relation, place);
    if (!longer) continue;
    relation = await longer;
    rays.splice(at, 1);
    at = -1;
  }
  return relation;
}

/** Matches some of the rays, which share a row, and takes them off the list. */
async function nextStar(rays: Ray[], place: Place): Promise<Relation> {
  const rank = ({ others, node }: Ray): number => (others ? 3 : 0) + RANKS[node];
  const all = [...rays.sort((a, b) => rank(a) - rank(b))];
  // What the star is joined to may choose among the seasons, which DuckDB sees only outside the star's own SELECT.
  const star = await alongRays(await rays.shift()!.scan(place), rays, place, false);
  const taken = all.filter((ray) => !rays.includes(ray));
  if (!taken.every(({ others }) => others)) return star;
  // A region has a geometry too. No ray links a row's node with anything else, so the two kinds stay apart.
  let rest = UNIT;
  for (const { others } of taken) if (!isEmpty(rest)) rest = await join(rest, await others!(), place.compiler);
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
  const subjects = new Set(quads.filter((quad) => !rest.includes(quad)).map(({ subject }) => subject));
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
  // The labels of three crops would make a product, so those that narrow no scan wait for the rows that join them.
  const waiting: Quad[] = [];
  for (const quad of rest.filter(isSmall)) {
    const isJoined = (name: string): boolean => relation.bindings.has(name) || subjects.has(name);
    if (relation.bindings.size === 0 || inScope([quad]).some(isJoined)) await add((at) => other(quad, at));
    else waiting.push(quad);
  }
  while (rays.length > 0 && !isEmpty(relation)) await add((at) => nextStar(rays, at));
  for (const quad of waiting) await add((at) => other(quad, at));
  for (const quad of rest.filter((quad) => !isSmall(quad))) {
    if (isVariable(quad.predicate) && !isEmpty(relation))
      relation = await joinAnyPredicate(relation, quad, knowing(relation, place));
    else await add((at) => other(quad, at));
  }
  return isEmpty(relation) ? NONE : relation;
}

/** The place of what is joined to a relation. */
export function knowing({ bindings }: Relation, place: Place): Place {
  const known = [...bindings].flatMap(([variable, { certain, terms }]) =>
    certain && terms ? [[variable, terms] as const] : [],
  );
  return { ...place, known: new Map([...place.known, ...known]) };
}
