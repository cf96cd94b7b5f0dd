// Goes down into what a group holds. Each block and each EXISTS goes through the passes as a group of its own, with the
// patterns around it as its scope. The calls in BINDs and filters become look-ups: see ../calls/tabulate.ts.
//
//     <g1> geo:asWKT ?w OPTIONAL { ?h geo:asWKT ?v FILTER (geof:sfTouches(?w, ?v)) }
//     <g1> geo:asWKT ?w OPTIONAL { VALUES (?w ?h) { ("POLYGON …" <g2>) … } ?h geo:asWKT ?v }
import type { BindOrFilter, Block, Pattern } from '../../model/query.js';
import { callsGeo, testsOf, withoutFilters } from '../../model/walk.js';
import { blockScope, requirementsAround, TOP, testScope } from '../analysis/nesting.js';
import { leaveBindToComunica } from '../calls/leftovers.js';
import { tabulateCalls } from '../calls/tabulate.js';
import type { Rewriter, ScopedGroup } from '../glossary.js';

/** They go in the order in which they stand, since the probes of each run the patterns before it. */
export async function rewriteBlocksAndBinds(group: ScopedGroup, rewriter: Rewriter): Promise<void> {
  const { patterns, scope, newSubqueries } = group;
  for (const pattern of [...patterns]) {
    if (pattern.kind === 'select' && newSubqueries.has(pattern))
      await rewriter.rewriteSelect(pattern, { ...TOP, graph: scope.graph });
    const before = withoutFilters(patterns.slice(0, patterns.indexOf(pattern)));
    for (const block of blocksOf(pattern)) {
      const around = requirementsAround(pattern, group);
      await rewriter.rewriteGroup(block.patterns, blockScope(block, before, patterns, scope, around));
    }
    if (pattern.kind === 'bind') await rewriteExpression(pattern, before, group, rewriter);
  }
}

/** They go last, since a filter reads its whole group. */
export async function rewriteFilters(group: ScopedGroup, rewriter: Rewriter): Promise<void> {
  const sources = withoutFilters(group.patterns);
  for (const filter of group.patterns.filter((pattern) => pattern.kind === 'filter'))
    await rewriteExpression(filter, sources, group, rewriter);
}

function blocksOf(pattern: Pattern): Block[] {
  if (pattern.kind === 'union') return pattern.patterns;
  return ['group', 'graph', 'optional', 'minus'].includes(pattern.kind) ? [pattern as Block] : [];
}

/** `before` gives the solutions that the expression is evaluated for. */
async function rewriteExpression(
  holder: BindOrFilter,
  before: Pattern[],
  group: ScopedGroup,
  rewriter: Rewriter,
): Promise<void> {
  const { patterns, scope } = group;
  await tabulateCalls(holder, before, patterns, scope, rewriter);
  if (callsGeo(holder.expr) && holder.kind === 'filter' && scope.correlation === 'optional') {
    // A BIND in an OPTIONAL cannot see the variables outside it, but one in an EXISTS can.
    holder.expr = { op: 'exists', args: [], patterns: [{ kind: 'filter', expr: holder.expr }] };
  }
  for (const test of testsOf(holder))
    await rewriter.rewriteGroup(test.patterns!, testScope(holder, before, patterns, scope));
  if (holder.kind === 'bind') await leaveBindToComunica(holder, group, rewriter);
}
