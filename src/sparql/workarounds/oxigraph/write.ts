// Oxigraph's faults, each worked around by a change that keeps the query's meaning. test/sparql/faults.test.ts shows
// each on the bare engine, and so tells when a workaround can go.
import { copyOf, occurrencesIn } from '../../model/copy.js';
import { freshBeside, type Query } from '../../model/query.js';
import { mendAggregates } from './aggregates.js';
import { mendExpressions } from './expressions.js';
import { orderLookUps } from './look-ups.js';
import type { Engine, Mend } from './mend.js';
import { fitNumbers } from './numbers.js';
import { orderMixedValues } from './order.js';
import { mendPaths } from './paths.js';
import { checkRegularExpressions } from './regular-expressions.js';
import { keepEmptyAggregates, keepFiltersInGroups, renameApart, requireGraphs, shieldOptionals } from './scopes.js';

const MENDS: Mend[] = [
  fitNumbers,
  orderMixedValues,
  mendAggregates,
  mendExpressions,
  mendPaths,
  requireGraphs,
  orderLookUps,
  shieldOptionals,
  keepFiltersInGroups,
  keepEmptyAggregates,
  renameApart,
];

/** The query as Oxigraph must get it. Throws if it has something that Oxigraph would pass over in silence. */
export async function mendForOxigraph(query: Query, engine: Engine): Promise<Query> {
  const select = copyOf(query.select);
  await checkRegularExpressions(select, engine);
  const fresh = freshBeside(occurrencesIn(select).keys());
  for (const mend of MENDS) mend(select, fresh, engine);
  return { ...query, select };
}
