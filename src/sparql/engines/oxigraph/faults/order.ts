import { appendBinds } from '../../../model/hoist.js';
import { bindOf, type Call, type Expr, type Fresh, type Select } from '../../../model/query.js';
import { asItIs, template } from '../../../model/template.js';
import {
  callsIn,
  changeExpressions,
  expressionsOf,
  isPure,
  patternsIn,
  replaceIn,
  selectsIn,
} from '../../../model/walk.js';
import { isConstant, numberIn } from '../../../terms.js';
import { kindOf } from './kinds.js';
import type { Engine } from './mend.js';

/** Among the literals, the texts come first and the numbers next, as in Jena. */
const rank = template(
  'COALESCE(IF(!isLiteral(?a), 0, IF(isNumeric(?a), 2, IF(STRLEN(?a) >= 0, 1, 3))), IF(isLiteral(?a), 3, 0))',
);

const LAST = '"\u{10FFFF}"';
const textOrLast = template(`IF(isNumeric(?a), ${LAST}, ?a)`);
const numberOrFirst = template('IF(isNumeric(?a), ?a, <a:>)');
const least = template(`IF(sameTerm(?a, ${LAST}), ?b, ?a)`);
const greatest = template('IF(isNumeric(?a), ?a, ?b)');

/**
 * Oxigraph compares a number with a text by its digits, so 9 < 10 < "5x" < 9. One text among numbers can then leave
 * the numbers out of order, or be the end of the sort. Where values may be mixed, this sorts by their kind first.
 */
export function orderMixedValues(root: Select, fresh: Fresh, engine: Engine): void {
  for (const select of selectsIn(root)) {
    const mayMix = (expr: Expr): boolean => !isUniform(expr, root, engine, new Set());
    select.orderBy = select.orderBy.flatMap((key) =>
      mayMix(key.expr) && isRepeatable(key.expr) ? [{ ...key, expr: rank(asItIs, key.expr) }, key] : [key],
    );
    const isExtreme = (call: Call): boolean => (call.op === 'min' || call.op === 'max') && mayMix(call.args[0]!);
    if (!expressionsOf(select).flatMap(callsIn).some(isExtreme)) continue;
    changeExpressions(select, (expr) =>
      replaceIn(expr, (part) => {
        if (typeof part === 'string' || !isExtreme(part)) return undefined;
        const value = fresh();
        appendBinds(select, [bindOf(part.args[0]!, value)]);
        const over = (arg: Expr): Call => ({ ...part, args: [arg] });
        return part.op === 'min'
          ? least(asItIs, over(textOrLast(asItIs, value)), over(value))
          : greatest(asItIs, over(numberOrFirst(asItIs, value)), over(value));
      }),
    );
  }
}

function isRepeatable(expr: Expr): boolean {
  return callsIn(expr).every((call) => call.aggregate || isPure({ ...call, args: [] }));
}

/** Whether its values are sure to be all numbers, or none. */
function isUniform(expr: Expr, root: Select, engine: Engine, seen: Set<Expr>): boolean {
  if (kindOf(expr) !== undefined || isConstant(expr)) return true;
  if (typeof expr !== 'string') {
    if (['min', 'max', 'sample'].includes(expr.op)) return isUniform(expr.args[0]!, root, engine, seen);
    return !['if', 'coalesce', 'strdt'].includes(expr.op);
  }
  if (seen.has(expr)) return false;
  const verdicts = new Map<unknown, boolean>();
  const define = (by: Expr): unknown => verdicts.set(by, isUniform(by, root, engine, new Set([...seen, expr])));
  for (const pattern of patternsIn([root])) {
    if (pattern.kind === 'triple' && pattern.object === expr)
      verdicts.set(pattern.predicate, engine.isUniform(pattern.predicate));
    if (pattern.kind === 'bind' && pattern.variable === expr) define(pattern.expr);
    if (pattern.kind === 'values' && pattern.variables.includes(expr)) {
      const column = pattern.variables.indexOf(expr);
      const numbers = pattern.rows.flatMap((row) =>
        row[column]?.[0] === '<' || !row[column] ? [] : numberIn(row[column]) !== undefined,
      );
      if (numbers.length > 0) verdicts.set(pattern, new Set(numbers).size === 1);
    }
    for (const item of pattern.kind === 'select' ? [...pattern.projection, ...pattern.groupBy] : [])
      if (item.variable === expr && item.expr !== undefined) define(item.expr);
  }
  return verdicts.size <= 1 && ![...verdicts.values()].includes(false);
}
