// How much of the large graphs a query reads, which decides who answers it.
import { propertiesIn } from '../../model/paths.js';
import type { Pattern, Select, TriplePattern } from '../../model/query.js';
import { certainIn, patternsIn } from '../../model/walk.js';
import type { Dataset } from '../../request.js';
import { holdsSet, SET_PROPERTY } from '../../spatial/field-sets.js';
import { TO_GEOMETRY } from '../../spatial/index.js';
import { isVariable } from '../../terms.js';
import type { Facts } from './facts.js';
import { quadOf } from './small-graphs.js';
import { staysInSmallGraphs } from './sql/paths.js';
import { factsFor } from './sql/quads.js';

/** `few`: it starts from some named fields and keeps to them. `sets`: it has a pattern that only the columns know. */
export type Reach = 'nothing' | 'few' | 'many' | 'sets';

/** With more rows than this in a table, a scan is quicker than looking each up. */
const FEW = 2000;

export function readsLargeGraphs(pattern: Pattern, facts: Facts, dataset: Dataset | undefined): boolean {
  // The small graphs' store does not know the names of the others.
  if (pattern.kind === 'graph') return !pattern.patterns.some((inner) => inner.kind === 'triple' && !inner.path);
  if (pattern.kind !== 'triple') return false;
  const quad = quadOf(pattern, undefined);
  if (quad.path) return !staysInSmallGraphs(quad, facts);
  const either = dataset && { ...dataset, defaultGraphs: [...dataset.defaultGraphs, ...dataset.namedGraphs] };
  return pattern.predicate.startsWith(SET_PROPERTY) || factsFor(quad, facts, { dataset: either }).length > 0;
}

export function reachOf(select: Select, facts: Facts, dataset: Dataset | undefined): Reach {
  const all = patternsIn([select]);
  const large = all.filter((pattern) => readsLargeGraphs(pattern, facts, dataset));
  if (large.length === 0) return 'nothing';
  const triples = large.filter((pattern): pattern is TriplePattern => pattern.kind === 'triple');
  if (holdsSet(select)) return 'sets';
  const few = new Set(
    all.flatMap((pattern) => (pattern.kind === 'values' && pattern.rows.length <= FEW ? certainIn(pattern) : [])),
  );
  const isFew = (term: string): boolean => !isVariable(term) || few.has(term);
  for (let known = -1; known < few.size; ) {
    known = few.size;
    for (const pattern of triples) {
      if (isFew(pattern.subject)) few.add(pattern.object);
      if (
        isFew(pattern.object) &&
        propertiesIn(quadOf(pattern, undefined)).every((property) => TO_GEOMETRY.includes(property))
      )
        few.add(pattern.subject);
    }
  }
  return triples.every(({ subject }) => isFew(subject)) ? 'few' : 'many';
}
