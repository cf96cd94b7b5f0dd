import { all, FALSE, type Sql, sql, TRUE } from '../../../../sql.js';
import type { Pattern } from '../../../model/query.js';
import { certainIn, conditionsOf, inScope, mentionedIn, variablesIn, withoutFilters } from '../../../model/walk.js';
import type { Place } from './compiler.js';
import { distinctBy } from './grouping.js';
import { inRow } from './in-row.js';
import { join } from './join.js';
import {
  around,
  inColumns,
  instanceOf,
  isEmpty,
  leftJoined,
  newColumns,
  only,
  selectFrom,
  valueIn,
} from './relation.js';
import { hasShape } from './shapes.js';
import type { Relation } from './solutions.js';
import { knowing } from './stars.js';
import { keep } from './tables.js';
import { indistinct, same } from './values.js';

/** Whether joining the patterns with a solution is the same as putting its values for these variables into them. */
function joinsPlainly(patterns: Pattern[], given: string[]): boolean {
  const certain = patterns.flatMap(certainIn);
  const isPlain = (pattern: Pattern): boolean =>
    pattern.kind === 'triple' ||
    pattern.kind === 'values' ||
    (pattern.kind === 'union'
      ? pattern.patterns.every(isPlain)
      : (pattern.kind === 'group' || pattern.kind === 'graph') && pattern.patterns.every(isPlain));
  const read = conditionsOf(patterns).flatMap(variablesIn);
  return (
    given.length === 0 ||
    (withoutFilters(patterns).every(isPlain) &&
      [...given, ...read.filter((name) => given.includes(name))].every((name) => certain.includes(name)))
  );
}

/**
 * The condition that the patterns of an EXISTS match, and the relation that it is about. `beforeJoin` is called before that is
 * changed, and told whether it will be read twice.
 */
export async function matchesIn(
  relation: Relation,
  patterns: Pattern[],
  place: Place,
  beforeJoin: (readsTwice: boolean) => void,
): Promise<[Relation, Sql]> {
  const row = await inRow(relation, patterns, place);
  if (row) return [relation, row.matches];
  const { compiler } = place;
  const given = mentionedIn(patterns).filter((variable) => relation.bindings.has(variable));
  const isSettled = (name: string): boolean =>
    relation.bindings.get(name)!.certain && !hasShape(valueIn(relation, name));
  const isJoin = given.every(isSettled) && joinsPlainly(patterns, given);
  beforeJoin(!isJoin);
  const inside = knowing(only(relation, given), {
    ...place,
    known: new Map(),
    // A pattern outside the filter's own group may have another variable of the same name.
    matched: isJoin
      ? place.matched.filter((quad) => inScope([quad]).every((name) => relation.bindings.get(name)?.certain))
      : [],
    seed: undefined,
  });
  const hits = isJoin ? await compiler.group(patterns, inside) : await tried(only(relation, given), patterns, inside);
  if (isEmpty(hits)) return [relation, FALSE];
  const keys = distinctBy(only(hits, given), compiler);
  const columns = newColumns(compiler);
  const [bindings, mark] = [inColumns(keys.bindings, columns), columns.add(TRUE)];
  const side = around(keys, selectFrom(keys, columns.list), { bindings });
  const condition = all(
    given.map((name) => (isJoin ? same : indistinct)(valueIn(relation, name), valueIn(side, name))),
  );
  return [leftJoined(relation, side, condition), sql`${mark} IS NOT NULL`];
}

/** Those of the solutions for which the patterns match. Each group in them starts from the solutions, and so sees their values. */
async function tried(solutions: Relation, patterns: Pattern[], place: Place): Promise<Relation> {
  const { compiler } = place;
  const number = compiler.fresh();
  const seed = await keep(distinctBy(solutions, compiler), number, compiler);
  const matched = await compiler.group(patterns, { ...place, seed });
  return isEmpty(matched)
    ? matched
    : join(instanceOf(seed, compiler), distinctBy(only(matched, [number]), compiler), compiler);
}
