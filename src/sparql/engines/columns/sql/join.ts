import { all, any, FALSE, holds, not, type Sql, sql, TRUE } from '../../../../sql.js';
import { rowsOf, type Source } from '../facts.js';
import type { Compiler } from './compiler.js';
import {
  filtered,
  isEmpty,
  leftJoined,
  NONE,
  optionalSide,
  selectFrom,
  shuffledAfter,
  UNIT,
  uncertain,
} from './relation.js';
import { amongRows, conditionOn, hasScan } from './scan.js';
import { mayShareShapes, withShapesRead } from './shapes.js';
import type { Binding, Relation } from './solutions.js';
import { chosen, isBound, same } from './values.js';

/** Tells a scan the only rows that can match, if they are known. */
export function restriction({ row }: Binding, terms: string[] | undefined): Sql {
  if (!row || !terms) return TRUE;
  const scan = row.scan.parent ?? row.scan;
  const { restrictions } = scan;
  const among = (source: Source): Sql => {
    const rows = rowsOf(source, terms);
    return rows ? amongRows(rows) : TRUE;
  };
  if (!restrictions.has(terms)) restrictions.set(terms, conditionOn(scan, among));
  return restrictions.get(terms)!;
}

/** Whether two bindings of one variable agree, as they do if either is unbound. */
export function compatible(a: Binding, b: Binding): Sql {
  return any([same(a.value, b.value), ...[a, b].map(({ certain, value }) => (certain ? FALSE : not(isBound(value))))]);
}

/** The binding that two compatible ones give together. */
export function merged(a: Binding, b: Binding): Binding {
  const [best] = [a, b]
    .filter(({ certain }) => certain)
    .sort((x, y) => Number(!x.row) - Number(!y.row) || x.value.length - y.value.length);
  if (best) return { ...best, terms: a.certain && a.terms ? a.terms : b.certain ? b.terms : undefined };
  return {
    value: chosen([
      [isBound(a.value), a.value],
      [TRUE, b.value],
    ]),
    certain: false,
  };
}

export function sharedBy(left: Relation, right: Relation): string[] {
  return [...left.bindings.keys()].filter((variable) => right.bindings.has(variable));
}

/** The two sides, with the shapes read that they would have to be compared on. */
async function comparable(left: Relation, right: Relation, compiler: Compiler): Promise<[Relation, Relation]> {
  const shaped = sharedBy(left, right).filter((name) =>
    mayShareShapes(left.bindings.get(name)!.value, right.bindings.get(name)!.value),
  );
  return [await withShapesRead(left, shaped, compiler), await withShapesRead(right, shaped, compiler)];
}

/** Whether it may pair each field with many others, as a join on their crop does. */
function mayGrow(left: Relation, right: Relation): boolean {
  const isByRow = sharedBy(left, right).some((name) => left.bindings.get(name)!.row || right.bindings.get(name)!.row);
  return !isByRow && (sharedBy(left, right).length === 0 || [left, right].every(({ from }) => hasScan(from)));
}

export async function join(a: Relation, b: Relation, compiler: Compiler): Promise<Relation> {
  if (isEmpty(a) || isEmpty(b)) return NONE;
  if (a === UNIT || b === UNIT) return a === UNIT ? b : a;
  const [left, right] = await comparable(a, b, compiler);
  const bindings = new Map([...left.bindings, ...right.bindings]);
  const [conditions, narrowing]: [Sql[], Sql[]] = [[], []];
  for (const variable of sharedBy(left, right)) {
    const [x, y] = [left.bindings.get(variable)!, right.bindings.get(variable)!];
    bindings.set(variable, merged(x, y));
    conditions.push(compatible(x, y));
    if (x.certain && y.certain) narrowing.push(restriction(x, y.terms), restriction(y, x.terms));
  }
  if (conditions.includes(FALSE)) return NONE;
  const joined: Relation = {
    // DuckDB does not make a join of every condition in WHERE.
    from: sql`${left.from} JOIN (${selectFrom(right, [sql`*`])}) ON ${all(conditions)}`,
    where: left.where,
    bindings,
    unsteady: left.unsteady || right.unsteady,
    isProduct: left.isProduct || right.isProduct || conditions.length === 0,
    shuffled: mayGrow(left, right) ? 'growing' : shuffledAfter([left, right]),
    order: left.order ?? right.order,
    depth: Math.max(left.depth ?? 0, right.depth ?? 0) + 1,
  };
  return filtered(joined, ...narrowing);
}

export async function leftJoin(a: Relation, b: Relation, compiler: Compiler): Promise<Relation> {
  if (isEmpty(a) || isEmpty(b)) return a;
  const [left, read] = await comparable(a, b, compiler);
  const right = optionalSide(read, compiler);
  const bindings = new Map(left.bindings);
  for (const [variable, binding] of right.bindings) {
    const own = left.bindings.get(variable);
    bindings.set(variable, own ? merged(own, uncertain(binding)) : uncertain(binding));
  }
  const conditions = sharedBy(left, right).map((name) =>
    compatible(left.bindings.get(name)!, right.bindings.get(name)!),
  );
  return { ...leftJoined(left, right, all(conditions)), bindings };
}

export async function minus(a: Relation, b: Relation, compiler: Compiler): Promise<Relation> {
  if (isEmpty(a) || isEmpty(b) || sharedBy(a, b).length === 0) return a;
  const [left, read] = await comparable(a, b, compiler);
  const right = optionalSide(read, compiler);
  const pairs = sharedBy(left, right).map((name) => [left.bindings.get(name)!, right.bindings.get(name)!] as const);
  const overlap = any(pairs.map((pair) => all(pair.map(({ certain, value }) => (certain ? TRUE : isBound(value))))));
  const condition = all([...pairs.map((pair) => compatible(...pair)), holds(overlap)]);
  return { ...leftJoined(left, right, TRUE), from: sql`${left.from} ANTI JOIN ${right.from} ON ${condition}` };
}
