// https://www.w3.org/TR/sparql11-query/#setFunctions. But for COUNT and SAMPLE, a row without a value leaves its group without one.
import { xsd } from '../../../../rdf/namespaces.js';
import { FALSE, firstOf, joined, type Sql, sql, sqlText, TRUE } from '../../../../sql.js';
import { type Call, callOf } from '../../../model/query.js';
import { inSql } from './calls.js';
import { type Place, Unsupported } from './compiler.js';
import { extended } from './expressions.js';
import { withKeysRead } from './grouping.js';
import { divide, promoted } from './operators/numbers.js';
import { isNumeric } from './operators/operator.js';
import { inExtremes, sortable, sortKeys } from './order.js';
import { type Columns, valueIn } from './relation.js';
import type { Relation } from './solutions.js';
import { orderBy } from './tables.js';
import {
  chosen,
  constantOf,
  identityOf,
  isBound,
  isThere,
  type Value,
  type Variant,
  where,
  withSql,
} from './values.js';

/** The rows of a group, and the columns that the grouping has so far. */
export interface Group {
  relation: Relation;
  columns: Columns;
  /** Without GROUP BY there is a group even of no rows. */
  mayBeEmpty: boolean;
}

/** Adds an aggregate's columns, and gives its value in terms of them. */
export type Aggregate = (group: Group) => Value;

/** Computes what an aggregate needs in each row. `visible` is what `*` stands for. */
export async function prepareAggregate(
  given: Relation,
  call: Call,
  visible: string[],
  place: Place,
): Promise<[Relation, Aggregate]> {
  const { compiler } = place;
  const {
    op,
    args: [arg],
  } = call;
  const { distinct, separator = ' ' } = call.aggregate!;
  if (arg === '*')
    return [
      distinct ? await withKeysRead(given, visible, compiler) : given,
      (group) => countRows(group, distinct ? visible : undefined),
    ];
  const variable = compiler.fresh();
  let relation = await extended(given, variable, arg!, place);
  if (distinct) relation = await withKeysRead(relation, [variable], compiler);
  const argument = (group: Group): Value => valueIn(group.relation, variable);
  if (op === 'count')
    return [relation, (group) => [{ kind: 'integer', sql: count(group, argument(group), distinct), always: true }]];
  if (op === 'sum' || op === 'avg') return [relation, (group) => total(group, argument(group), distinct, op === 'avg')];
  if (op === 'sample') return [relation, (group) => picked(group, argument(group), sql`any_value`, [])];
  if (op === 'group_concat') {
    const text = compiler.fresh();
    const withText = await extended(relation, text, callOf('str', variable), place);
    return [
      withText,
      (group) => concatenated(group, distinct ? argument(group) : undefined, valueIn(group.relation, text), separator),
    ];
  }
  const [sorted, key] = await sortable(relation, variable, compiler);
  const extreme: Aggregate = (group) => {
    const value = picked(
      group,
      argument(group),
      op === 'min' ? sql`min` : sql`max`,
      sortKeys(valueIn(group.relation, key), inExtremes),
    );
    return where(isFull(group, argument(group)), value);
  };
  return [sorted, extreme];
}

function countRows({ relation, columns }: Group, distinct: string[] | undefined): Value {
  const keys = distinct?.flatMap((variable) => valueIn(relation, variable).map(identityOf));
  return [
    {
      kind: 'integer',
      sql: columns.add(keys ? sql`count(DISTINCT row(${[sql`1`, ...keys]}))` : sql`count(*)`),
      always: true,
    },
  ];
}

function count({ columns }: Group, value: Value, distinct: boolean): Sql {
  const counts = value.map((variant) =>
    columns.add(
      distinct
        ? sql`count(DISTINCT ${identityOf(variant)})`
        : variant.always
          ? sql`count(*)`
          : sql`count(${variant.sql})`,
    ),
  );
  return counts.length > 0 ? sql`(${joined(counts, sql` + `)})` : sql`0::BIGINT`;
}

/** Whether each row of the group has one of these variants. */
function isFull(group: Group, value: Value): Sql {
  return isBound(value) === TRUE ? TRUE : sql`(${count(group, value, false)} = ${group.columns.add(sql`count(*)`)})`;
}

function total(group: Group, value: Value, distinct: boolean, isMean: boolean): Value {
  if (value.some(({ kind }) => kind === `^${xsd('float')}`)) throw new Unsupported('it adds up floats');
  const numbers = value.filter(isNumeric);
  const sums = numbers.map((variant): Variant => {
    const sum = group.columns.add(distinct ? sql`sum(DISTINCT ${variant.sql})` : sql`sum(${variant.sql})`);
    return { kind: variant.kind, sql: sum, always: variant.always && !group.mayBeEmpty };
  });
  // The sum has the widest type that the group has.
  const cases = (['double', 'decimal', 'integer'] as const).flatMap((kind, at, kinds): [Sql, Value][] => {
    const widest = sums.find((sum) => sum.kind === kind);
    if (!widest) return [];
    const [, terms] = promoted(sums.filter((sum) => kinds.indexOf(sum.kind as typeof kind) >= at));
    const added =
      terms.length > 1
        ? sql`(${joined(
            terms.map((term) => sql`coalesce(${term}, 0)`),
            sql` + `,
          )})`
        : terms[0]!;
    const sum: Value = [
      kind === 'integer'
        ? { kind, sql: sql`TRY_CAST(${added} AS BIGINT)` }
        : { kind, sql: added, always: widest.always },
    ];
    return [
      [
        isThere(widest),
        isMean
          ? inSql(divide, [sum, [{ kind: 'integer', sql: count(group, numbers, distinct), always: true }]])[0]
          : sum,
      ],
    ];
  });
  const ofNone: [Sql, Value] = [group.mayBeEmpty ? TRUE : FALSE, [constantOf(['integer', '0'])]];
  return where(isFull(group, numbers), chosen([...cases, ofNone]));
}

/** The value in one row of the group, which `pick` chooses by the keys. */
function picked({ columns, mayBeEmpty }: Group, value: Value, pick: Sql, keys: Sql[]): Value {
  const [only] = value;
  if (!only) return [];
  if (value.length === 1 && keys.every((key) => key === only.sql))
    return [
      {
        ...withSql(only, columns.add(sql`${pick}(${only.sql})`)),
        owners: undefined,
        always: only.always && !mayBeEmpty,
      },
    ];
  const members = [...keys, ...value.map((variant) => variant.sql)].map((member, i) => sql`m${i}: ${member}`);
  const row = columns.add(sql`${pick}({${members}}) FILTER (${isBound(value)})`);
  return value.map((variant, i) => ({
    ...withSql(variant, sql`struct_extract(${row}, 'm${keys.length + i}')`),
    owners: undefined,
  }));
}

/** With `terms`, each of them counts once, although two may have the same text. */
function concatenated(group: Group, terms: Value | undefined, texts: Value, separator: string): Value {
  const { relation, columns } = group;
  const [text = sql`NULL::VARCHAR`, between] = [texts[0]?.sql, sqlText(separator)];
  const parts = terms
    ? terms.map((term) =>
        columns.add(sql`string_agg(DISTINCT ${text}, ${between} ORDER BY ${text}) FILTER (${isThere(term)})`),
      )
    : [columns.add(sql`string_agg(${text}, ${between}${orderBy(relation.order)})`)];
  const whole = parts.length > 1 ? sql`concat_ws(${between}, ${parts})` : firstOf([...parts, sql`''`]);
  return where(isFull(group, texts), [{ kind: 'string', sql: whole, always: true }]);
}
