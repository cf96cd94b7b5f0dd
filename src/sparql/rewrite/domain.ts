import { copiesOf } from '../model/copy.js';
import { filterOf, type Pattern, selectOf, tableOf } from '../model/query.js';
import {
  allCalls,
  callsGeo,
  certainIn,
  conditionsOf,
  holdsGeoCall,
  inScope,
  isPure,
  isRandom,
  isRepeatable,
  mentionedIn,
  patternsIn,
  variablesIn,
} from '../model/walk.js';
import { MAX_TABLE_ROWS, type Session, type Unit } from './scope.js';

const UNSTEADY = new Set(['sample', 'group_concat', 'sum', 'avg']);

/** Whether the patterns give the same terms each time. A sum of doubles depends on their order. */
export function isSteady(patterns: Pattern[]): boolean {
  const varies = (pattern: Pattern): boolean =>
    pattern.kind === 'service' || (pattern.kind === 'select' && (pattern.limit ?? pattern.offset) !== undefined);
  return (
    !patternsIn(patterns).some(varies) && !isRandom(patterns) && !allCalls(patterns).some(({ op }) => UNSTEADY.has(op))
  );
}

/** Patterns whose solutions have every combination of values that the group's give these variables. */
export function domainOf(sources: Pattern[], filters: Pattern[], variables: string[]): Pattern[] | undefined {
  const needed = new Set(variables);
  const kept: Pattern[] = [];
  for (const [at, pattern] of [...sources.entries()].reverse()) {
    const settled = sources.slice(0, at).flatMap(certainIn);
    const adds = inScope([pattern]).some((variable) => needed.has(variable) && !settled.includes(variable));
    const narrows = !['optional', 'bind', 'minus'].includes(pattern.kind) && isSteady([pattern]);
    if (!adds && !narrows) continue;
    if (!isSteady([pattern])) return undefined;
    kept.unshift(pattern);
    for (const variable of mentionedIn([pattern])) needed.add(variable);
  }
  const certain = kept.flatMap(certainIn);
  const usable = conditionsOf(filters).filter(
    (condition) =>
      isPure(condition) &&
      !callsGeo(condition) &&
      variablesIn(condition).every((variable) => certain.includes(variable)),
  );
  return copiesOf([...kept, ...usable.map(filterOf)]);
}

/**
 * A variable that a BIND or an OPTIONAL sets may be unbound, so no unit has it. This makes a unit of the values of each
 * that turns out to have one in every solution of `sources` that passes the filters.
 */
export async function unitsOfLoose(
  variables: string[],
  sources: Pattern[],
  filters: Pattern[],
  session: Session,
): Promise<Unit[]> {
  const certain = sources.flatMap(certainIn);
  const units: Unit[] = [];
  for (const variable of inScope(sources).filter((name) => variables.includes(name) && !certain.includes(name))) {
    const domain = domainOf(sources, filters, [variable]);
    if (!domain || holdsGeoCall(domain) || !isRepeatable(domain)) continue;
    const rows = await session.rows(selectOf([variable], domain, { distinct: true, limit: MAX_TABLE_ROWS + 1 }));
    if (rows.length <= MAX_TABLE_ROWS && rows.every(([term]) => term !== undefined))
      units.push({ pattern: tableOf([variable], rows), variables: [variable], at: -1 });
  }
  return units;
}
