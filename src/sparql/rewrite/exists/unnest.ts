// An engine evaluates an EXISTS anew for each solution, which takes quadratic time if it reads more than a few triples.
// This finds the keys that pass in one subquery, and looks each solution up among those. An EXISTS inside it is then in
// an ordinary group, and is treated likewise when that is rewritten.
//
//     ?f col:holding ?h FILTER NOT EXISTS { ?g col:holding ?h ; col:slope 9 }
//     ?f col:holding ?h
//     OPTIONAL { SELECT DISTINCT ?h (true AS ?1) { { SELECT DISTINCT ?h { ?f col:holding ?h } } ?g col:holding ?h ; col:slope 9 } }
//     FILTER (!BOUND(?1))
import { copiesOf, copyOf } from '../../model/copy.js';
import {
  type BindOrFilter,
  type Call,
  callOf,
  filterOf,
  type Pattern,
  type Select,
  selectOf,
  testOf,
} from '../../model/query.js';
import {
  callsGeo,
  certainIn,
  conditionsOf,
  holdsGeoCall,
  inScope,
  isPending,
  isRandom,
  patternsIn,
  replaceIn,
  testsOf,
  variablesIn,
  withoutFilters,
} from '../../model/walk.js';
import { isVariable, TRUE } from '../../terms.js';
import { isCorrelated } from '../analysis/nesting.js';
import type { Scope, ScopedGroup, Session } from '../glossary.js';
import { joinedWith } from './join.js';
import { type Keys, keysFor } from './keys.js';
import { isLocal } from './locality.js';
import { compareRebound, inlineBinds, nestFanOut, withDistinctValues } from './simplify.js';
import { byWitnesses } from './witnesses.js';

/** Whether the group has an EXISTS that would read much for each of its solutions. */
export function hasWideTest(group: Pattern[], scope: Scope): boolean {
  return group.some(
    (holder, at) =>
      holder.kind !== 'select' &&
      testsOf(holder).some((test) => isWide(test, holder, holder.kind === 'bind' ? group.slice(0, at) : group, scope)),
  );
}

function isWide(test: Call, holder: Pattern, before: Pattern[], scope: Scope): boolean {
  const seen = isCorrelated(holder, scope) ? scope.visible.flatMap(({ variables }) => variables) : [];
  return !test.byRow && !isLocal(test, [...before.flatMap(certainIn), ...seen]);
}

export function unnestTests({ patterns: group, scope, newSubqueries }: ScopedGroup, session: Session): void {
  if (!group.some((pattern) => pattern.kind !== 'select' && testsOf(pattern).length > 0)) return;
  const [holders, written] = [[...group], copiesOf(group)];
  for (const [at, holder] of holders.entries()) {
    if (holder.kind !== 'bind' && holder.kind !== 'filter') continue;
    const before = holder.kind === 'bind' ? withoutFilters(written.slice(0, at)) : written;
    const outer = isCorrelated(holder, scope) ? scope.outer : [];
    for (const test of testsOf(holder)) {
      const visible = inScope([...before, ...(outer ?? [])]);
      const shared = variablesIn(test).filter((variable) => visible.includes(variable));
      compareRebound(test.patterns!, shared, session.fresh);
      if (scope.correlation === 'exists' || isVariable(scope.graph) || !outer) continue;
      if (!isWide(test, holder, before, scope) || isRandom(test.patterns!)) continue;
      const certain = before.flatMap(certainIn);
      const correlated = shared.some((variable) => !certain.includes(variable) && inScope(outer).includes(variable));
      const plain = inlineBinds(test.patterns!);
      const keys = keysFor(plain, shared, before, correlated, scope, session);
      if (!keys) continue;
      const passes = session.fresh();
      const renamed = plain.map((pattern) => copyOf(pattern, keys.nameOf));
      const passing = passingKeys(renamed, shared.map(keys.nameOf), keys, passes, session);
      const lookUp: Pattern = { kind: 'optional', patterns: [passing] };
      // An OPTIONAL inside an OPTIONAL cannot see the variables outside both. A join reaches them, given every key.
      const added = correlated
        ? [selectOf([...inScope([keys.linked()]), passes], [keys.linked(), lookUp])]
        : [...keys.binds.map((bind) => copyOf(bind)), lookUp];
      group.splice(holder.kind === 'bind' ? group.indexOf(holder) : group.length, 0, ...added);
      for (const pattern of added) if (pattern.kind === 'select') newSubqueries.add(pattern);
      replaceTest(holder, test, passes);
      session.note(`An EXISTS became a join${shared.length > 0 ? ` on ${shared.join(', ')}` : ''}.`);
    }
  }
}

function replaceTest(holder: BindOrFilter, test: Call, passes: string): void {
  const verdict = test.op === 'exists' ? callOf('bound', passes) : callOf('!', callOf('bound', passes));
  holder.expr = replaceIn(holder.expr, (part) =>
    typeof part !== 'string' && part.patterns === test.patterns ? verdict : undefined,
  );
}

function passingKeys(written: Pattern[], shared: string[], keys: Keys, passes: string, { fresh }: Session): Select {
  const select = selectOf(keys.variables, written, shared.length > 0 ? { distinct: true } : { limit: 1 });
  select.projection.push({ variable: passes, expr: TRUE });
  const patterns = nestFanOut(written, shared);
  if (shared.length === 0) return { ...select, patterns };
  const certain = patterns.flatMap(certainIn);
  const compared = shared.filter((variable) => !certain.includes(variable));
  const crossing = conditionsOf(patterns).filter((condition) =>
    variablesIn(condition).some((variable) => compared.includes(variable)),
  );
  const plainlyJoined = crossing.length === 0 || crossing.some(callsGeo);
  const needsTables =
    holdsGeoCall(patterns) || patternsIn(patterns).some((pattern) => isPending(pattern) || pattern.kind === 'select');
  const nests = patterns.flatMap(testsOf).some((test) => !isLocal(test, certain.concat(shared)));
  // Where every pair must be tried, the engine can at least stop at the first that passes.
  const byRow: Call = { ...testOf('exists', written), byRow: true };
  const mayGoByRow = !plainlyJoined && !needsTables && !nests;
  const joined =
    (plainlyJoined ? undefined : byWitnesses(keys, patterns, shared, mayGoByRow ? byRow : undefined, fresh)) ??
    (mayGoByRow
      ? undefined
      : joinedWith(keys, plainlyJoined ? patterns : withDistinctValues(patterns, shared), shared));
  return { ...select, patterns: joined ?? [...keys.patterns(), filterOf(byRow)] };
}
