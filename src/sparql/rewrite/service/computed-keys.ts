import { callOf, type Pattern, selectOf, tableOf } from '../../model/query.js';
import { certainIn, holdsGeoCall, inScope, isRepeatable, withoutFilters } from '../../model/walk.js';
import { NOTHING } from '../../model/write.js';
import { iriTerm } from '../../terms.js';
import { domainOf } from '../analysis/domain.js';
import { MAX_TABLE_ROWS, type Requirement, type Scope, type Session } from '../glossary.js';

/**
 * A variable that a BIND sets may be unbound, so no requirement has it, and a SERVICE would not be sent its values.
 * This makes a requirement for each that turns out to have a value in every solution: of the patterns before the
 * SERVICE, or before the OPTIONAL that it starts.
 */
export async function computedRequirements(
  service: Pattern,
  group: Pattern[],
  scope: Scope,
  session: Session,
): Promise<Requirement[]> {
  if (scope.correlation === 'exists' || scope.graph !== undefined) return [];
  const own = withoutFilters(group.slice(0, group.indexOf(service)));
  const outer = scope.correlation === 'optional' && own.length === 0 ? scope.outer : undefined;
  const sources = outer?.flatMap((pattern) => (pattern.kind === 'group' ? pattern.patterns : pattern)) ?? own;
  const [wanted, certain] = [inScope([service]), sources.flatMap(certainIn)];
  const requirements: Requirement[] = [];
  for (const variable of inScope(sources).filter((name) => wanted.includes(name) && !certain.includes(name))) {
    const domain = domainOf(sources, group, [variable]);
    if (!domain || holdsGeoCall(domain) || !isRepeatable(domain)) continue;
    const rows = await session.rows(selectOf([variable], domain, { distinct: true, limit: MAX_TABLE_ROWS + 1 }));
    if (rows.length > MAX_TABLE_ROWS || rows.some(([term]) => term === undefined)) continue;
    requirements.push({ pattern: tableOf([variable], rows), variables: [variable], at: -1 });
    // Oxigraph joins by hash only on what it can see to have a value.
    const [bind, another] = own.filter((pattern) => inScope([pattern]).includes(variable));
    if (bind?.kind === 'bind' && !another) bind.expr = callOf('coalesce', bind.expr, iriTerm(NOTHING));
  }
  return requirements;
}
