// Solutions in SQL. Every column of a query has a name of its own, so an expression stays valid inside `SELECT *`.

import { all, FALSE, joined, type Sql, sql, TRUE } from '../../../../sql.js';
import { type Compiler, Unsupported } from './compiler.js';
import type { Binding, Relation, Stored } from './solutions.js';
import { aligned, isBound, orNull, type Value, type Variant, withSql } from './values.js';

/** The one solution that binds nothing. */
export const UNIT: Relation = { from: sql`(SELECT 1)`, where: [], bindings: new Map() };
export const NONE: Relation = { ...UNIT, where: [FALSE] };
export const UNBOUND: Binding = { value: [], certain: false };

/** DuckDB plans a deeper query for longer than Oxigraph takes to answer most. */
const MAX_DEPTH = 150;

export function isEmpty({ where }: Relation): boolean {
  return where.includes(FALSE);
}

export function valueIn({ bindings }: Relation, variable: string): Value {
  return bindings.get(variable)?.value ?? [];
}

export function filtered(relation: Relation, ...conditions: Sql[]): Relation {
  return { ...relation, where: [...relation.where, ...conditions.filter((condition) => condition !== TRUE)] };
}

export function withBinding(relation: Relation, variable: string, binding: Binding): Relation {
  return { ...relation, bindings: new Map(relation.bindings).set(variable, binding) };
}

export function bindingOf(value: Value): Binding {
  return { value, certain: isBound(value) === TRUE };
}

/** `rest` is the clauses after WHERE. */
export function selectFrom({ from, where }: Relation, columns: Sql[], rest = sql``): Sql {
  const condition = all(where);
  const filter = condition === TRUE ? sql`` : sql` WHERE ${condition}`;
  return sql`SELECT ${columns.length > 0 ? columns : sql`1`} FROM ${from}${filter}${rest}`;
}

/** The relation, read from a SELECT around it. */
export function around(relation: Relation, select: Sql, changes: Partial<Relation> = {}): Relation {
  const depth = (relation.depth ?? 0) + 1;
  if (depth > MAX_DEPTH) throw new Unsupported('it is nested too deeply');
  return { ...relation, from: sql`(${select})`, where: isEmpty(relation) ? [FALSE] : [], depth, ...changes };
}

/** Collects the columns of a SELECT. */
export interface Columns {
  list: Sql[];
  /** Gives the new column's name. */
  add(value: Sql): Sql;
  addValue(value: Value): Value;
}

export function newColumns({ name }: Compiler): Columns {
  const [list, names]: [Sql[], Map<Sql, Sql>] = [[], new Map()];
  const add = (value: Sql): Sql => {
    if (!names.has(value)) list.push(sql`${value} AS ${names.set(value, name()).get(value)!}`);
    return names.get(value)!;
  };
  return {
    list,
    add,
    addValue: (value) => value.map((variant) => ({ ...variant, sql: add(variant.sql), constant: undefined })),
  };
}

/** The relation with further columns. */
export function widened(relation: Relation, { list }: Columns, rest = sql``): Relation {
  return around(relation, selectFrom(relation, [sql`*`, ...list], rest));
}

/** Only these variables. A shape forgets the owners that are left out, whose names may come to mean something else. */
export function only(relation: Relation, variables: Iterable<string>): Relation {
  const kept = new Set(variables);
  const narrowed = (variant: Variant): Variant =>
    variant.owners
      ? { ...variant, owners: variant.owners.filter((owner) => owner[0] !== '?' || kept.has(owner)) }
      : variant;
  const bindings = [...relation.bindings]
    .filter(([variable]) => kept.has(variable))
    .map(([variable, binding]): [string, Binding] => [variable, { ...binding, value: binding.value.map(narrowed) }]);
  return { ...relation, bindings: new Map(bindings) };
}

/** The bindings, each read from columns of its own. They no longer reach their scans. */
export function inColumns(bindings: Relation['bindings'], columns: Columns): Relation['bindings'] {
  return new Map(
    [...bindings].map(([variable, { value, certain, terms }]) => [
      variable,
      { value: columns.addValue(value), certain, terms },
    ]),
  );
}

/** The relation as the right side of a LEFT JOIN, where a row that finds no partner has NULL for all of it. */
export function optionalSide(relation: Relation, compiler: Compiler): Relation {
  const columns = newColumns(compiler);
  const bindings = inColumns(relation.bindings, columns);
  return around(relation, selectFrom(relation, columns.list), { bindings, order: undefined });
}

export function uncertain({ value }: Binding): Binding {
  return { value: value.map((variant) => withSql(variant, variant.sql)), certain: false };
}

export function shuffledAfter(relations: Relation[]): Relation['shuffled'] {
  return relations.some(({ shuffled }) => shuffled === 'growing') ? 'growing' : 'plainly';
}

export function leftJoined(left: Relation, right: Relation, condition: Sql): Relation {
  return {
    ...left,
    from: sql`${left.from} LEFT JOIN ${right.from} ON ${condition}`,
    unsteady: left.unsteady || right.unsteady,
    shuffled: shuffledAfter([left, right]),
    depth: Math.max(left.depth ?? 0, right.depth ?? 0) + 1,
  };
}

export function union(branches: Relation[], compiler: Compiler): Relation {
  const open = branches.filter((branch) => !isEmpty(branch));
  if (open.length < 2) return open[0] ?? NONE;
  // DuckDB computes a union's first column even to count its rows, so that is one which costs nothing.
  const first = sql`true AS ${compiler.name()}`;
  const lists = open.map((): Sql[] => [first]);
  const bindings = new Map<string, Binding>();
  for (const variable of new Set(open.flatMap((branch) => [...branch.bindings.keys()]))) {
    const each = open.map((branch) => branch.bindings.get(variable) ?? UNBOUND);
    const value = aligned(each.map((binding) => binding.value)).map(({ variant, parts }) => {
      const name = compiler.name();
      for (const [i, list] of lists.entries()) list.push(sql`${orNull(parts[i], variant)} AS ${name}`);
      return { ...variant, sql: name };
    });
    const terms = each.every((binding) => binding.terms) ? each.flatMap((binding) => binding.terms!) : undefined;
    bindings.set(variable, { value, certain: each.every(({ certain }) => certain), terms });
  }
  return {
    from: sql`(${joined(
      open.map((branch, i) => selectFrom(branch, lists[i]!)),
      sql`\n  UNION ALL `,
    )})`,
    where: [],
    bindings,
    shuffled: open.some(({ shuffled }) => shuffled) ? shuffledAfter(open) : undefined,
    unsteady: open.some(({ unsteady }) => unsteady),
    depth: Math.max(...open.map(({ depth = 0 }) => depth)) + 1,
  };
}

/** A table's rows, under new names. */
export function instanceOf({ table, bindings }: Stored, compiler: Compiler): Relation {
  const names: Sql[] = [];
  const renamed = [...bindings].map(([variable, binding]): [string, Binding] => {
    const value = binding.value.map((variant) => ({ ...variant, sql: names[names.push(compiler.name()) - 1]! }));
    return [variable, { ...binding, value, row: undefined, columnOf: undefined }];
  });
  const alias = names.length > 0 ? sql` ${compiler.name()}(${names})` : sql` ${compiler.name()}`;
  return { from: sql`${table}${alias}`, where: [], bindings: new Map(renamed) };
}
