// The order of terms: https://www.w3.org/TR/sparql11-query/#modOrderBy. What that leaves open is as on the other engines.
import { termOf } from '../../../../columns/kinds.js';
import type { Literal } from '../../../../rdf/terms.js';
import { firstOf, joined, type Sql, sql, sqlText } from '../../../../sql.js';
import { type Row, selectOf, tableOf } from '../../../model/query.js';
import type { Compiler } from './compiler.js';
import { lookedUp } from './look-up.js';
import { inTimeOrder } from './operators/comparisons.js';
import { promoted } from './operators/numbers.js';
import { isForeign, isNumeric, isText } from './operators/operator.js';
import { bindingOf, valueIn, withBinding } from './relation.js';
import { withShapesRead } from './shapes.js';
import type { Relation } from './solutions.js';
import { steadied } from './tables.js';
import { isThere, type Value, type Variant } from './values.js';

/** ORDER BY has the texts before the numbers, and other literals last. MIN and MAX have the numbers last. */
export type Ranking = (variant: Variant) => number;

export const inResults: Ranking = (variant) =>
  variant.kind === 'iri' ? 1 : isText(variant) ? 2 : isNumeric(variant) ? 3 : 4;
export const inExtremes: Ranking = (variant) => (variant.kind === 'iri' ? 1 : isNumeric(variant) ? 3 : 2);

/** The relation with a variable whose value SQL sorts as SPARQL sorts that of `variable`. */
export async function sortable(given: Relation, variable: string, compiler: Compiler): Promise<[Relation, string]> {
  const relation = await withShapesRead(given, [variable], compiler);
  if (!valueIn(relation, variable).some(isForeign)) return [relation, variable];
  const places = async (rows: Row[]): Promise<Row> => {
    const table = tableOf(
      ['?i', '?term'],
      rows.map(([term], i) => [String(i), term]),
    );
    const sorted = await compiler.compute(
      selectOf(['?i'], [table], { orderBy: [{ expr: '?term', descending: false }] }),
    );
    const found: Row = [];
    for (const [place, [i]] of sorted.entries()) found[Number(i)] = rows[Number(i)]![0] && String(place);
    return found;
  };
  const steady = await steadied(relation, compiler);
  const [wider, place] = await lookedUp(
    steady,
    [valueIn(steady, variable)],
    `the order of ${variable}`,
    places,
    compiler,
  );
  const key = compiler.fresh();
  return [withBinding(wider, key, bindingOf(place)), key];
}

function byKind(value: Value, write: (variant: Variant) => Sql | number): Sql {
  return sql`CASE ${joined(
    value.map((variant) => sql`WHEN ${isThere(variant)} THEN ${write(variant)}`),
    sql` `,
  )} END`;
}

function suffixOf({ kind }: Variant): Sql {
  const { datatype, language = '' } = termOf(kind as 'string', 0) as Literal;
  return sqlText(`${datatype} ${language}`);
}

/** The keys to sort a value by. They are all NULL if it is unbound. */
export function sortKeys(value: Value, rank: Ranking): Sql[] {
  if (value.length === 1) return value[0]!.constant === undefined ? [inTimeOrder(value[0]!)] : [];
  const [numbers, iris] = [value.filter(isNumeric), value.filter(({ kind }) => kind === 'iri')];
  const others = value.filter((variant) => !numbers.includes(variant) && !iris.includes(variant));
  return [
    ...(new Set(value.map(rank)).size > 1 ? [byKind(value, rank)] : []),
    ...iris.map((variant) => variant.sql),
    ...(numbers.length > 0 ? [firstOf(promoted(numbers)[1])] : []),
    ...(others.length > 0 ? [firstOf(others.map((variant) => sql`${inTimeOrder(variant)}::VARCHAR`))] : []),
    ...(others.length > 1 ? [byKind(others, suffixOf)] : []),
  ];
}

export function directed(keys: Sql[], descending: boolean): Sql[] {
  return keys.map((key) => (descending ? sql`${key} DESC NULLS LAST` : sql`${key} NULLS FIRST`));
}
