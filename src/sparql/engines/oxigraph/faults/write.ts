// Oxigraph's faults, each worked around by a change that keeps the query's meaning. test/sparql/faults.test.ts shows
// each on the bare engine, and so tells when a workaround can go.
import { copyOf, occurrencesIn } from '../../../model/copy.js';
import { freshBeside, type Pattern, type Query, type Select } from '../../../model/query.js';
import { certainIn, expressionsOf } from '../../../model/walk.js';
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

/** None of the faults is in a join of triples and full tables, which is what most of the rewrite's own questions are. */
function isPlainJoin(select: Select): boolean {
  const isPlain = (pattern: Pattern): boolean =>
    pattern.kind === 'triple'
      ? !pattern.path
      : pattern.kind === 'values' && certainIn(pattern).length === pattern.variables.length;
  return expressionsOf(select).length === 0 && select.patterns.every(isPlain);
}

/** The query as Oxigraph must get it. Throws if it has something that Oxigraph would pass over in silence. */
export async function mendForOxigraph(query: Query, engine: Engine): Promise<Query> {
  if (isPlainJoin(query.select)) return query;
  const select = copyOf(query.select);
  await checkRegularExpressions(select, engine);
  const fresh = freshBeside(occurrencesIn(select).keys());
  for (const mend of MENDS) mend(select, fresh, engine);
  return { ...query, select };
}
