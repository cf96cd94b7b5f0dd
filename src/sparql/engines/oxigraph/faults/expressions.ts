import { hoist } from '../../../model/hoist.js';
import {
  type Bind,
  bindOf,
  type Call,
  type Expr,
  type Fresh,
  filterOf,
  type Pattern,
  type Select,
  testOf,
} from '../../../model/query.js';
import { asItIs, type Share } from '../../../model/template.js';
import { callsIn, changeExpressions, expressionsOf, type Group, groupsIn, selectsIn } from '../../../model/walk.js';
import { asTruth, OPERATORS } from './operators.js';

const MAX_REPEATED_CALLS = 3;
const SINGLE_USE = new Set(['rand', 'uuid', 'struuid', 'bnode', 'exists', 'notexists', 'regex', 'replace']);

function mayBeRepeated(expr: Expr): boolean {
  const calls = callsIn(expr);
  return calls.length <= MAX_REPEATED_CALLS && !calls.some(({ op }) => SINGLE_USE.has(op));
}

function mended(expr: Expr, share: Share, filters = false): Expr {
  if (typeof expr === 'string' || expr.patterns) return expr;
  const { op } = expr;
  const connects = op === '&&' || op === '||';
  const args = expr.args.map((arg, i) => {
    const value = mended(arg, share, filters && connects);
    return connects || op === '!' || (op === 'if' && i === 0) ? asTruth(value, share) : value;
  });
  const call: Call = { ...expr, args };
  return OPERATORS.get(op)?.(call, share, filters) ?? call;
}

function mendedCondition(expr: Expr, share: Share): Expr {
  return asTruth(mended(expr, share, true), share);
}

/**
 * Puts the expressions of operators.ts in the place of the faulty ones. They name their operands several times, so
 * an operand that is large gets a BIND. Otherwise the query would multiply in size at each level of nesting.
 *
 *     FILTER (?a * ?b * ?c > 1)
 *     BIND (COALESCE(?a * ?b, …) AS ?1) FILTER (COALESCE(?1 * ?c, …) > 1)
 */
export function mendExpressions(root: Select, fresh: Fresh): void {
  for (const select of selectsIn(root)) {
    let needsBinds = false;
    const notice: Share = (expr) => {
      if (mayBeRepeated(expr)) return expr;
      needsBinds = true;
      return '?_';
    };
    for (const expr of expressionsOf(select)) (select.having.includes(expr) ? mendedCondition : mended)(expr, notice);
    if (needsBinds) hoist(select, ({ aggregate }) => !aggregate, fresh);
    else {
      const having = select.having.splice(0);
      changeExpressions(select, (expr) => mended(expr, asItIs));
      select.having = having.map((expr) => mendedCondition(expr, asItIs));
    }
  }
  for (const group of groupsIn(root)) mendGroup(group, fresh);
}

function mendGroup({ kind, patterns }: Group, fresh: Fresh): void {
  const binds: Bind[] = [];
  const shared = new Map<Expr, string>();
  const share: Share = (expr) => {
    if (mayBeRepeated(expr)) return expr;
    if (!shared.has(expr)) binds.push(bindOf(expr, shared.set(expr, fresh()).get(expr)!));
    return shared.get(expr)!;
  };
  const sources = patterns.flatMap((pattern): Pattern[] => {
    if (pattern.kind === 'filter') return [];
    if (pattern.kind === 'bind') pattern.expr = mended(pattern.expr, share);
    else shared.clear();
    return [...binds.splice(0), pattern];
  });
  const filters = patterns.flatMap((pattern): Pattern[] => {
    if (pattern.kind !== 'filter') return [];
    shared.clear();
    const filter = filterOf(mendedCondition(pattern.expr, share));
    // A BIND in an OPTIONAL cannot see the variables outside it, but one in an EXISTS can.
    if (kind === 'optional' && binds.length > 0) return [filterOf(testOf('exists', [...binds.splice(0), filter]))];
    return [...binds.splice(0), filter];
  });
  patterns.length = 0;
  for (const pattern of [...sources, ...filters]) patterns.push(pattern);
}
