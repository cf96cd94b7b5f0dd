import { all, type Sql } from '../../../../sql.js';
import type { Pattern } from '../../../model/query.js';
import { conditionsOf, withoutFilters } from '../../../model/walk.js';
import { quadOf } from '../small-graphs.js';
import type { Place, Quad } from './compiler.js';
import { type Ray, rayOf } from './rays.js';
import type { Relation } from './solutions.js';
import { alongRays } from './stars.js';
import { respelled } from './tables.js';

/**
 * An OPTIONAL, a MINUS or an EXISTS that only looks at further columns of the rows that a relation has: the condition under
 * which it matches, and the bindings then. Undefined for any other.
 *
 *     FILTER NOT EXISTS { ?f col:soil [] }
 *     WHERE NOT c12 IS NOT NULL
 */
export async function inRow(
  relation: Relation,
  patterns: Pattern[],
  place: Place,
): Promise<{ matches: Sql; bindings: Relation['bindings'] } | undefined> {
  const quads: Quad[] = [];
  for (const pattern of withoutFilters(patterns)) {
    if (pattern.kind !== 'triple') return undefined;
    const object = (await respelled([[pattern.object]], place.compiler))[0]![0]!;
    quads.push(quadOf({ ...pattern, object }, place.graph));
  }
  const rays: Ray[] = [];
  for (const quad of quads) {
    const ray = await rayOf(quad, { ...place, matched: quads });
    if (!ray) return undefined;
    rays.push(ray);
  }
  if (rays.length === 0) return undefined;
  const matched = await alongRays(relation, rays, { ...place, known: new Map() });
  if (rays.length > 0 || matched.from !== relation.from) return undefined;
  const conditions = matched.where.slice(relation.where.length);
  for (const condition of conditionsOf(patterns)) {
    const truth = await place.compiler.truth(matched, condition, place);
    if (truth === undefined) return undefined;
    conditions.push(truth);
  }
  return { matches: all(conditions), bindings: matched.bindings };
}
