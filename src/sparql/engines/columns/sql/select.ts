// The clauses of a SELECT, in the order of https://www.w3.org/TR/sparql11-query/#convertGroupAggSelectExpressions
import { type Sql, sql } from '../../../../sql.js';
import { type Call, type Expr, type Select, tableOf } from '../../../model/query.js';
import {
  callsIn,
  expressionsOf,
  inScope,
  isAggregated,
  isSliced,
  replaceIn,
  variablesIn,
} from '../../../model/walk.js';
import { writeExpr } from '../../../model/write.js';
import { isVariable } from '../../../terms.js';
import { type Aggregate, prepareAggregate } from './aggregates.js';
import type { Compiler, Place } from './compiler.js';
import { applyFilters, extended } from './expressions.js';
import { distinctBy, groupBy, withKeysRead } from './grouping.js';
import { join } from './join.js';
import { directed, inResults, sortable, sortKeys } from './order.js';
import { around, bindingOf, newColumns, only, selectFrom, valueIn, widened } from './relation.js';
import type { Relation } from './solutions.js';
import { orderBy, relationOf, respelled } from './tables.js';

/** No result has more rows. */
const MAX_SLICE = 2 ** 50;

export async function compileSelect(written: Select, given: Place): Promise<Relation> {
  const { compiler } = given;
  const matched = await compiler.group(written.patterns, given);
  const place = { ...given, known: new Map(), matched: [] };
  let [relation, select] = isAggregated(written) ? await aggregated(matched, written, place) : [matched, written];
  relation = await applyFilters(relation, select.having, place);
  if (select.values) {
    const { variables, rows } = select.values;
    relation = await join(
      relation,
      await relationOf(tableOf(variables, await respelled(rows, compiler)), compiler),
      compiler,
    );
  }
  const selected = inScope([select]);
  const computed = select.projection.filter(({ expr }) => expr !== undefined);
  const compute = async (items: typeof computed): Promise<void> => {
    for (const { variable, expr } of items) relation = await extended(relation, variable, expr!, place);
  };
  // What only shapes the result is computed for the rows that LIMIT lets through.
  const sorted = select.orderBy.flatMap(({ expr }) => variablesIn(expr));
  const early = select.distinct
    ? computed.length
    : computed.findLastIndex(({ variable }) => sorted.includes(variable)) + 1;
  await compute(computed.slice(0, early));
  if (select.distinct) relation = await distinct(relation, select, place);
  else if (select.orderBy.length > 0) relation = await ordered(relation, select, place);
  if (isSliced(select)) relation = sliced(relation, select, selected, compiler);
  await compute(computed.slice(early));
  return only(relation, selected);
}

/** The groups, and the SELECT with variables in place of its aggregates. */
async function aggregated(matched: Relation, select: Select, place: Place): Promise<[Relation, Select]> {
  const { compiler } = place;
  let relation = matched;
  const keys: string[] = [];
  for (const { expr, variable = isVariable(expr) ? (expr as string) : compiler.fresh() } of select.groupBy) {
    if (variable !== expr) relation = await extended(relation, variable, expr, place);
    keys.push(variable);
  }
  const aggregates = new Map<string, [variable: string, Aggregate]>();
  for (const call of expressionsOf(select).flatMap(callsIn)) {
    if (!call.aggregate || aggregates.has(writeExpr(call))) continue;
    const [wider, aggregate] = await prepareAggregate(relation, call, inScope(select.patterns), place);
    relation = wider;
    aggregates.set(writeExpr(call), [compiler.fresh(), aggregate]);
  }
  relation = await withKeysRead(relation, keys, compiler);
  const group = { relation, columns: newColumns(compiler), mayBeEmpty: keys.length === 0 };
  const values = [...aggregates.values()].map(
    ([variable, aggregate]) => [variable, bindingOf(aggregate(group))] as const,
  );
  if (group.columns.list.length === 0) group.columns.add(sql`count(*)`);
  const groups = group.mayBeEmpty
    ? around(relation, selectFrom(relation, group.columns.list), { where: [], bindings: new Map(), order: undefined })
    : groupBy(relation, keys, group.columns);
  const plain = (expr: Expr): Expr =>
    replaceIn(expr, (part) => ((part as Call).aggregate ? aggregates.get(writeExpr(part))![0] : undefined));
  return [
    { ...groups, bindings: new Map([...groups.bindings, ...values]), unsteady: true },
    {
      ...select,
      projection: select.projection.map(({ variable, expr }) => ({ variable, expr: expr && plain(expr) })),
      having: select.having.map(plain),
      orderBy: select.orderBy.map((key) => ({ ...key, expr: plain(key.expr) })),
    },
  ];
}

