import { isoKind } from './dates.js';
import { canonicalJson, type Value } from './value.js';

/** `json` is a list or an object. In a `mixed` column each value has the type that JSON gives it. */
export type ColumnType =
  'string' | 'boolean' | 'integer' | 'double' | 'decimal' | 'date' | 'date-time' | 'time' | 'binary' | 'json' | 'mixed';

/** How a mapping wants a column in RDF. With a language, a scheme or a template, each item of a list is a value. */
export interface RdfForm {
  /** An IRI. */
  property?: string | undefined;
  language?: string | undefined;
  scheme?: string | undefined;
  /** An IRI with `{value}` in it. */
  template?: string | undefined;
}

/** What a source's schema says about a column. */
export interface Declaration {
  type?: ColumnType | undefined;
  description?: string | undefined;
  rdf?: RdfForm | undefined;
}

/** The fields that have one code. */
export interface CodeTotal {
  code: string;
  fields: number;
  area: number;
}

export interface Column {
  name: string;
  type: ColumnType;
  description?: string | undefined;
  /** How many fields have a value. */
  count: number;
  rdf?: RdfForm | undefined;
  /** How many values `itemsOf` gives over all fields, if its form takes lists apart. */
  items?: number | undefined;
  /** Its distinct values, if they are concepts. A crop's are in the summary. */
  codes?: CodeTotal[] | undefined;
  /** What personal data it seems to hold. */
  personal?: string | undefined;
}

/** The kinds of value that a column of each type may hold. Text stands for what JSON cannot write, such as NaN. */
const FITTING_KINDS: [ColumnType, ColumnType[]][] = [
  ['boolean', ['boolean']],
  ['integer', ['integer']],
  ['double', ['integer', 'double']],
  ['date', ['date']],
  ['date-time', ['date-time']],
  ['string', ['string', 'date', 'date-time']],
  ['json', ['json']],
];

const NOT_FINITE = new Set(['NaN', 'Infinity', '-Infinity']);

export function kindOf(value: Value, declared: ColumnType | undefined): ColumnType {
  switch (typeof value) {
    case 'string':
      if (declared === 'double' && NOT_FINITE.has(value)) return 'double';
      if (declared === 'decimal' && /^-?\d+(\.\d+)?$/.test(value)) return declared;
      if (declared === 'time' && /^\d\d:\d\d:\d\d(\.\d+)?$/.test(value)) return declared;
      if (declared === 'binary' && /^[A-Za-z0-9+/]*={0,2}$/.test(value)) return declared;
      return declared === 'string' ? declared : (isoKind(value) ?? 'string');
    case 'number':
      return Number.isSafeInteger(value) && declared !== 'double' ? 'integer' : 'double';
    case 'bigint':
      return declared === 'double' ? declared : 'integer';
    case 'boolean':
      return 'boolean';
    default:
      return 'json';
  }
}

/** The narrowest type that holds every kind of value seen in a column. */
export function commonType(kinds: ColumnType[]): ColumnType {
  if (kinds.length === 1) return kinds[0]!;
  return FITTING_KINDS.find(([, fitting]) => kinds.every((kind) => fitting.includes(kind)))?.[0] ?? 'mixed';
}

export function takesListsApart(rdf: RdfForm | undefined): boolean {
  return (rdf?.language ?? rdf?.scheme ?? rdf?.template) !== undefined;
}

/** The distinct items of a list as text, or the one value that is no list. */
export function itemsOf(value: Value): string[] {
  const texts = [value].flat().map((item) => (typeof item === 'object' ? canonicalJson(item) : String(item)));
  return [...new Set(texts)].filter(Boolean);
}
