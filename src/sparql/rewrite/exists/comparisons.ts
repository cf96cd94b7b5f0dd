import { callOf, type Expr } from '../../model/query.js';
import { callsGeo, isPure, replaceIn, variablesIn } from '../../model/walk.js';

/** A condition between a value of an EXISTS's own patterns and values of the solution. */
export interface Comparison {
  /** If one that is not `equal` holds for any of some values, it holds for the least or the greatest. */
  kind: 'equal' | 'unequal' | 'ordered';
  inner: Expr;
  /** What that value is compared with. */
  outer: Expr;
  /** The condition, for another value in the place of the inner one. */
  with(value: Expr): Expr;
}

export function reads(expr: Expr, variables: string[]): boolean {
  return variablesIn(expr).some((name) => variables.includes(name));
}

const KINDS: Record<string, [plain: Comparison['kind'], negated: Comparison['kind']]> = {
  '=': ['equal', 'unequal'],
  sameterm: ['equal', 'unequal'],
  '!=': ['unequal', 'equal'],
  ...Object.fromEntries(['<', '<=', '>', '>='].map((op) => [op, ['ordered', 'ordered']])),
};

/** `own` is the variables of the EXISTS's patterns, and `compared` those that only the solution binds. */
export function comparisonIn(condition: Expr, own: string[], compared: string[]): Comparison | undefined {
  if (typeof condition === 'string' || !isPure(condition) || callsGeo(condition)) return undefined;
  const negated = condition.op === '!';
  const call = negated ? condition.args[0]! : condition;
  if (typeof call === 'string' || !Object.hasOwn(KINDS, call.op)) return undefined;
  const kind = KINDS[call.op]![Number(negated)]!;
  const at = call.args.findIndex((side) => reads(side, own));
  const [side, outer] = [call.args[at]!, call.args[1 - at]!];
  if (reads(outer, own)) return undefined;
  // What is far from a value lies at one end, as in ABS(?b - ?a) > 5.
  const exceeds = kind === 'ordered' && ((call.op[0] === '>') === (at === 0)) !== negated;
  const start =
    exceeds && typeof side !== 'string' && side.op === 'abs' && reads(side, compared) ? side.args[0]! : side;
  const inner = kind === 'ordered' ? monotoneIn(start, own, compared) : reads(side, compared) ? undefined : side;
  if (inner === undefined) return undefined;
  return {
    kind,
    inner,
    outer,
    with(value) {
      const filled = {
        ...call,
        args: call.args.with(
          at,
          replaceIn(side, (part) => (part === inner ? value : undefined)),
        ),
      };
      return negated ? callOf('!', filled) : filled;
    },
  };
}

/**
 * The part that has only the patterns' own variables, if the expression rises or falls with it, as ?b - ?a does with
 * ?b.
 */
function monotoneIn(expr: Expr, own: string[], compared: string[]): Expr | undefined {
  if (!reads(expr, compared)) return expr;
  if (typeof expr === 'string' || !['+', '-', '*', '/', 'uminus'].includes(expr.op)) return undefined;
  const [part, another] = expr.args.filter((arg) => reads(arg, own));
  return another !== undefined || (expr.op === '/' && part !== expr.args[0])
    ? undefined
    : monotoneIn(part!, own, compared);
}
