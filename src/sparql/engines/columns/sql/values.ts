// A term in SQL. Its kind is known before the query runs, so SQL computes with plain numbers and texts.
import { type Cell, cellOf, isRegular, type Kind, sqlTypeOf } from '../../../../columns/kinds.js';
import type { Iri } from '../../../../rdf/terms.js';
import {
  all,
  any,
  FALSE,
  firstOf,
  holds,
  joined,
  NULL,
  onlyIf,
  type Sql,
  sql,
  sqlText,
  TRUE,
} from '../../../../sql.js';
import { readLiteral } from '../../../terms.js';

/** The term, in those rows where it has one kind. In the others it is NULL. */
export interface Variant {
  /** A `shape` is a field's WKT, which no column holds. The field's number stands for it. */
  kind: Kind | 'shape';
  sql: Sql;
  /** What an IRI has before `sql`. */
  prefix?: string | undefined;
  /** See `isRegular`. */
  regular?: boolean | undefined;
  /** It is NULL in no row. */
  always?: boolean | undefined;
  /** Its value as text, if that is the same in all rows. */
  constant?: string | undefined;
  /** For a shape: terms whose values each tell whose it is. */
  owners?: string[] | undefined;
}

/** At most one variant of each kind, and at most one that is not NULL in a row. Without any, there is no term. */
export type Value = Variant[];

export function cellIn(term: string): Cell {
  return cellOf(readLiteral(term) ?? (term.slice(1, -1) as Iri));
}

export function literalOf(kind: Kind, text: string): Sql {
  if (kind === 'boolean') return text === 'true' ? TRUE : FALSE;
  const type = sqlTypeOf(kind);
  return type === 'VARCHAR' ? sqlText(text) : sql`${sqlText(text)}::${type}`;
}

export function constantOf([kind, text]: Cell): Variant {
  return { kind, sql: literalOf(kind, text), regular: isRegular(kind, text), always: true, constant: text };
}

export function constantIri(iri: string): Value {
  return [constantOf(['iri', iri])];
}

export function typeOf({ kind }: Variant): Sql {
  return sqlTypeOf(kind === 'shape' ? 'integer' : kind);
}

export function isThere({ sql: value, always }: Variant): Sql {
  return always ? TRUE : sql`${value} IS NOT NULL`;
}

export function isBound(value: Value): Sql {
  return any(value.map(isThere));
}

/** The same variant with other SQL, which may be NULL. */
export function withSql(variant: Variant, value: Sql): Variant {
  return { ...variant, sql: value, always: false, constant: undefined };
}

export function where(condition: Sql, value: Value): Value {
  if (condition === TRUE) return value;
  return condition === FALSE ? [] : value.map((variant) => withSql(variant, onlyIf(condition, variant.sql)));
}

/** An IRI without `prefix`, which is a start of its own prefix. */
export function after(prefix: string, variant: Variant): Sql {
  const lead = (variant.prefix ?? '').slice(prefix.length);
  if (variant.constant !== undefined) return sqlText(lead + variant.constant);
  return lead ? sql`(${sqlText(lead)} || ${variant.sql})` : variant.sql;
}

/** What the IRIs all start with, up to a slash. */
export function commonPrefix(iris: string[]): string {
  let prefix = iris[0]!.slice(0, iris[0]!.lastIndexOf('/') + 1);
  for (const iri of iris)
    while (!iri.startsWith(prefix)) prefix = prefix.slice(0, prefix.slice(0, -1).lastIndexOf('/') + 1);
  return prefix;
}

/** One layout for several values: a variant for each kind that any has, with what each of the values gives for it. */
export function aligned(values: Value[]): { variant: Omit<Variant, 'sql'>; parts: (Sql | undefined)[] }[] {
  const kinds = new Set(values.flatMap((value) => value.map(({ kind }) => kind)));
  return [...kinds].map((kind) => {
    const each = values.map((value) => value.find((variant) => variant.kind === kind));
    const found = each.filter((variant) => variant !== undefined);
    const prefix = kind === 'iri' ? commonPrefix(found.map(({ prefix = '', constant = '' }) => prefix + constant)) : '';
    const variant = {
      kind,
      prefix,
      regular: found.every(({ regular }) => regular),
      always: each.every((one) => one?.always),
      owners: found[0]!.owners?.filter((owner) => found.every(({ owners }) => owners?.includes(owner))),
    };
    return { variant, parts: each.map((one) => one && (kind === 'iri' ? rebased(prefix, one) : one.sql)) };
  });
}

function rebased(prefix: string, variant: Variant): Sql {
  const { prefix: own = '', constant } = variant;
  return constant === undefined ? after(prefix, variant) : sqlText((own + constant).slice(prefix.length));
}

