import { copiesOf } from '../../model/copy.js';
import {
  aggregateOf,
  bindOf,
  type Call,
  callOf,
  type Expr,
  type Fresh,
  filterOf,
  groupedBy,
  groupOf,
  type Pattern,
  selectOf,
} from '../../model/query.js';
import { asItIs, template } from '../../model/template.js';
import { certainIn, conditionsOf, inScope, mentionedIn, withoutFilters } from '../../model/walk.js';
import { FALSE, TRUE } from '../../terms.js';
import { comparisonIn, reads } from './comparisons.js';
import { joinedWith } from './join.js';
import type { Keys } from './keys.js';

/** Equal values have the same text here, though some that differ have too. */
const hashOf = template(
  'COALESCE(IF(isNumeric(?a), STR(xsd:float(?a) + 0), IF(isIRI(?a), STR(?a), STR(CONCAT(?a)))), "")',
);

/** Values that have the same text here are in one total order. */
const orderOf =
  template(`COALESCE(CONCAT(COALESCE(STR(DATATYPE(?a)), ""), " ", COALESCE(LANG(?a), ""), " ", COALESCE(TZ(?a), ""), " ",
  COALESCE(IF(isNumeric(?a) && ?a - ?a != 0 || DATATYPE(?a) = xsd:duration, STR(?a), ""), "")), "")`);

/**
 * For an EXISTS that compares its own values with the solution's in filters, which a join would do for every pair.
 * Equality becomes a join on a hash. For one other comparison only the least and the greatest value matter: there is
 * a larger field of the same crop if the largest is larger. Undefined if the conditions are of another kind.
 *
 * If it must also be another field, the one that holds such a value is kept with it. That field alone is then left to
 * `byRow`, the test as it was written.
 */
export function byWitnesses(
  keys: Keys,
  patterns: Pattern[],
  shared: string[],
  byRow: Call | undefined,
  fresh: Fresh,
): Pattern[] | undefined {
  const sources = withoutFilters(patterns);
  const certain = sources.flatMap(certainIn);
  const compared = shared.filter((name) => !certain.includes(name));
  const own = inScope(sources).filter((name) => !shared.includes(name));
  const conditions = conditionsOf(patterns);
  const crossing = conditions.filter((condition) => reads(condition, compared) && reads(condition, own));
  const comparisons = crossing.flatMap((condition) => comparisonIn(condition, own, compared) ?? []);
  const [ordering, other, ...more] = ['ordered', 'unequal'].flatMap((wanted) =>
    comparisons.filter(({ kind }) => kind === wanted),
  );
  if (comparisons.length < crossing.length || more.length > 0 || (other && (other.kind !== 'unequal' || !byRow)))
    return undefined;
  if (mentionedIn(sources).some((name) => compared.includes(name))) return undefined;

  const joined = shared.filter((name) => certain.includes(name));
  const inside = [...sources, ...conditions.filter((condition) => !reads(condition, compared)).map(filterOf)];
  const groups = joined.map(keys.keyOf);
  const narrowed: Keys = {
    ...keys,
    patterns: () => [selectOf(new Set([...joined, ...groups]), keys.patterns(), { distinct: true })],
  };
  const matches = joined.length > 0 ? joinedWith(narrowed, inside, joined) : inside;
  if (!matches) return undefined;

  const [inner, outer]: [Pattern[], Pattern[]] = [[groupOf(matches)], keys.patterns()];
  const bound = (list: Pattern[], expr: Expr, name = fresh()): string => {
    list.push(bindOf(expr, name));
    return name;
  };
  const left = conditions.filter((condition) => reads(condition, compared) && !crossing.includes(condition));
  for (const equality of comparisons.filter(({ kind }) => kind === 'equal')) {
    const value = bound(inner, equality.inner);
    const hash = bound(inner, hashOf(asItIs, value));
    bound(outer, hashOf(asItIs, bound(outer, equality.outer)), hash);
    groups.push(value, hash);
    left.push(equality.with(value));
  }
  if (!ordering) return [...outer, selectOf(groups, inner, { distinct: true }), ...left.map(filterOf)];

  const value = bound(inner, ordering.inner);
  const classes = [...groups, bound(inner, orderOf(asItIs, value))];
  const held = other && bound(inner, other.inner);
  inner.push(filterOf(callOf('bound', value)));
  const [least, greatest] = [fresh(), fresh()];
  const extremes = groupedBy(classes, inner, {
    [least]: aggregateOf('min', value),
    [greatest]: aggregateOf('max', value),
  });
  if (!held)
    return [
      ...outer,
      extremes,
      ...[...left, callOf('||', ordering.with(least), ordering.with(greatest))].map(filterOf),
    ];

  const holder = fresh();
  const isExtreme = callOf('||', callOf('=', value, least), callOf('=', value, greatest), callOf('!=', value, value));
  const holders = groupedBy([...classes, value], [groupOf(copiesOf(inner)), extremes, filterOf(isExtreme)], {
    [holder]: aggregateOf('min', held),
  });
  const passes = callOf('if', callOf('coalesce', other.with(holder), FALSE), TRUE, byRow!);
  return [...outer, holders, filterOf(callOf('if', callOf('&&', TRUE, ...left, ordering.with(value)), passes, FALSE))];
}
