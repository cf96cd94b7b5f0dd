import type { Kind } from '../../../../../columns/kinds.js';
import type { Sql } from '../../../../../sql.js';
import type { Variant } from '../values.js';

/** SPARQL's type error. */
export const NO_VALUE = Symbol('no value');

export interface Result extends Variant {
  /** It may be NULL although no argument is. */
  mayFail?: boolean;
  /** It is right only where this is false. Oxigraph computes the other rows. */
  unless?: Sql;
}

/**
 * An operator or a function in SQL, for one kind of each argument. Its SQL must be NULL where an argument is, and must
 * raise no error. Undefined leaves the call to Oxigraph, which is always right.
 */
export type Operator = (...args: Variant[]) => Result | typeof NO_VALUE | undefined;

export function isText({ kind }: Variant): boolean {
  return kind === 'string' || kind[0] === '@';
}

export function isNumeric({ kind }: Variant): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'double';
}

/** Whether only Oxigraph can tell what it is. It might be a float, a duration or a number that is too large. */
export function isForeign({ kind, regular }: Variant): boolean {
  return kind.startsWith('^http://www.w3.org/2001/XMLSchema#') && !regular;
}

export function result(kind: Kind, value: Sql, more: Partial<Result> = {}): Result {
  return { kind, sql: value, ...more };
}
