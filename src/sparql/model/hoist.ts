import { isVariable } from '../terms.js';
import {
  type Bind,
  bindOf,
  type Call,
  type Expr,
  type Fresh,
  filterOf,
  groupOf,
  type Pattern,
  type Select,
  selectOf,
} from './query.js';
import {
  callsIn,
  changeExpressions,
  conditionsOf,
  expressionsOf,
  isAggregated,
  isPure,
  replaceIn,
  variablesIn,
} from './walk.js';
import { writeExpr } from './write.js';

type Wanted = (call: Call) => boolean;

/**
 * Moves the wanted calls out of a SELECT's own clauses into BINDs, so that only BIND and FILTER hold any.
 *
 *     SELECT (f(?a) AS ?b) { … } ORDER BY g(?a)
 *     SELECT ?b { … BIND (f(?a) AS ?b) BIND (g(?a) AS ?1) } ORDER BY ?1
 */
export function hoist(select: Select, wanted: Wanted, fresh: Fresh): void {
  const holdsAny = (): boolean => expressionsOf(select).flatMap(callsIn).some(wanted);
  if (holdsAny() && isAggregated(select)) hoistBeforeGrouping(select, wanted, fresh);
  if (holdsAny() && isAggregated(select)) groupInSubquery(select, fresh);
  if (holdsAny()) hoistFromResult(select, wanted, fresh);
}

/** Adds BINDs after the patterns, out of sight of their filters. */
export function appendBinds(select: Select, binds: Bind[]): void {
  const filtered = conditionsOf(select.patterns).flatMap(variablesIn);
  const clash = binds.some(({ variable }) => filtered.includes(variable));
  select.patterns = [...(clash ? [groupOf(select.patterns)] : select.patterns), ...binds];
}

/** Makes the function that replaces each wanted call in an expression by a variable, which it adds to `binds`. */
function binder(binds: Bind[], wanted: Wanted, fresh: Fresh): (expr: Expr) => Expr {
  return (expr) =>
    replaceIn(expr, (part) => {
      if (typeof part === 'string' || !wanted(part)) return undefined;
      const text = isPure(part) ? writeExpr(part) : undefined;
      const known = binds.find((bind) => writeExpr(bind.expr) === text);
      return (known ?? binds[binds.push(bindOf(part, fresh())) - 1]!).variable;
    });
}

export function inAggregates(select: Select, change: (aggregate: Call) => Expr): void {
  changeExpressions(select, (expr) =>
    replaceIn(expr, (part) => (typeof part !== 'string' && part.aggregate ? change(part) : undefined)),
  );
}

function hoistBeforeGrouping(select: Select, wanted: Wanted, fresh: Fresh): void {
  const binds: Bind[] = [];
  const bound = binder(binds, wanted, fresh);
  for (const key of select.groupBy) {
    key.expr = bound(key.expr);
    if (key.variable === undefined || key.variable === key.expr) continue;
    // A later key, or an aggregate, may read it.
    binds.push(bindOf(key.expr, key.variable));
    [key.expr, key.variable] = [key.variable, undefined];
  }
  inAggregates(select, (aggregate) => ({ ...aggregate, args: aggregate.args.map(bound) }));
  appendBinds(select, binds);
}

/** Leaves a query without aggregates, around one that selects only the keys and the aggregates. */
export function groupInSubquery(select: Select, fresh: Fresh): void {
  const keys = select.groupBy.map(({ expr, variable }) => variable ?? expr).filter(isVariable) as string[];
  const grouping = selectOf(new Set(keys), select.patterns, { groupBy: select.groupBy });
  select.groupBy = [];
  inAggregates(select, (aggregate) => {
    const same = grouping.projection.find((item) => item.expr && writeExpr(item.expr) === writeExpr(aggregate));
    if (!same) grouping.projection.push({ variable: fresh(), expr: aggregate });
    return (same ?? grouping.projection.at(-1)!).variable;
  });
  const grouped: Pattern[] = [grouping, ...select.having.map(filterOf)];
  select.patterns = select.values ? [groupOf(grouped), select.values] : grouped;
  [select.having, select.values] = [[], undefined];
}

function hoistFromResult(select: Select, wanted: Wanted, fresh: Fresh): void {
  // Without groups, HAVING is a filter.
  if (select.having.length > 0) select.patterns = [groupOf(select.patterns), ...select.having.splice(0).map(filterOf)];
  const binds = select.projection.flatMap(({ variable, expr }) => (expr === undefined ? [] : bindOf(expr, variable)));
  select.projection = select.projection.map(({ variable }) => ({ variable }));
  changeExpressions(select, binder(binds, wanted, fresh));
  appendBinds(select, binds);
}
