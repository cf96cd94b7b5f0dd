// What SQL cannot compute exactly is computed outside it, once for each distinct value, and joined back.
import { all, type Sql, sql, TRUE } from '../../../../sql.js';
import { HIDDEN, type Row, tableOf } from '../../../model/query.js';
import { type Compiler, TooMany } from './compiler.js';
import { around, filtered, leftJoined, selectFrom, uncertain, valueIn } from './relation.js';
import { statementOf } from './scan.js';
import type { Relation } from './solutions.js';
import { outputsOf, relationOf, rowsFrom, termsFrom } from './tables.js';
import { identityOf, indistinct, same, typeOf, type Value, withSql } from './values.js';

/** A shape's text is about a kilobyte. */
const [MAX_VALUES, MAX_SHAPES] = [500_000, 100_000];

/** Finding the values in more rows than this would take until the timeout. */
function mostRowsOfProduct({ facts }: Compiler): number {
  return facts.collections.reduce((rows, { fields }) => rows + 5 * fields!.release.info.fields, 20_000_000);
}

/** An expression with a variable of the rewrite's own is none that the user has written. */
function tooMany(what: string, limit: number): string {
  const count = `more than ${limit.toLocaleString('en')}`;
  if (limit === MAX_SHAPES) return `it needs the text of ${count} shapes`;
  return `${what.includes(HIDDEN) ? 'one of its expressions' : what} has ${count} different values to work on`;
}

/**
 * Gives the relation, which must be steady, with a further value. `compute` gets the distinct rows of the `keys` where
 * `condition` is true, and gives that value for each. `what` names it for the user.
 */
export async function lookedUp(
  relation: Relation,
  keys: Value[],
  what: string,
  compute: (rows: Row[]) => Promise<Row>,
  compiler: Compiler,
  condition: Sql = TRUE,
): Promise<[Relation, Value]> {
  const { database, name } = compiler;
  const limit = keys.flat().some(({ kind }) => kind === 'shape') ? MAX_SHAPES : MAX_VALUES;
  const variants = keys.flat();
  const columns = variants.map((variant, i) => sql`any_value(${variant.sql}) AS c${i}`);
  const grouping =
    variants.length > 0
      ? sql` GROUP BY ${variants.map((variant) => sql`(${identityOf(variant)})::${typeOf(variant)}`)}`
      : sql``;
  const narrowed = filtered(relation, condition);
  const most = relation.isProduct ? mostRowsOfProduct(compiler) : Infinity;
  const rows = most < Infinity ? around(narrowed, selectFrom(narrowed, [sql`*`], sql` LIMIT ${most}`)) : narrowed;
  const distinct = selectFrom(rows, [...columns, sql`count(*) AS n`], sql`${grouping} LIMIT ${limit + 1}`);
  const table = await database.table(
    statementOf(sql`SELECT *, row_number() OVER () AS i FROM (${distinct})`, compiler),
  );
  for await (const [count, read] of database.run(sql`SELECT count(*), sum(n) FROM ${table}`, true)) {
    if (Number(count![0]) > limit) throw new TooMany(tooMany(what, limit));
    if (Number(read![0]) >= most)
      throw new TooMany('it computes with each pair of rows of patterns that share no variable');
  }

  const names = variants.map(() => name());
  const number = name();
  const held = keys.map((value) => value.map((variant) => withSql(variant, names[variants.indexOf(variant)]!)));
  const domain = sql`${table} ${name()}(${[...names, name(), number]})`;
  const values = await rowsFrom(
    termsFrom(sql`SELECT ${[...outputsOf(held), number]} FROM ${domain} ORDER BY ${number}`, held, compiler),
  );
  const results = await compute(values);
  compiler.note(`Oxigraph did ${what} for ${values.length} different values.`);
  const found = results.flatMap((term, i) => (term === undefined ? [] : [[String(i + 1), term]]));
  if (found.length === 0) return [relation, []];
  const computed = await relationOf(tableOf(['?i', '?result'], found), compiler);
  const from = sql`(SELECT * FROM ${domain} JOIN ${computed.from} ON ${same([{ kind: 'integer', sql: number }], valueIn(computed, '?i'))})`;
  const matching = all(keys.map((value, i) => indistinct(value, held[i]!)));
  return [leftJoined(relation, { ...computed, from }, matching), uncertain(computed.bindings.get('?result')!).value];
}
