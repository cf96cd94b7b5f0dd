// Turns GeoSPARQL, SERVICE and wide EXISTS into plain SPARQL. glossary.ts has the terms.
import type { Pattern, Select } from '../model/query.js';
import { holdsGeoCall, isPending, patternsIn, testsOf } from '../model/walk.js';
import { TOP } from './analysis/nesting.js';
import { foldConstants } from './calls/constants.js';
import { moveCallsIntoBinds } from './calls/into-binds.js';
import { leaveFiltersToComunica } from './calls/leftovers.js';
import { dropUnreadCalls } from './calls/unread.js';
import { unboundAsNotExists } from './exists/unbound.js';
import { unnestTests } from './exists/unnest.js';
import type { GroupPass, QueryPass, Rewriter, Scope, ScopedGroup, Session } from './glossary.js';
import { narrowToFirst } from './nearest/first.js';
import { narrowToMinimum } from './nearest/minimum.js';
import { narrowToUnbeaten } from './nearest/none-nearer.js';
import { moveBindsOut } from './nested/binds-out.js';
import { rewriteBlocksAndBinds, rewriteFilters } from './nested/descend.js';
import { spreadGraphs } from './nested/graphs.js';
import { rewriteSubqueries } from './nested/subqueries.js';
import { markRelations } from './relations/mark.js';
import { relateToLiterals } from './relations/to-literals.js';
import { nameLabels } from './service/labels.js';
import { narrowFilters } from './spatial/narrow.js';
import { resolvePending } from './tables/pending.js';
import { filterSharedValues } from './tables/shared-values.js';

/** These run once, before any group is rewritten. */
const QUERY_PASSES: QueryPass[] = [
  nameLabels, // service/
  unboundAsNotExists, // exists/
  relateToLiterals, // relations/
  foldConstants, // calls/
  markRelations, // relations/
  moveBindsOut, // nested/
  spreadGraphs, // nested/
];

/** These run for each group. The order matters: each leaves tables that make the next one's probes smaller. */
const GROUP_PASSES: GroupPass[] = [
  rewriteSubqueries, // nested/
  ifNarrowing(narrowFilters), // spatial/
  ifNarrowing(filterSharedValues), // tables/
  resolvePending, // tables/, with relations/ and service/
  ifNarrowing(narrowToMinimum), // nearest/
  ifNarrowing(narrowToUnbeaten), // nearest/
  ifNarrowing(filterSharedValues), // tables/
  unnestTests, // exists/
  dropUnreadCalls, // calls/
  rewriteBlocksAndBinds, // nested/
  rewriteFilters, // nested/
  leaveFiltersToComunica, // calls/
];

/** Rewrites a query in place, until it is plain SPARQL but for the calls that only Comunica can evaluate. */
export async function rewrite(query: Select, session: Session): Promise<void> {
  for (const pass of QUERY_PASSES) await pass(query, session);
  const all = patternsIn([query]);
  const probes = holdsGeoCall([query]) || all.some(isPending);
  if (probes || all.flatMap(testsOf).length > 0) await rewriterFor(session, probes).rewriteSelect(query, TOP);
}

/** A SELECT has two passes of its own, before those of its group. */
async function rewriteSelect(select: Select, scope: Scope, rewriter: Rewriter): Promise<void> {
  moveCallsIntoBinds(select, rewriter); // calls/
  if (rewriter.narrows && (await narrowToFirst(select, scope, rewriter))) return; // nearest/
  await rewriteGroup(select.patterns, scope, rewriter, select);
}

async function rewriteGroup(patterns: Pattern[], scope: Scope, rewriter: Rewriter, select?: Select): Promise<void> {
  const group: ScopedGroup = { patterns, scope, select, newSubqueries: new Set() };
  for (const pass of GROUP_PASSES) await pass(group, rewriter);
}

function rewriterFor(session: Session, probes: boolean): Rewriter {
  const rewriter: Rewriter = {
    ...session,
    probes,
    narrows: probes && session.useIndex,
    rewriteSelect: (select, scope) => rewriteSelect(select, scope, rewriter),
    rewriteGroup: (patterns, scope) => rewriteGroup(patterns, scope, rewriter),
  };
  return rewriter;
}

function ifNarrowing(pass: GroupPass): GroupPass {
  return (group, rewriter) => (rewriter.narrows ? pass(group, rewriter) : undefined);
}
