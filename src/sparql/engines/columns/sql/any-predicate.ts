// A pattern with a variable for its predicate matches some twenty facts for each field. Joining all those to the
// solutions so far would take seconds, so it is matched only for the subjects that they have.
import { sql } from '../../../../sql.js';
import { hasTwins } from '../facts.js';
import type { Place, Quad } from './compiler.js';
import { join } from './join.js';
import { factsFor, layersOf, matchFacts, matchQuad } from './quads.js';
import { selectFrom, union } from './relation.js';
import { hasShape } from './shapes.js';
import type { Relation } from './solutions.js';
import { outputsOf, rowsFrom, termsFrom } from './tables.js';

/** The subjects are looked up if there are at most so many solutions. */
const MAX_LOOKED_UP = 2000;

export async function joinAnyPredicate(relation: Relation, quad: Quad, place: Place): Promise<Relation> {
  const { compiler } = place;
  const { value = [], certain, row } = relation.bindings.get(quad.subject) ?? {};
  if (!certain || relation.unsteady || hasShape(value) || place.known.has(quad.subject))
    return join(relation, await matchQuad(quad, place), compiler);
  const first = await rowsFrom(
    termsFrom(selectFrom(relation, outputsOf([value]), sql` LIMIT ${MAX_LOOKED_UP + 1}`), [value], compiler),
  );
  if (first.length <= MAX_LOOKED_UP) {
    const known = new Map(place.known).set(quad.subject, [...new Set(first.map(([term]) => term!))]);
    return join(relation, await matchQuad(quad, { ...place, known }), compiler);
  }
  const facts = factsFor(quad, compiler.facts, compiler.small);
  const sources = facts.map(({ source }) => source);
  if (row?.scan.name !== relation.from || hasTwins(row.scan.sources, sources))
    return join(relation, await matchQuad(quad, place), compiler);
  // The solutions are the rows of one scan, so each column is read from those.
  const { iris } = compiler.facts;
  const others = facts.filter(
    ({ node, source }) =>
      node !== undefined && (node !== row.node || !row.scan.sources.some(({ key }) => key === source.key)),
  );
  const own = facts.filter(
    (fact) => fact.node && !others.includes(fact) && !fact.items && fact.graph !== iris.inferred,
  );
  const branches = [await join(relation, await matchQuad(quad, place, [...own, ...others]), compiler)];
  for (const layer of layersOf(own)) branches.push(await matchFacts(relation, row.scan, layer, quad, place));
  return union(branches, compiler);
}
