// A column holds RDF terms of one kind, so each needs only its value there.
import { DATATYPES, double, tagged, typed } from '../rdf/literals.js';
import type { Iri, Term } from '../rdf/terms.js';
import { type Sql, sql } from '../sql.js';

/** `@` is followed by a language, and `^` by any other datatype. Those two, strings and IRIs are held as text. */
export type Kind = 'iri' | 'string' | 'boolean' | 'integer' | 'decimal' | 'double' | `@${string}` | `^${string}`;

export const DATE: Kind = `^${DATATYPES.date}`;
export const DATE_TIME: Kind = `^${DATATYPES['date-time']}`;

/** As in Oxigraph, an integer has 64 bits, and a decimal is a count of 10⁻¹⁸ in 128 bits. */
export const DECIMAL_PLACES = 18;

const SQL_TYPES: Partial<Record<Kind, Sql>> = {
  boolean: sql`BOOLEAN`,
  integer: sql`BIGINT`,
  decimal: sql`HUGEINT`,
  double: sql`DOUBLE`,
};

export function sqlTypeOf(kind: Kind): Sql {
  return SQL_TYPES[kind] ?? sql`VARCHAR`;
}

/** A term's kind, and its value as text that SQL can cast to that kind's type. */
export type Cell = [kind: Kind, text: string];

const DOUBLE = /^([+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-?INF|NaN)$/;

function fitted(digits: string, bits: number): string | undefined {
  const number = BigInt(digits);
  return BigInt.asIntN(bits, number) === number ? String(number) : undefined;
}

function scaled(decimal: string): string | undefined {
  const [, sign, whole, fraction = ''] = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d{0,18})0*)?$/.exec(decimal) ?? [];
  return sign === undefined ? undefined : fitted(sign + whole + fraction.padEnd(DECIMAL_PLACES, '0'), 128);
}

/** Each gives undefined for a text that is no such value, or one too large. */
const READERS = new Map<string, [Kind, (text: string) => string | undefined]>([
  [DATATYPES.string, ['string', (text) => text]],
  [DATATYPES.boolean, ['boolean', (text) => (text === 'true' || text === 'false' ? text : undefined)]],
  [DATATYPES.integer, ['integer', (text) => (/^[+-]?\d+$/.test(text) ? fitted(text, 64) : undefined)]],
  [DATATYPES.decimal, ['decimal', scaled]],
  [DATATYPES.double, ['double', (text) => (DOUBLE.test(text) ? finite(text) : undefined)]],
]);

/** SQL refuses to read a number that is too large for a double. */
function finite(text: string): string {
  return Math.abs(Number(text)) === Infinity ? String(Number(text)) : text;
}

export function cellOf(term: Term): Cell {
  if (typeof term === 'string') return ['iri', term];
  if (term.language) return [`@${term.language.toLowerCase()}`, term.value];
  const reader = READERS.get(term.datatype);
  const text = reader?.[1](term.value);
  return text === undefined ? [`^${term.datatype}`, term.value] : [reader![0], text];
}

/** The reverse of `cellOf`, for a value as DuckDB gives it. */
export function termOf(kind: Kind, value: string | number | bigint | boolean): Term {
  switch (kind) {
    case 'iri':
      return value as Iri;
    case 'double':
      return Object.is(value, -0) ? typed('-0', DATATYPES.double) : double(value as number);
    case 'decimal':
      return typed(decimalText(String(value)), DATATYPES.decimal);
    case 'string':
    case 'boolean':
    case 'integer':
      return typed(String(value), DATATYPES[kind]);
    default:
      return kind[0] === '@' ? tagged(value as string, kind.slice(1)) : typed(value as string, kind.slice(1) as Iri);
  }
}

export function decimalText(count: string): string {
  const digits = count.replace('-', '').padStart(DECIMAL_PLACES + 1, '0');
  const fraction = digits.slice(-DECIMAL_PLACES).replace(/0+$/, '');
  return `${count[0] === '-' ? '-' : ''}${digits.slice(0, -DECIMAL_PLACES)}${fraction && `.${fraction}`}`;
}

/** Latin and Cyrillic, without the letters whose other case is longer or depends on its neighbours, such as ß. */
const SIMPLY_CASED = /^[\t-´¶-Þà-įĲ-ňŊ-žЀ-џ]*$/;

const REGULAR: Partial<Record<Kind, RegExp>> = {
  double: /^(?!NaN|-0*\.?0*(e.*)?$)/i,
  [DATE]: /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/,
  [DATE_TIME]: /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{0,17}[1-9])?Z$/,
};

/**
 * Whether SQL's own operators treat the value as SPARQL does: a double that is neither NaN nor −0, a date without a
 * timezone, a time in UTC, or a text whose case changes letter by letter.
 */
export function isRegular(kind: Kind, text: string): boolean {
  const pattern = REGULAR[kind];
  if (!pattern) return kind[0] !== '^' && SIMPLY_CASED.test(text);
  return pattern.test(text) && (kind === 'double' || dayExists(text));
}

function dayExists(date: string): boolean {
  return date.slice(8, 10) < '29' || new Date(date.slice(0, 10)).getUTCDate() === Number(date.slice(8, 10));
}
