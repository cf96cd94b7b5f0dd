import { functionTerm, geofName } from '../../functions/geosparql.js';
import { APART, RELATIONS } from '../../functions/topology.js';
import { type Call, callOf, type Expr } from '../../model/query.js';
import { callsGeo, isPure, variablesIn } from '../../model/walk.js';
import { isVariable, textIn } from '../../terms.js';
import { isTrue, leavesOf } from '../calls/evaluate.js';

/** A condition can hold only for a geometry that meets `around`, or lies within `radius` of it. */
export interface Reach {
  around: Expr;
  radius?: Expr | undefined;
  unit?: Expr | undefined;
}

/** A condition on one variable's geometry, in a form that `evaluate` takes. */
export interface Condition {
  expr: Expr;
  /** If it holds, the geometry is within one of these. */
  reaches: Reach[];
  leaves: Expr[];
  /** Set for a complement: the condition that fails where this one holds. */
  opposite?: Expr;
}

export const METRE_TERM = '<http://www.opengis.net/def/uom/OGC/1.0/metre>';

/** What these give lies inside their argument's envelope. */
const INSIDE_ENVELOPE = new Set(['centroid', 'envelope', 'convexHull', 'boundary'].map(functionTerm));
const MIRRORED: Record<string, string> = { '>': '<', '>=': '<=' };

/** The condition that an expression puts on `target`, if the index can narrow it. */
export function conditionOn(expr: Expr, target: string): Condition | undefined {
  if (typeof expr === 'string' || !isPure(expr)) return undefined;
  const { op, args } = expr;
  const [first, second] = args as [Expr, Expr];
  if (op === '||' || op === '&&') {
    const parts = args.map((arg) => conditionOn(arg, target));
    if (!parts.every((part) => part !== undefined)) return undefined;
    const reaches = op === '||' ? parts.flatMap((part) => part.reaches) : parts[0]!.reaches;
    return {
      expr: { op, args: parts.map((part) => part.expr) },
      reaches,
      leaves: [...new Set(parts.flatMap((part) => part.leaves))],
    };
  }
  if (op === '=' && isTrue(second)) return conditionOn(first, target);
  if (Object.hasOwn(MIRRORED, op)) return conditionOn(callOf(MIRRORED[op]!, second, first), target);
  if (op === '<' || op === '<=' || op === '=') {
    const reach = distanceFrom(first, target);
    return reach && conditionOf(expr, args, target, { ...reach, radius: second });
  }
  const related = op === '!' ? first : expr;
  if (typeof related === 'string' || !needsMeeting(related, op === '!')) return undefined;
  const around = otherOperand(related, target);
  return around === undefined ? undefined : conditionOf(expr, [related], target, { around });
}

/** What the expression measures the target's distance from. */
export function distanceFrom(expr: Expr, target: string): Reach | undefined {
  if (typeof expr === 'string' || !/^(distance|metricDistance)$/.test(geofName(expr.op) ?? '')) return undefined;
  const around = otherOperand(expr, target);
  return around === undefined ? undefined : { around, unit: expr.args[2] ?? METRE_TERM };
}

function needsMeeting({ op, args }: Call, negated: boolean): boolean {
  const name = geofName(op) ?? '';
  if (negated) return name === 'sfDisjoint' || name === 'ehDisjoint';
  if (name !== 'relate') return Object.hasOwn(RELATIONS, name) && !APART.has(name);
  const pattern = typeof args[2] === 'string' && !isVariable(args[2]) ? textIn(args[2]) : '';
  return /[T012]/i.test(pattern.slice(0, 2) + pattern.slice(3, 5));
}

function otherOperand({ args: [a, b] }: Call, target: string): Expr | undefined {
  const isTarget = (operand: Expr | undefined): boolean =>
    operand === target || (typeof operand === 'object' && INSIDE_ENVELOPE.has(operand.op) && isTarget(operand.args[0]));
  return isTarget(a) ? b : isTarget(b) ? a : undefined;
}

function conditionOf(expr: Expr, operands: Expr[], target: string, reach: Reach): Condition | undefined {
  const leaves = [...new Set(operands.flatMap(leavesOf))].filter((leaf) => leaf !== target);
  const apart = [reach.around, reach.radius ?? '', reach.unit ?? '', ...leaves].every(
    (part) => !variablesIn(part).includes(target),
  );
  return apart && leaves.every((leaf) => !callsGeo(leaf)) ? { expr, reaches: [reach], leaves } : undefined;
}
