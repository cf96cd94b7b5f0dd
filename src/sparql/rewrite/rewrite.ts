import { withProjections } from '../functions/projections.js';
import { isVariable } from '../terms.js';
import { foldConstants } from './constants.js';
import { hoistCalls } from './hoist.js';
import { type Block, type Call, type Pattern, type Select, selectOf, type Table } from './model.js';
import { narrowFilters } from './narrow.js';
import { narrowNearest } from './nearest.js';
import { expandRelation, isRelationProperty, refuseRelationInPath } from './relations.js';
import { componentOf, inGraph, MAX_TABLE_ROWS, type Scope, type Session, TOP, type Unit, unitsOf } from './scope.js';
import { resolveService } from './service.js';
import { tabulateCalls } from './tabulate.js';
import {
  callsGeo,
  callsIn,
  dependsOnOrder,
  expressionsOf,
  inScope,
  isPending,
  isRandom,
  isRepeatable,
  patternsIn,
} from './walk.js';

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
  if (!(session.optimise && (await narrowNearest(select, scope, session, finish)))) await finish(select.patterns);
  const tests = expressionsOf(select)
    .flatMap(callsIn)
    .filter(({ patterns }) => patterns);
  for (const { patterns } of tests)
    await rewriteGroup(patterns!, { ...TOP, graph: scope.graph, sees: 'everywhere' }, session);
}

/** The order matters: each step leaves tables that make the next one's probes smaller. */
async function rewriteGroup(patterns: Pattern[], scope: Scope, session: Session): Promise<void> {
  const narrowed = async (): Promise<void> => {
    if (session.optimise) await narrowFilters(patterns, scope, session);
  };
  const around = (except: Pattern): Unit[] => [
    ...unitsOf(
      patterns.filter((pattern) => pattern !== except),
      scope.graph,
    ),
    ...scope.context,
  ];
  const replace = (pattern: Pattern, by: Pattern): unknown => patterns.splice(patterns.indexOf(pattern), 1, by);

  for (const pattern of patterns.filter(({ kind }) => kind === 'select') as Select[]) {
    await rewriteSelect(pattern, { ...TOP, graph: scope.graph }, session);
  }
  if (session.optimise && patterns.flatMap(expressionsOf).some(callsGeo))
    await settleSubqueries(patterns, scope, session);
  await narrowed();
  for (const pattern of patterns.filter(isPending)) {
    const known = around(pattern);
    replace(
      pattern,
      pattern.kind === 'service'
        ? await resolveService(pattern, known, session)
        : await deriveRelation(pattern, known, scope, session),
    );
    await narrowed();
  }
  for (const [at, pattern] of patterns.entries()) {
    const blocks = pattern.kind === 'union' ? pattern.patterns : isBlock(pattern) ? [pattern] : [];
    for (const block of blocks)
      await rewriteGroup(block.patterns, scopeOf(block, patterns, at, scope, around(pattern)), session);
    const tests = pattern.kind === 'select' ? [] : expressionsOf(pattern).flatMap(callsIn);
    for (const test of tests)
      await rewriteTest(test, pattern.kind === 'bind' ? patterns.slice(0, at) : patterns, pattern, scope, session);
  }
  if (session.optimise) await tabulateCalls(patterns, scope, session);
}

function isBlock(pattern: Pattern): pattern is Block {
  return ['group', 'graph', 'optional', 'minus'].includes(pattern.kind);
}

function outside(units: Unit[]): Unit[] {
  return units.map((unit) => ({ ...unit, at: -1 }));
}

function scopeOf(block: Block, siblings: Pattern[], at: number, parent: Scope, around: Unit[]): Scope {
  const graph = block.kind === 'graph' ? block.name : parent.graph;
  const inherited = parent.sees === 'everywhere' ? parent : TOP;
  if (block.kind === 'group' || block.kind === 'graph') return { ...inherited, graph, context: outside(around) };
  // Only what stands before an OPTIONAL or a MINUS is what it is matched against.
  const before = outside(
    unitsOf([...siblings.slice(0, at), ...siblings.filter(({ kind }) => kind === 'filter')], parent.graph),
  );
  if (block.kind === 'minus') return { ...inherited, graph, context: before };
  return { graph, context: before, sees: parent.sees === 'everywhere' ? parent.sees : 'in-filters', seen: before };
}

async function rewriteTest(
  { patterns }: Call,
  before: Pattern[],
  holder: Pattern,
  scope: Scope,
  session: Session,
): Promise<void> {
  if (!patterns) return;
  const own = outside(unitsOf(before, scope.graph));
  const seen = holder.kind === 'filter' || scope.sees === 'everywhere' ? [...own, ...scope.seen] : own;
  await rewriteGroup(
    patterns,
    { graph: scope.graph, context: [...own, ...scope.context], sees: 'everywhere', seen },
    session,
  );
}

async function deriveRelation(pattern: Pattern, known: Unit[], scope: Scope, session: Session): Promise<Pattern> {
  if (pattern.kind !== 'triple') return pattern;
  const select = expandRelation(pattern, session);
  const variables = inScope([select]);
  const relevant = new Set(componentOf(known, variables));
  await rewriteGroup(
    select.patterns,
    { ...TOP, graph: scope.graph, context: outside(known.filter((unit) => relevant.has(unit.pattern))) },
    session,
  );
  return (await tableOf(select, scope, session)) ?? select;
}

/** A subquery that slices or aggregates may give other rows when it runs again, so it runs once and becomes a table. */
async function settleSubqueries(patterns: Pattern[], scope: Scope, session: Session): Promise<void> {
  for (const [at, pattern] of patterns.entries()) {
    if (pattern.kind !== 'select' || (!dependsOnOrder(pattern) && isRepeatable([pattern]))) continue;
    patterns[at] = (await tableOf(pattern, scope, session)) ?? pattern;
  }
}

async function tableOf(select: Select, { graph }: Scope, session: Session): Promise<Table | undefined> {
  // Blank nodes cannot stand in a table, and under GRAPH ?g there is one for each graph.
  if (isVariable(graph) || isRandom([select])) return undefined;
  const variables = inScope([select]);
  const rows = await session.rows(graph === undefined ? select : selectOf(variables, inGraph([select], graph)));
  return rows.length > MAX_TABLE_ROWS
    ? undefined
    : { kind: 'values', variables, rows: rows.map((row) => row.slice(0, variables.length)) };
}
