// Shapes come last: a field's number stands for its WKT, until two must be compared or the result is written.
import type { Kind } from '../../../../columns/kinds.js';
import { geo } from '../../../../rdf/namespaces.js';
import type { Compiler } from './compiler.js';
import { lookedUp } from './look-up.js';
import { valueIn, withBinding } from './relation.js';
import type { Relation } from './solutions.js';
import { steadied } from './tables.js';
import { either, type Value } from './values.js';

export const WKT: Kind = `^${geo('wktLiteral')}`;

export function hasShape(value: Value): boolean {
  return value.some(({ kind }) => kind === 'shape');
}

/** Whether a field's shape in one of the values could be the same term as the other. */
export function mayShareShapes(a: Value, b: Value): boolean {
  const hasWkt = (value: Value): boolean => value.some(({ kind }) => kind === 'shape' || kind === WKT);
  return (hasShape(a) || hasShape(b)) && hasWkt(a) && hasWkt(b);
}

/** The relation with the text of the shapes in these variables. */
export async function withShapesRead(given: Relation, variables: string[], compiler: Compiler): Promise<Relation> {
  let relation = given;
  for (const variable of variables.filter((name) => hasShape(valueIn(given, name)))) {
    relation = await steadied(relation, compiler);
    const binding = relation.bindings.get(variable)!;
    const [shapes, others] = [true, false].map((wanted) =>
      binding.value.filter(({ kind }) => (kind === 'shape') === wanted),
    );
    const [wider, texts] = await lookedUp(
      relation,
      [shapes!],
      'the comparison of shapes',
      async (rows) => rows.map(([wkt]) => wkt),
      compiler,
    );
    relation = withBinding(wider, variable, { value: either([others!, texts]), certain: binding.certain });
  }
  return relation;
}
