// Marks each pattern that has a relation, alone or in a path, as one to be derived from the geometries.
//
//     ?f geo:sfTouches+ ?other ; fg:crop ?c
//     ?f geo:sfTouches+ ?other ; fg:crop ?c    # The text is the same, and the first pattern is now pending.
import { RELATION_PROPERTIES } from '../../functions/topology.js';
import { propertiesIn } from '../../model/paths.js';
import type { Select, TriplePattern } from '../../model/query.js';
import { patternsIn } from '../../model/walk.js';
import type { Session } from '../glossary.js';

export function isRelationProperty(term: string): boolean {
  return RELATION_PROPERTIES.has(term);
}

export function hasRelation(pattern: TriplePattern): boolean {
  return propertiesIn(pattern).some(isRelationProperty);
}

export function markRelations(root: Select, { infer }: Session): void {
  if (!infer) return;
  for (const pattern of patternsIn([root])) if (pattern.kind === 'triple') pattern.derived = hasRelation(pattern);
}