export function orNull(part: Sql | undefined, variant: Omit<Variant, 'sql'>): Sql {
  return part ?? sql`${NULL}::${typeOf({ ...variant, sql: NULL })}`;
}

/** Of values of which a row has at most one. */
export function either(values: Value[]): Value {
  if (values.filter((value) => value.length > 0).length < 2) return values.flat();
  return aligned(values).map(({ variant, parts }) => ({
    ...variant,
    sql: firstOf(parts.filter((part) => part !== undefined)),
  }));
}

/** In each row, the first value whose condition is true. */
export function chosen(cases: [condition: Sql, value: Value][]): Value {
  const last = cases.findIndex(([condition]) => condition === TRUE);
  const open = cases.slice(0, last < 0 ? undefined : last + 1).filter(([condition]) => condition !== FALSE);
  if (open.length < 2) return open[0] ? where(...open[0]) : [];
  return aligned(open.map(([, value]) => value)).map(({ variant, parts }) => {
    const branches = open.slice(0, parts.findLastIndex(Boolean) + 1).map(([condition], i) => {
      const part = orNull(parts[i], variant);
      return condition === TRUE ? sql`ELSE ${part}` : sql`WHEN ${condition} THEN ${part}`;
    });
    return { ...variant, always: variant.always && last >= 0, sql: sql`CASE ${joined(branches, sql` `)} END` };
  });
}

/** A value that SQL finds equal exactly if the terms are the same. It takes −0 for 0. */
export function identityOf({ kind, regular, sql: value }: Variant): Sql {
  return kind === 'double' && !regular
    ? sql`CASE WHEN ${value} = 0 AND signbit(${value}) THEN '-5e-324'::DOUBLE ELSE ${value} END`
    : value;
}

/** With a difference of up to so many characters, the longer prefix is spelled out. Otherwise it is cut off the other side. */
const SPELLED_OUT = 12;

/** Two IRIs as texts that can be compared. Undefined if they never are the same. */
function comparable(a: Variant, b: Variant): [Sql, Sql] | undefined {
  const [long, short] = (a.prefix ?? '').length >= (b.prefix ?? '').length ? [a, b] : [b, a];
  const [longer, shorter] = [long.prefix ?? '', short.prefix ?? ''];
  if (!longer.startsWith(shorter)) return undefined;
  const lead = longer.slice(shorter.length);
  if (short.constant !== undefined)
    return short.constant.startsWith(lead) ? [long.sql, sqlText(short.constant.slice(lead.length))] : undefined;
  if (lead.length <= SPELLED_OUT || long.constant !== undefined) return [after(shorter, long), short.sql];
  const rest = sql`substr(${short.sql}, ${[...lead].length + 1})`;
  return [long.sql, onlyIf(sql`starts_with(${short.sql}, ${sqlText(lead)})`, rest)];
}

/** Whether two variants are the same term. NULL if either is NULL, and it may be NULL in place of false. */
export function sameVariant(a: Variant, b: Variant): Sql {
  if (a.kind !== b.kind) return FALSE;
  if (a.constant !== undefined && b.constant !== undefined && a.kind !== 'double')
    return (a.prefix ?? '') + a.constant === (b.prefix ?? '') + b.constant ? TRUE : FALSE;
  const sides = a.kind === 'iri' ? comparable(a, b) : [identityOf(a), identityOf(b)];
  return sides ? sql`(${sides[0]!} = ${sides[1]!})` : FALSE;
}

/** Whether two values are the same term. It is false or NULL if not. */
export function same(a: Value, b: Value): Sql {
  const pairs = a.flatMap((left) =>
    b.filter((right) => sameVariant(left, right) !== FALSE).map((right) => [left, right] as const),
  );
  if (pairs.length < 2) return any(pairs.map((pair) => sameVariant(...pair)));
  // A join on one kind or another would compare every pair of rows.
  return all([indistinct(a, b), isBound(a)]);
}

/** Whether two values are the same term, or both none. SQL can join on this by hash. */
export function indistinct(a: Value, b: Value): Sql {
  return all(
    aligned([a, b]).map(({ variant, parts }) => {
      const [left, right] = parts.map((part) => part && identityOf({ ...variant, sql: part }));
      return left && right ? sql`(${left} IS NOT DISTINCT FROM ${right})` : sql`${(left ?? right)!} IS NULL`;
    }),
  );
}

export function truthValue(condition: Sql): Value {
  if (condition === TRUE || condition === FALSE) return [constantOf(['boolean', condition])];
  return [{ kind: 'boolean', sql: condition }];
}

/** For a condition that has a value in every row. */
export function verdict(condition: Sql): Value {
  return truthValue(holds(condition)).map((variant) => ({ ...variant, always: true }));
}