async function ordered(given: Relation, select: Select, place: Place): Promise<Relation> {
  const { compiler } = place;
  let relation: Relation = { ...given, order: undefined };
  const keys: string[] = [];
  for (const { expr } of select.orderBy) {
    const variable = compiler.fresh();
    const [wider, key] = await sortable(await extended(relation, variable, expr, place), variable, compiler);
    relation = wider;
    keys.push(key);
  }
  return {
    ...relation,
    order: keys.flatMap((key, i) =>
      directed(sortKeys(valueIn(relation, key), inResults), select.orderBy[i]!.descending),
    ),
  };
}

async function distinct(given: Relation, select: Select, place: Place): Promise<Relation> {
  const { compiler } = place;
  const selected = inScope([select]);
  const isOwn = select.orderBy
    .flatMap(({ expr }) => variablesIn(expr))
    .every((variable) => selected.includes(variable));
  if (isOwn && (select.orderBy.length > 0 || !given.order)) {
    const rows = distinctBy(only(await withKeysRead(given, selected, compiler), selected), compiler);
    return select.orderBy.length > 0 ? ordered(rows, select, place) : rows;
  }
  // Each row stands where it first occurs.
  const relation = await withKeysRead(
    select.orderBy.length > 0 ? await ordered(given, select, place) : given,
    selected,
    compiler,
  );
  const [numbers, firsts] = [newColumns(compiler), newColumns(compiler)];
  const first = firsts.add(sql`min(${numbers.add(sql`row_number() OVER (${orderBy(relation.order)})`)})`);
  return { ...groupBy(widened(relation, numbers), selected, firsts), order: [first] };
}

/** DuckDB's threads give ties, groups and joined rows in any order, so that pages could overlap. All that is selected decides between those. */
function sliced(relation: Relation, select: Select, selected: string[], { isPaged }: Compiler): Relation {
  const { limit = MAX_SLICE, offset = 0 } = select;
  const isSortable = relation.shuffled === 'plainly' || (relation.shuffled && select.offset !== undefined);
  const isShuffled = select.orderBy.length > 0 || (isPaged && isSortable);
  const ties = isShuffled ? tieBreakers(relation, selected) : [];
  const keys = relation.order ?? [];
  const order = [...keys, ...ties.filter((tie) => !keys.some((key) => key.startsWith(`${tie} `)))];
  const clauses = sql`${orderBy(order)} LIMIT ${Math.min(limit, MAX_SLICE)} OFFSET ${Math.min(offset, MAX_SLICE)}`;
  return around(relation, selectFrom(relation, [sql`*`], clauses), {
    unsteady: true,
    order: order.length > 0 ? order : undefined,
  });
}

/** A row's number is quicker to sort by than its IRI, and settles all else that is read from the row. */
function tieBreakers({ bindings }: Relation, selected: string[]): Sql[] {
  const own = selected.flatMap((variable) => bindings.get(variable) ?? []);
  const scans = new Set(own.flatMap(({ row, columnOf }) => row?.scan ?? columnOf ?? []));
  const others = own
    .filter(({ row, columnOf }) => !row && !columnOf)
    .flatMap(({ value }) => value.filter(({ constant }) => constant === undefined));
  const numbers = [...scans].flatMap((scan) =>
    scan.read((source) => [
      {
        kind: 'integer',
        sql: sql`(${source.joined ? sql`r` : sql`n`}::BIGINT * ${scan.sources.length} + ${scan.sources.indexOf(source)})`,
      },
    ]),
  );
  return [...numbers, ...others].map((variant) => variant.sql);
}
