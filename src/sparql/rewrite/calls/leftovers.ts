// Has Comunica evaluate the calls that no other pass could replace, since their arguments cannot be known beforehand.
//
//     ?g geo:asWKT ?w FILTER (geof:metricArea(geof:metricBuffer(?w, RAND())) > 9)
//     VALUES (?g ?w) { (<g1> "POLYGON …") … }
import { StoreNeeded } from '../../errors.js';
import type { Bind, Pattern } from '../../model/query.js';
import { inGraph } from '../../model/query.js';
import { holdsGeoCall, withoutFilters } from '../../model/walk.js';
import { countOf } from '../analysis/counts.js';
import { isCorrelated } from '../analysis/nesting.js';
import { MAX_TABLE_ROWS, type Scope, type ScopedGroup, type Session } from '../glossary.js';
import { materialise } from '../tables/materialise.js';

export async function leaveFiltersToComunica({ patterns, scope }: ScopedGroup, session: Session): Promise<void> {
  const filters = patterns.filter(({ kind }) => kind === 'filter');
  if (scope.correlation === 'none' && holdsGeoCall(filters))
    await leaveToComunica(patterns, patterns.length, filters, scope, session);
}

export async function leaveBindToComunica(
  bind: Bind,
  { patterns, scope }: ScopedGroup,
  session: Session,
): Promise<void> {
  if (!isCorrelated(bind, scope) && holdsGeoCall([bind]))
    await leaveToComunica(patterns, patterns.indexOf(bind), [bind], scope, session);
}

/**
 * Turns the patterns up to `end`, and the expressions after them, into one table. Oxigraph finds the rows, and Comunica
 * only evaluates the expressions, since it gets some joins, OPTIONALs and orders wrong.
 */
async function leaveToComunica(
  group: Pattern[],
  end: number,
  holders: Pattern[],
  scope: Scope,
  session: Session,
): Promise<void> {
  const sources = withoutFilters(group.slice(0, end));
  if (session.columns && !holdsGeoCall(sources)) await refuseTooMany(inGraph(sources, scope.graph), session);
  const rows = await materialise(sources, scope, session);
  const table = rows && (await materialise([rows, ...holders], scope, session));
  if (table)
    group.splice(
      0,
      Infinity,
      table,
      ...group.filter((pattern) => !sources.includes(pattern) && !holders.includes(pattern)),
    );
}

/** The columns count rows at once. Reading so many shapes would only end at the timeout. */
async function refuseTooMany(sources: Pattern[], session: Session): Promise<void> {
  if ((await countOf(sources, session)) > MAX_TABLE_ROWS)
    throw new StoreNeeded(
      `a GeoSPARQL function would be computed for more than ${MAX_TABLE_ROWS.toLocaleString('en')} rows`,
    );
}
