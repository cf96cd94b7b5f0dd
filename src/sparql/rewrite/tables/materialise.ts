import { inGraph, type Pattern, selectOf, type Table, tableOf } from '../../model/query.js';
import { inScope, isRandom } from '../../model/walk.js';
import { isVariable } from '../../terms.js';
import { MAX_TABLE_ROWS, type Scope, type Session } from '../glossary.js';

/** The solutions of the patterns as a table, unless they are too many or cannot stand in one. */
export async function materialise(patterns: Pattern[], { graph }: Scope, session: Session): Promise<Table | undefined> {
  // Blank nodes cannot stand in a table, and under GRAPH ?g there is one table for each graph.
  if (isVariable(graph) || isRandom(patterns, ['bnode'])) return undefined;
  const variables = inScope(patterns);
  const rows = await session.rows(selectOf(variables, inGraph(patterns, graph), { limit: MAX_TABLE_ROWS + 1 }));
  return rows.length > MAX_TABLE_ROWS
    ? undefined
    : tableOf(
        variables,
        rows.map((row) => row.slice(0, variables.length)),
      );
}
