import type { ColumnType } from '../fields/columns.js';
import { canonicalJson, type Value } from '../fields/value.js';
import { geo, rdf, xsd } from './namespaces.js';
import type { Iri, Literal } from './terms.js';

// Oxigraph rewrites a literal to a lexical form of its own. These functions give that form, so that a document and
// the SPARQL store hold the same terms.

export const DATATYPES = {
  string: xsd('string'),
  boolean: xsd('boolean'),
  integer: xsd('integer'),
  double: xsd('double'),
  decimal: xsd('decimal'),
  date: xsd('date'),
  'date-time': xsd('dateTime'),
  time: xsd('time'),
  binary: xsd('base64Binary'),
  json: rdf('JSON'),
} satisfies Record<Exclude<ColumnType, 'mixed'>, Iri>;

export function typed(value: string, datatype: Iri): Literal {
  return { value, datatype };
}

export function text(value: string): Literal;
export function text(value: string | undefined): Literal | undefined;
export function text(value: string | undefined): Literal | undefined {
  return value === undefined ? undefined : typed(value, DATATYPES.string);
}

export function tagged(value: string, language: string): Literal {
  return { value, datatype: rdf('langString'), language };
}

export function english(value: string): Literal {
  return tagged(value, 'en');
}

export function integer(value: number | bigint): Literal {
  return typed(String(value), DATATYPES.integer);
}

export function double(value: number): Literal {
  const written = String(value);
  const special = Number.isFinite(value) ? withoutExponent : (name: string): string => name.replace('Infinity', 'INF');
  return typed(/[eI]/.test(written) ? special(written) : written, DATATYPES.double);
}

function withoutExponent(written: string): string {
  const [, sign = '', whole = '', fraction = '', exponent] = /^(-?)(\d)\.?(\d*)e(.*)$/.exec(written) ?? [];
  const places = Number(exponent);
  return sign + (places < 0 ? `0.${'0'.repeat(-places - 1)}${whole}${fraction}` : whole + fraction.padEnd(places, '0'));
}

export function dateTime(iso: string): Literal {
  return typed(withoutTrailingZeros(iso.replace(/[+-]00:00$/, 'Z')), DATATYPES['date-time']);
}

export function wkt(value: string): Literal {
  return typed(value, geo('wktLiteral'));
}

function withoutTrailingZeros(written: string): string {
  return written.includes('.') ? written.replace(/\.\d+/, (fraction) => fraction.replace(/\.?0*$/, '')) : written;
}

/** The literal for a value in a column of the given type. */
export function literalFor(value: Value, type: ColumnType): Literal {
  if (typeof value === 'object') return typed(canonicalJson(value), DATATYPES.json);
  if (typeof value === 'boolean') return typed(String(value), DATATYPES.boolean);
  if (type === 'double') return double(Number(value));
  if (typeof value !== 'string')
    return typeof value === 'bigint' || Number.isSafeInteger(value) ? integer(value) : double(value);
  if (type === 'date-time') return dateTime(value);
  if (type === 'time') return typed(withoutTrailingZeros(value), DATATYPES.time);
  if (type === 'decimal') return typed(withoutTrailingZeros(value).replace(/^-0$/, '0'), DATATYPES.decimal);
  return typed(value, type === 'date' || type === 'binary' ? DATATYPES[type] : DATATYPES.string);
}
