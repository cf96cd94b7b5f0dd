// A call whose arguments must all have values. SQL computes it for the kinds that it can, and Oxigraph for the others.
import { all, any, FALSE, holds, type Sql } from '../../../../sql.js';
import { bindOf, type Expr, type Row, selectOf, tableOf } from '../../../model/query.js';
import type { Compiler } from './compiler.js';
import { COMPARISONS } from './operators/comparisons.js';
import { NUMBER_OPERATORS } from './operators/numbers.js';
import { NO_VALUE, type Operator } from './operators/operator.js';
import { PATTERN_FUNCTIONS } from './operators/patterns.js';
import { TEXT_FUNCTIONS } from './operators/texts.js';
import { either, isBound, isThere, type Value, type Variant, where } from './values.js';

export const OPERATORS = new Map(
  Object.entries({ ...NUMBER_OPERATORS, ...COMPARISONS, ...TEXT_FUNCTIONS, ...PATTERN_FUNCTIONS }),
);

/** With more combinations of kinds than this, the SQL would be longer than Oxigraph takes. */
const MAX_COMBINATIONS = 100;

/** The call's value as far as SQL gives it, and the condition for the rows that it leaves to Oxigraph. */
export function inSql(operator: Operator | undefined, args: Value[]): [value: Value, left: Sql] {
  if (!operator || args.reduce((count, { length }) => count * length, 1) > MAX_COMBINATIONS)
    return [[], all(args.map(isBound))];
  const combinations = args.reduce<Variant[][]>(
    (lists, arg) => lists.flatMap((list) => arg.map((variant) => [...list, variant])),
    [[]],
  );
  const [values, left]: [Value[], Sql[]] = [[], []];
  for (const variants of combinations) {
    const found = operator(...variants);
    const present = all(variants.map(isThere));
    if (found === undefined) left.push(present);
    if (found === undefined || found === NO_VALUE) continue;
    const { mayFail, unless = FALSE, ...variant } = found;
    left.push(holds(unless));
    const always = !mayFail && unless === FALSE && variants.every((given) => given.always);
    values.push(variant.constant === undefined ? [{ ...variant, always }] : where(present, [variant]));
  }
  return [either(values), any(left)];
}

/** Oxigraph's value of an expression for each row, which gives the variables their values in turn. */
export async function inOxigraph(expr: Expr, variables: string[], rows: Row[], { compute }: Compiler): Promise<Row> {
  const results: Row = [];
  for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
    const table = tableOf(
      ['?i', ...variables],
      rows.slice(start, start + ROWS_AT_ONCE).map((row, i) => [String(start + i), ...row]),
    );
    for (const [i, result] of await compute(selectOf(['?i', '?result'], [table, bindOf(expr, '?result')])))
      results[Number(i)] = result;
  }
  return results;
}

const ROWS_AT_ONCE = 10_000;
