// Rewrites a group's subqueries. One that slices or aggregates may give other rows each time that it runs, so where a
// probe would run it again, it becomes a table.
//
//     { SELECT ?w { ?g geo:asWKT ?w } LIMIT 2 } ?h geo:asWKT ?v FILTER (geof:sfTouches(?w, ?v))
//     VALUES ?w { "POLYGON …" "POLYGON …" } ?h geo:asWKT ?v FILTER (geof:sfTouches(?w, ?v))
import type { Pattern, Select } from '../../model/query.js';
import { dependsOnOrder, isRepeatable } from '../../model/walk.js';
import { isSteady } from '../analysis/domain.js';
import { TOP } from '../analysis/nesting.js';
import { hasWideTest } from '../exists/unnest.js';
import type { Rewriter, ScopedGroup } from '../glossary.js';
import { materialise } from '../tables/materialise.js';

export async function rewriteSubqueries(group: ScopedGroup, rewriter: Rewriter): Promise<void> {
  for (const [at, pattern] of group.patterns.entries())
    if (pattern.kind === 'select') group.patterns[at] = await settleSubquery(pattern, group, rewriter);
}

/** Rewrites a subquery of the group, and gives it or the table of its rows. */
export async function settleSubquery(
  select: Select,
  { patterns, scope }: ScopedGroup,
  rewriter: Rewriter,
): Promise<Pattern> {
  await rewriter.rewriteSelect(select, { ...TOP, graph: scope.graph });
  // In an EXISTS that is left to the engine, it runs with each solution's values.
  const runsOnce = rewriter.probes
    ? dependsOnOrder(select) || !isRepeatable([select])
    : !isSteady([select]) && hasWideTest(patterns, scope) && scope.correlation !== 'exists';
  return (runsOnce && (await materialise([select], scope, rewriter))) || select;
}
