import { geo } from '../../../rdf/namespaces.js';
import { functionTerm, geofName } from '../../functions/geosparql.js';
import { callOf, type Expr } from '../../model/query.js';
import { literalTerm } from '../../terms.js';
import { type Condition, conditionOn } from './conditions.js';

const EVERYWHERE = literalTerm('POLYGON ((-360 -90, 360 -90, 360 90, -360 90, -360 -90))', geo('wktLiteral'));
const OPPOSITES: Record<string, string> = { '>': '<=', '>=': '<', '<': '>=', '<=': '>' };

function oppositeOf(expr: Expr): Expr | undefined {
  if (typeof expr === 'string') return undefined;
  const { op, args } = expr;
  if (op === '!') return args[0];
  if (Object.hasOwn(OPPOSITES, op)) return { op: OPPOSITES[op]!, args };
  return geofName(op) === 'sfDisjoint' ? { op: functionTerm('sfIntersects'), args } : undefined;
}

/** A condition that holds outside a region, such as `!geof:sfWithin(…)`. It may hold anywhere, so only a sweep gains by it. */
export function complementOn(expr: Expr, target: string): Condition | undefined {
  const opposite = oppositeOf(expr);
  const inner = opposite && conditionOn(opposite, target);
  return inner
    ? { expr: callOf('!', inner.expr), reaches: [{ around: EVERYWHERE }], leaves: inner.leaves, opposite: inner.expr }
    : undefined;
}
