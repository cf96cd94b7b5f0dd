import {
  aggregateOf,
  type Bind,
  bindOf,
  callOf,
  type Expr,
  type Fresh,
  filterOf,
  groupOf,
  type Pattern,
  selectOf,
} from '../../model/query.js';
import { asItIs, template } from '../../model/template.js';
import {
  callsGeo,
  certainIn,
  conditionsOf,
  inScope,
  isPure,
  mentionedIn,
  variablesIn,
  withoutFilters,
} from '../../model/walk.js';
import { joinedWith } from './join.js';
import type { Keys } from './keys.js';

/** A condition between a value of the EXISTS's own patterns and one of the solution. */
interface Comparison {
  equal: boolean;
  inner: Expr;
  /** The condition, for another value in the place of the inner one. */
  with(value: Expr): Expr;
  outer: Expr;
}

/** Equal values have the same text here, though some that differ have too. */
const hashOf = template(
  'COALESCE(IF(isNumeric(?a), STR(xsd:float(?a) + 0), IF(isIRI(?a), STR(?a), STR(CONCAT(?a)))), "")',
);

/** Values that have the same text here are in one total order. */
const orderOf =
  template(`CONCAT(COALESCE(STR(DATATYPE(?a)), ""), " ", COALESCE(LANG(?a), ""), " ", COALESCE(TZ(?a), ""), " ",
  COALESCE(IF(?a != ?a || DATATYPE(?a) = xsd:duration, STR(?a), ""), ""))`);

/**
 * For an EXISTS that compares its own values with the solution's in filters, which a join would do for every pair.
 * Equality becomes a join on a hash. For one other comparison only the least and the greatest value matter: there is
 * a larger field of the same crop if the largest is larger. Undefined if the conditions are of another kind.
 */
export function byWitnesses(keys: Keys, patterns: Pattern[], shared: string[], fresh: Fresh): Pattern[] | undefined {
  const sources = withoutFilters(patterns);
  const certain = sources.flatMap(certainIn);
  const [joined, compared] = [
    shared.filter((name) => certain.includes(name)),
    shared.filter((name) => !certain.includes(name)),
  ];
  const reads = (expr: Expr, variables: string[]): boolean =>
    variablesIn(expr).some((name) => variables.includes(name));
  const own = inScope(sources).filter((name) => !shared.includes(name));
  const conditions = conditionsOf(patterns);
  const crossing = conditions.filter((condition) => reads(condition, compared) && reads(condition, own));
  const comparisons = crossing.flatMap(
    (condition) =>
      comparisonIn(
        condition,
        (side) => reads(side, own),
        (side) => reads(side, compared),
      ) ?? [],
  );
  const [ordering, another] = comparisons.filter(({ equal }) => !equal);
  if (comparisons.length < crossing.length || another || mentionedIn(sources).some((name) => compared.includes(name)))
    return undefined;

  const inside = [...sources, ...conditions.filter((condition) => !reads(condition, compared)).map(filterOf)];
  const narrowed: Keys = { ...keys, patterns: () => [selectOf(joined, keys.patterns(), { distinct: true })] };
  const matches = joined.length > 0 ? joinedWith(narrowed, inside, joined) : inside;
  if (!matches) return undefined;
  const [innerBinds, outerBinds]: [Bind[], Bind[]] = [[], []];
  const bound = (list: Bind[], expr: Expr, name = fresh()): string => list[list.push(bindOf(expr, name)) - 1]!.variable;
  const groups = [...joined];
  const left = conditions.filter((condition) => reads(condition, compared) && !crossing.includes(condition));
  for (const equality of comparisons.filter(({ equal }) => equal)) {
    const value = bound(innerBinds, equality.inner);
    const hash = bound(innerBinds, hashOf(asItIs, value));
    bound(outerBinds, hashOf(asItIs, bound(outerBinds, equality.outer)), hash);
    groups.push(value, hash);
    left.push(equality.with(value));
  }
  const witnesses = selectOf(groups, [], { distinct: !ordering });
  const filters: Pattern[] = [];
  if (ordering) {
    const value = bound(innerBinds, ordering.inner);
    filters.push(filterOf(callOf('bound', value)));
    witnesses.groupBy = [...groups, bound(innerBinds, orderOf(asItIs, value))].map((expr) => ({ expr }));
    const extremes = ['min', 'max'].map((op) => ({ variable: fresh(), expr: aggregateOf(op, value) }));
    witnesses.projection.push(...extremes);
    left.push(callOf('||', ...extremes.map(({ variable }) => ordering.with(variable))));
  }
  witnesses.patterns = [groupOf(matches), ...innerBinds, ...filters];
  return [...keys.patterns(), ...outerBinds, witnesses, ...left.map(filterOf)];
}

const EQUAL = new Set(['=', 'sameterm']);
const ORDERED = new Set(['<', '<=', '>', '>=', '!=']);

function comparisonIn(
  condition: Expr,
  isInner: (side: Expr) => boolean,
  isOuter: (side: Expr) => boolean,
): Comparison | undefined {
  if (typeof condition === 'string' || !isPure(condition) || callsGeo(condition)) return undefined;
  const negated = condition.op === '!';
  const call = negated ? condition.args[0]! : condition;
  if (typeof call === 'string' || !(EQUAL.has(call.op) || ORDERED.has(call.op))) return undefined;
  const at = call.args.findIndex(isInner);
  const [inner, outer] = [call.args[at]!, call.args[1 - at]!];
  if (isOuter(inner) || isInner(outer)) return undefined;
  // What is not unequal is equal, which neither extreme need be.
  if (negated && call.op === '!=') return undefined;
  return {
    equal: EQUAL.has(call.op) && !negated,
    inner,
    outer,
    with(value) {
      const compared = { ...call, args: call.args.with(at, value) };
      return negated ? callOf('!', compared) : compared;
    },
  };
}
