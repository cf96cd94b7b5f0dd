import { withProjections } from '../functions/projections.js';
import type { BindOrFilter, Block, Pattern, Row, Select, TriplePattern } from '../model/query.js';
import {
  callsGeo,
  dependsOnOrder,
  holdsGeoCall,
  inScope,
  isPending,
  isPure,
  isRepeatable,
  patternsIn,
  testsOf,
  withoutFilters,
} from '../model/walk.js';
import { isSteady } from './analysis/domain.js';
import { blockScope, inGraph, isCorrelated, outside, TOP, testScope } from './analysis/nesting.js';
import { componentOf, requirementsOf } from './analysis/requirements.js';
import { foldConstants } from './calls/constants.js';
import { hoistCalls } from './calls/into-binds.js';
import { leaveToComunica } from './calls/leftovers.js';
import { tabulateCalls } from './calls/tabulate.js';
import { unboundAsNotExists } from './exists/unbound.js';
import { hasWideTest, unnestTests } from './exists/unnest.js';
import type { Requirement, Scope, Session } from './glossary.js';
import { narrowNearest } from './nearest/first.js';
import { narrowToNearest } from './nearest/minimum.js';
import { narrowToUnbeaten } from './nearest/none-nearer.js';
import { spreadGraphs } from './nested/graphs.js';
import { expandRelation } from './relations/by-shapes.js';
import { expandPath } from './relations/follow-paths.js';
import { markRelations } from './relations/mark.js';
import { relateToLiterals } from './relations/to-literals.js';
import { computedRequirements } from './service/computed-keys.js';
import { resolveService } from './service/fetch.js';
import { nameLabels } from './service/labels.js';
import { narrowFilters } from './spatial/narrow.js';
import { materialise } from './tables/materialise.js';
import { filterSharedValues } from './tables/shared-values.js';

/** Rewrites a query in place, until it is plain SPARQL but for the calls that only Comunica can evaluate. */
export async function rewrite(select: Select, given: Omit<Session, 'probes'>): Promise<void> {
  const session = { ...given, probes: false };
  nameLabels(select);
  unboundAsNotExists(select);
  relateToLiterals(select, session);
  await withProjections(() => foldConstants(select));
  if (session.infer) markRelations(select);
  await spreadGraphs(select, session);
  const all = patternsIn([select]);
  session.probes = holdsGeoCall([select]) || all.some(isPending);
  if (session.probes || all.flatMap(testsOf).length > 0) await rewriteSelect(select, TOP, session);
}

async function rewriteSelect(select: Select, scope: Scope, session: Session): Promise<void> {
  hoistCalls(select, session.fresh);
  const finish = (patterns: Pattern[]): Promise<void> => rewriteGroup(patterns, scope, session);
  if (!session.useIndex || !session.probes) return finish(select.patterns);
  if (await narrowNearest(select, scope, session, finish)) return;
  await rewriteGroup(select.patterns, scope, session, () => narrowToNearest(select, scope, session, finish));
}

/**
 * The order matters: each step leaves tables that make the next one's probes smaller. `narrowMore` is a step that only
 * the SELECT around the group can take.
 */
