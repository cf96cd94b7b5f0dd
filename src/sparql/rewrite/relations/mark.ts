import { RELATION_PROPERTIES } from '../../functions/topology.js';
import { propertiesIn } from '../../model/paths.js';
import type { Select, TriplePattern } from '../../model/query.js';
import { patternsIn } from '../../model/walk.js';

export function isRelationProperty(term: string): boolean {
  return RELATION_PROPERTIES.has(term);
}

export function hasRelation(pattern: TriplePattern): boolean {
  return propertiesIn(pattern).some(isRelationProperty);
}

/** Marks each pattern that has a relation, alone or in a path, as one to be derived from the geometries. */
export function markRelations(root: Select): void {
  for (const pattern of patternsIn([root])) if (pattern.kind === 'triple') pattern.derived = hasRelation(pattern);
}
