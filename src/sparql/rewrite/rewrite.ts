import { withProjections } from '../functions/projections.js';
import { type Block, type Pattern, type Select, selectOf, type Table, type TriplePattern } from '../model/query.js';
import {
  callsGeo,
  callsIn,
  dependsOnOrder,
  expressionsOf,
  holdsGeoCall,
  inScope,
  isPending,
  isRandom,
  isRepeatable,
  patternsIn,
} from '../model/walk.js';
import { isVariable } from '../terms.js';
import { foldConstants } from './constants.js';
import { tabulateTest } from './exists.js';
import { hoistCalls } from './hoist.js';
import { narrowFilters } from './narrow.js';
import { narrowNearest } from './nearest.js';
import { blockScope, outside, testScope } from './nesting.js';
import { expandRelation, isRelationProperty, refuseRelationInPath } from './relations.js';
import {
  componentOf,
  inGraph,
  isCorrelated,
  MAX_TABLE_ROWS,
  type Scope,
  type Session,
  TOP,
  type Unit,
  unitsOf,
} from './scope.js';
import { resolveService } from './service.js';
import { filterSharedValues } from './shared-values.js';
import { type Holder, tabulateCalls } from './tabulate.js';

/** Rewrites a query in place, until it is plain SPARQL but for the calls that only Comunica can evaluate. */
export async function rewrite(select: Select, session: Session): Promise<void> {
  await withProjections(() => foldConstants(select));
  for (const pattern of session.infer ? patternsIn([select]) : []) {
    if (pattern.kind !== 'triple') continue;
    refuseRelationInPath(pattern);
    pattern.derived = isRelationProperty(pattern.predicate);
  }
  await rewriteSelect(select, TOP, session);
}

async function rewriteSelect(select: Select, scope: Scope, session: Session): Promise<void> {
  hoistCalls(select, session.fresh);
  const finish = (patterns: Pattern[]): Promise<void> => rewriteGroup(patterns, scope, session);
  if (!(session.useIndex && (await narrowNearest(select, scope, session, finish)))) await finish(select.patterns);
  for (const { patterns } of expressionsOf(select).flatMap(callsIn)) {
    if (patterns)
      await rewriteGroup(patterns, { ...TOP, graph: scope.graph, sees: 'everywhere', outer: undefined }, session);
  }
}

/** The order matters: each step leaves tables that make the next one's probes smaller. */
async function rewriteGroup(patterns: Pattern[], scope: Scope, session: Session): Promise<void> {
  const narrow = async (): Promise<void> => {
    if (!session.useIndex) return;
    await narrowFilters(patterns, scope, session);
    filterSharedValues(patterns, session.fresh);
  };
  const around = (except: Pattern): Unit[] => [
    ...unitsOf(
      patterns.filter((pattern) => pattern !== except),
      scope.graph,
    ),
    ...scope.context,
  ];

  for (const [at, pattern] of patterns.entries()) {
    if (pattern.kind !== 'select') continue;
    await rewriteSelect(pattern, { ...TOP, graph: scope.graph }, session);
    // One that slices or aggregates may give other rows when it runs again, so it runs once and becomes a table.
    if (dependsOnOrder(pattern) || !isRepeatable([pattern]))
      patterns[at] = (await tableOf([pattern], scope, session)) ?? pattern;
  }
  await narrow();
  for (const pattern of patterns.filter(isPending)) {
    const known = around(pattern);
    const resolved =
      pattern.kind === 'triple'
        ? deriveRelation(pattern, known, scope, session)
        : resolveService(pattern as Block, known, session);
    patterns.splice(patterns.indexOf(pattern), 1, await resolved);
    await narrow();
  }
  for (const pattern of [...patterns]) {
    const before = patterns.slice(0, patterns.indexOf(pattern)).filter(({ kind }) => kind !== 'filter');
    const blocks = pattern.kind === 'union' ? pattern.patterns : isBlock(pattern) ? [pattern] : [];
    for (const block of blocks)
      await rewriteGroup(block.patterns, blockScope(block, before, patterns, scope, around(pattern)), session);
    if (pattern.kind === 'bind') await rewriteExpression(pattern, before, patterns, scope, session);
  }
  const sources = patterns.filter(({ kind }) => kind !== 'filter');
  const filters = patterns.filter((pattern) => pattern.kind === 'filter');
  for (const filter of filters) await rewriteExpression(filter, sources, patterns, scope, session);
  if (scope.sees === 'nothing' && holdsGeoCall(filters))
    await leaveToComunica(patterns, patterns.length, filters, scope, session);
}

function isBlock(pattern: Pattern): pattern is Block {
  return ['group', 'graph', 'optional', 'minus'].includes(pattern.kind);
}

async function rewriteExpression(
  holder: Holder,
  before: Pattern[],
  group: Pattern[],
  scope: Scope,
  session: Session,
): Promise<void> {
  await tabulateCalls(holder, before, group, scope, session);
  if (callsGeo(holder.expr) && holder.kind === 'filter' && scope.sees === 'in-filters') {
    // A BIND in an OPTIONAL cannot see the variables outside it, but one in an EXISTS can.
    holder.expr = { op: 'exists', args: [], patterns: [{ kind: 'filter', expr: holder.expr }] };
  }
  for (const test of callsIn(holder.expr)) {
    if (!test.patterns) continue;
    const written = patternsIn(test.patterns);
    await rewriteGroup(test.patterns, testScope(holder, before, group, scope), session);
    const added = patternsIn(test.patterns).filter((pattern) => !written.includes(pattern));
    await tabulateTest(test, added, holder, before, group, scope, session);
  }
  if (holder.kind === 'bind' && !isCorrelated(holder, scope) && holdsGeoCall([holder])) {
    await leaveToComunica(group, group.indexOf(holder), [holder], scope, session);
  }
}

/**
 * Turns the patterns up to `end`, and the expressions after them, into one table. Oxigraph finds the rows, and Comunica
 * only evaluates the expressions, since it gets some joins, OPTIONALs and orders wrong.
 */
async function leaveToComunica(
  group: Pattern[],
  end: number,
  holders: Pattern[],
  scope: Scope,
  session: Session,
): Promise<void> {
  const sources = group.slice(0, end).filter(({ kind }) => kind !== 'filter');
  const rows = await tableOf(sources, scope, session);
  const table = rows && (await tableOf([rows, ...holders], scope, session));
  if (table)
    group.splice(
      0,
      Infinity,
      table,
      ...group.filter((pattern) => !sources.includes(pattern) && !holders.includes(pattern)),
    );
}

async function deriveRelation(pattern: TriplePattern, known: Unit[], scope: Scope, session: Session): Promise<Pattern> {
  const select = expandRelation(pattern, session);
  const relevant = new Set(componentOf(known, inScope([select])));
  const context = outside(known.filter((unit) => relevant.has(unit.pattern)));
  await rewriteGroup(select.patterns, { ...TOP, graph: scope.graph, context }, session);
  return (await tableOf([select], scope, session)) ?? select;
}

async function tableOf(patterns: Pattern[], { graph }: Scope, session: Session): Promise<Table | undefined> {
  // Blank nodes cannot stand in a table, and under GRAPH ?g there is one table for each graph.
  if (isVariable(graph) || isRandom(patterns, ['bnode'])) return undefined;
  const variables = inScope(patterns);
  const rows = await session.rows(selectOf(variables, inGraph(patterns, graph), { limit: MAX_TABLE_ROWS + 1 }));
  return rows.length > MAX_TABLE_ROWS
    ? undefined
    : { kind: 'values', variables, rows: rows.map((row) => row.slice(0, variables.length)) };
}
