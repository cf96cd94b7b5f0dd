import { type Bind, type Expr, type Pattern, type Select, selectOf } from '../model/query.js';
import {
  callsGeo,
  changeExpressions,
  expressionsOf,
  inScope,
  isAggregated,
  replaceIn,
  variablesIn,
} from '../model/walk.js';
import { writeExpr } from '../model/write.js';
import { isVariable } from '../terms.js';

/** Moves the GeoSPARQL calls of a SELECT's own clauses into BINDs, so that only BIND and FILTER hold any. */
export function hoistCalls(select: Select, fresh: () => string): void {
  if (isAggregated(select)) hoistAroundGrouping(select, fresh);
  if (!isAggregated(select)) hoistFromResult(select, fresh);
}

/** Adds BINDs after the patterns, out of sight of their filters. */
function append(select: Select, binds: Bind[]): void {
  const filtered = select.patterns.flatMap((pattern) => (pattern.kind === 'filter' ? variablesIn(pattern.expr) : []));
  const clash = binds.some(({ variable }) => filtered.includes(variable));
  select.patterns = [...(clash ? [{ kind: 'group', patterns: select.patterns } as const] : select.patterns), ...binds];
}

function binder(binds: Bind[], fresh: () => string): (expr: Expr) => Expr {
  return (expr) => {
    if (!callsGeo(expr)) return expr;
    const bind = binds.find((other) => writeExpr(other.expr) === writeExpr(expr)) ?? {
      kind: 'bind',
      expr,
      variable: fresh(),
    };
    if (!binds.includes(bind)) binds.push(bind);
    return bind.variable;
  };
}

function hoistFromResult(select: Select, fresh: () => string): void {
  if (expressionsOf(select).some(callsGeo)) {
    const binds = select.projection.flatMap(({ variable, expr }): Bind[] =>
      expr === undefined ? [] : [{ kind: 'bind', expr, variable }],
    );
    select.projection = select.projection.map(({ variable }) => ({ variable }));
    changeExpressions(select, binder(binds, fresh));
    append(select, binds);
  }
  if (select.limit !== undefined && !select.distinct) bindAfterSlicing(select);
}

/** BINDs that only shape the result need to run only for the rows that LIMIT lets through. */
function bindAfterSlicing(select: Select): void {
  const { patterns, orderBy, limit, offset } = select;
  const sorted = orderBy.flatMap(({ expr }) => variablesIn(expr));
  const needed = [
    ...sorted,
    ...patterns.flatMap((pattern) => (pattern.kind === 'filter' ? variablesIn(pattern.expr) : [])),
  ];
  const last = patterns.findLastIndex((pattern) =>
    pattern.kind === 'bind' ? needed.includes(pattern.variable) : pattern.kind !== 'filter',
  );
  const late = patterns.slice(last + 1).filter((pattern) => pattern.kind === 'bind');
  if (!late.some(({ expr }) => callsGeo(expr))) return;
  const early = patterns.filter((pattern) => !late.includes(pattern as Bind));
  const used = [...sorted, ...inScope([select]), ...[...late, select].flatMap(expressionsOf).flatMap(variablesIn)];
  const kept = inScope(early).filter((variable) => used.includes(variable));
  select.patterns = [selectOf(kept, early, { orderBy: structuredClone(orderBy), limit, offset }), ...late];
  select.limit = select.offset = undefined;
}

/** Calls inside aggregates and keys go before the grouping. If any are left, the grouping becomes a subquery. */
function hoistAroundGrouping(select: Select, fresh: () => string): void {
  const before: Bind[] = [];
  const bindBefore = binder(before, fresh);
  for (const key of select.groupBy) key.expr = bindBefore(key.expr);
  const inAggregates = (expr: Expr, change: (aggregate: Exclude<Expr, string>) => Expr): Expr =>
    replaceIn(expr, (part) => (typeof part !== 'string' && part.aggregate ? change(part) : undefined));
  // The argument of a spatial aggregate is a string around its geometry, so the calls are bound and not the whole.
  const bindCalls = (arg: Expr): Expr =>
    replaceIn(arg, (part) =>
      typeof part !== 'string' && part.op[0] === '<' && part.op.length > 2 ? bindBefore(part) : undefined,
    );
  changeExpressions(select, (expr) =>
    inAggregates(expr, (aggregate) => ({ ...aggregate, args: aggregate.args.map(bindCalls) })),
  );
  append(select, before);
  if (!expressionsOf(select).some(callsGeo)) return;

  const keys = select.groupBy.map(({ expr, variable }) => variable ?? expr).filter(isVariable) as string[];
  const grouping = selectOf(new Set(keys), select.patterns, { groupBy: select.groupBy });
  select.groupBy = [];
  changeExpressions(select, (expr) =>
    inAggregates(expr, (aggregate) => {
      const same = grouping.projection.find((item) => item.expr && writeExpr(item.expr) === writeExpr(aggregate));
      if (!same) grouping.projection.push({ variable: fresh(), expr: aggregate });
      return (same ?? grouping.projection.at(-1)!).variable;
    }),
  );
  const grouped: Pattern[] = [grouping, ...select.having.map((expr): Pattern => ({ kind: 'filter', expr }))];
  select.patterns = select.values ? [{ kind: 'group', patterns: grouped }, select.values] : grouped;
  [select.having, select.values] = [[], undefined];
}
