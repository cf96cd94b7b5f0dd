import { type Sql, sql } from '../../../../sql.js';
import type { Compiler } from './compiler.js';
import { around, type Columns, newColumns, selectFrom, valueIn } from './relation.js';
import { withShapesRead } from './shapes.js';
import type { Binding, Relation } from './solutions.js';
import { identityOf, typeOf } from './values.js';

/** Groups by the variables. `aggregates` has the further columns. Two fields' shapes count as different. */
export function groupBy(relation: Relation, variables: string[], aggregates: Columns): Relation {
  const keys: Sql[] = [];
  const bindings = variables.map((variable): [string, Binding] => {
    const { value = [], certain = false, terms } = relation.bindings.get(variable) ?? {};
    const grouped = value.map((variant) => {
      if (variant.constant !== undefined) return variant;
      // The cast keeps SQL from reading a constant as the number of a column.
      const key = sql`(${identityOf(variant)})::${typeOf(variant)}`;
      keys.push(key);
      return {
        ...variant,
        sql: aggregates.add(identityOf(variant) === variant.sql ? key : sql`any_value(${variant.sql})`),
      };
    });
    return [variable, { value: grouped, certain, terms }];
  });
  const clause = keys.length > 0 ? sql` GROUP BY ${[...new Set(keys)]}` : sql` HAVING count(*) > 0`;
  return around(relation, selectFrom(relation, aggregates.list, clause), {
    bindings: new Map(bindings),
    order: undefined,
    shuffled: 'plainly',
  });
}

export function distinctBy(relation: Relation, compiler: Compiler): Relation {
  return groupBy(relation, [...relation.bindings.keys()], newColumns(compiler));
}

/** Makes the variables fit to be grouped by. Two fields may have the same shape, unless another of them tells the fields apart. */
export function withKeysRead(relation: Relation, variables: string[], compiler: Compiler): Promise<Relation> {
  const isOwned = (owner: string): boolean => owner[0] !== '?' || variables.includes(owner);
  const unowned = variables.filter((name) =>
    valueIn(relation, name).some(({ kind, owners }) => kind === 'shape' && !owners?.some(isOwned)),
  );
  return withShapesRead(relation, unowned, compiler);
}
