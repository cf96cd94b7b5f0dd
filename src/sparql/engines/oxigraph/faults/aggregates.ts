import { appendBinds, groupInSubquery, inAggregates } from '../../../model/hoist.js';
import { type Bind, bindOf, type Call, callOf, type Expr, type Fresh, type Select } from '../../../model/query.js';
import { asItIs, template } from '../../../model/template.js';
import { isAggregated, selectsIn, variablesIn } from '../../../model/walk.js';
import { isVariable } from '../../../terms.js';
import { kindOf } from './kinds.js';

/** A text that differs whenever the term does. It carries the datatype as its language. */
const tagged = template(`IF(isLiteral(?a) && LANG(?a) != "", ?a,
  STRLANG(STR(?a), CONCAT("x-", SUBSTR(MD5(COALESCE(STR(DATATYPE(?a)), "")), 1, 8))))`);

export function mendAggregates(root: Select, fresh: Fresh): void {
  for (const select of selectsIn(root).filter(isAggregated)) {
    const binds = aliasesOf(select);
    const bound = (expr: Expr): string =>
      isVariable(expr) ? (expr as string) : binds[binds.push(bindOf(expr, fresh())) - 1]!.variable;
    inAggregates(select, (aggregate) => mended(aggregate, bound));
    appendBinds(select, binds);
    // It refuses an expression that reads what an earlier one of the same SELECT defines.
    const defined = select.projection.flatMap(({ variable, expr }) => (expr === undefined ? [] : variable));
    const read = select.projection.flatMap(({ expr }) => (expr === undefined ? [] : variablesIn(expr)));
    if (read.some((variable) => defined.includes(variable))) groupInSubquery(select, fresh);
  }
}

/** It passes over the new name in `GROUP BY (?a AS ?b)`. This turns each named key into a BIND. */
function aliasesOf(select: Select): Bind[] {
  return select.groupBy.flatMap((key) => {
    const { expr, variable } = key;
    if (variable === undefined) return [];
    [key.expr, key.variable] = [variable, undefined];
    return expr === variable ? [] : bindOf(expr, variable);
  });
}

function mended(call: Call, bound: (expr: Expr) => string): Expr {
  const arg = call.args[0]!;
  // A row for which the expression has no value must not be counted. It leaves the whole count without one.
  if (call.op === 'count' && typeof arg !== 'string') return { ...call, args: [bound(arg)] };
  // It joins only texts, and keeps the language that they share.
  if (call.op !== 'group_concat' || kindOf(arg) === 'string') return call;
  if (!call.aggregate!.distinct) return { ...call, args: [callOf('str', arg)] };
  return callOf('str', { ...call, args: [tagged(asItIs, bound(arg))] });
}
