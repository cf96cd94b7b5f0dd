import type { Pattern } from '../../model/query.js';
import { withoutFilters } from '../../model/walk.js';
import type { Scope, Session } from '../glossary.js';
import { materialise } from '../tables/materialise.js';

/**
 * Turns the patterns up to `end`, and the expressions after them, into one table. Oxigraph finds the rows, and Comunica
 * only evaluates the expressions, since it gets some joins, OPTIONALs and orders wrong.
 */
export async function leaveToComunica(
  group: Pattern[],
  end: number,
  holders: Pattern[],
  scope: Scope,
  session: Session,
): Promise<void> {
  const sources = withoutFilters(group.slice(0, end));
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