async function rewriteGroup(
  patterns: Pattern[],
  scope: Scope,
  session: Session,
  narrowMore?: () => Promise<void>,
): Promise<void> {
  const narrow = async (): Promise<void> => {
    if (!session.useIndex || !session.probes) return;
    await narrowFilters(patterns, scope, session);
    filterSharedValues(patterns, session.fresh);
  };
  const around = (except: Pattern): Requirement[] => [
    ...requirementsOf(
      patterns.filter((pattern) => pattern !== except),
      scope.graph,
    ),
    ...scope.context,
  ];
  const settle = (select: Select): Promise<Pattern> => settleSubquery(select, patterns, scope, session);

  for (const [at, pattern] of patterns.entries()) if (pattern.kind === 'select') patterns[at] = await settle(pattern);
  await narrow();
  for (const pattern of patterns.filter(isPending)) {
    const known = around(pattern);
    const resolved = await (pattern.kind === 'triple'
      ? deriveRelation(pattern, known, scope, session)
      : resolveService(
          pattern as Block,
          [...known, ...(await computedRequirements(pattern, patterns, scope, session))],
          session,
        ));
    patterns.splice(patterns.indexOf(pattern), 1, resolved);
    await narrow();
  }
  if (session.useIndex && session.probes) {
    await narrowMore?.();
    await narrowToUnbeaten(patterns, scope, session, settle);
    filterSharedValues(patterns, session.fresh);
  }
  const written = new Set(patterns);
  unnestTests(patterns, scope, session);
  dropUnreadCalls(patterns, session);
  for (const pattern of [...patterns]) {
    if (pattern.kind === 'select' && !written.has(pattern))
      await rewriteSelect(pattern, { ...TOP, graph: scope.graph }, session);
    const before = withoutFilters(patterns.slice(0, patterns.indexOf(pattern)));
    const blocks = pattern.kind === 'union' ? pattern.patterns : isBlock(pattern) ? [pattern] : [];
    for (const block of blocks)
      await rewriteGroup(block.patterns, blockScope(block, before, patterns, scope, around(pattern)), session);
    if (pattern.kind === 'bind') await rewriteExpression(pattern, before, patterns, scope, session);
  }
  const sources = withoutFilters(patterns);
  const filters = patterns.filter((pattern) => pattern.kind === 'filter');
  for (const filter of filters) await rewriteExpression(filter, sources, patterns, scope, session);
  if (scope.correlation === 'none' && holdsGeoCall(filters))
    await leaveToComunica(patterns, patterns.length, filters, scope, session);
}

/** One that slices or aggregates may give other rows when it runs again, so where it would, it becomes a table. */
async function settleSubquery(select: Select, group: Pattern[], scope: Scope, session: Session): Promise<Pattern> {
  await rewriteSelect(select, { ...TOP, graph: scope.graph }, session);
  const runsOnce = session.probes
    ? dependsOnOrder(select) || !isRepeatable([select])
    : !isSteady([select]) && hasWideTest(group, scope);
  // In an EXISTS that is left to the engine, it runs with each solution's values.
  return (
    (runsOnce && (session.probes || scope.correlation !== 'exists') && (await materialise([select], scope, session))) ||
    select
  );
}

/** Narrowing and unnesting read a BIND's definition, and may leave nothing that needs its value. */
function dropUnreadCalls(patterns: Pattern[], { isUnread }: Session): void {
  for (const pattern of patterns.toReversed())
    if (pattern.kind === 'bind' && callsGeo(pattern.expr) && isPure(pattern.expr) && isUnread(pattern.variable))
      patterns.splice(patterns.indexOf(pattern), 1);
}

function isBlock(pattern: Pattern): pattern is Block {
  return ['group', 'graph', 'optional', 'minus'].includes(pattern.kind);
}

async function rewriteExpression(
  holder: BindOrFilter,
  before: Pattern[],
  group: Pattern[],
  scope: Scope,
  session: Session,
): Promise<void> {
  await tabulateCalls(holder, before, group, scope, session);
  if (callsGeo(holder.expr) && holder.kind === 'filter' && scope.correlation === 'optional') {
    // A BIND in an OPTIONAL cannot see the variables outside it, but one in an EXISTS can.
    holder.expr = { op: 'exists', args: [], patterns: [{ kind: 'filter', expr: holder.expr }] };
  }
  for (const test of testsOf(holder))
    await rewriteGroup(test.patterns!, testScope(holder, before, group, scope), session);
  if (holder.kind === 'bind' && !isCorrelated(holder, scope) && holdsGeoCall([holder])) {
    await leaveToComunica(group, group.indexOf(holder), [holder], scope, session);
  }
}

async function deriveRelation(
  pattern: TriplePattern,
  known: Requirement[],
  scope: Scope,
  session: Session,
): Promise<Pattern> {
  const relevant = new Set(componentOf(known, inScope([pattern])));
  const context = outside(known.filter((requirement) => relevant.has(requirement.pattern)));
  const evaluate = async (step: Select): Promise<Row[]> => {
    await rewriteGroup(step.patterns, { ...TOP, graph: scope.graph }, session);
    return session.rows({ ...step, patterns: inGraph(step.patterns, scope.graph) });
  };
  const select = pattern.path
    ? await expandPath(pattern, context, evaluate, session)
    : expandRelation(pattern, session);
  await rewriteGroup(select.patterns, { ...TOP, graph: scope.graph, context }, session);
  return (await materialise([select], scope, session)) ?? select;
}
