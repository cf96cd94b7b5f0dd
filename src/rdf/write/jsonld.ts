import { LosslessNumber, stringify } from 'lossless-json';
import { canonicalJson } from '../../fields/value.js';
import { FIELD_TERMS } from '../lift/rules.js';
import { DATATYPES } from '../literals.js';
import { a, type Prefixes } from '../namespaces.js';
import {
  byPredicate,
  bySubject,
  type Iri,
  type Literal,
  localName,
  localStart,
  type Term,
  type Triple,
} from '../terms.js';

type Json = Record<string, unknown>;

/** These are lists even when they have one member, so that a reader of plain JSON finds one shape. */
const SETS = new Set([
  'category',
  'member',
  'dataset',
  'distribution',
  'hasTopConcept',
  'method',
  'parameter',
  'subset',
]);

/** Datatypes that JSON has itself. */
const NATIVE = new Set<string>([DATATYPES.string, DATATYPES.integer, DATATYPES.boolean]);

/**
 * Compact JSON-LD with its context inline. Keys are local names, numbers are numbers, and each subject is
 * nested where it is first referred to.
 */
export function writeJsonLd(triples: Triple[], prefixes: Prefixes): string {
  const unwritten = bySubject(triples);
  const context = new Map<string, unknown>([
    ['@version', 1.1],
    ['id', '@id'],
    ['type', '@type'],
  ]);
  const defined = new Map<Iri, { key: string; coercion: string | undefined }>();

  function define(iri: Iri, coercion: string | undefined): { key: string; coercion: string | undefined } {
    const known = defined.get(iri);
    if (known) return known;
    const prefix = prefixes.get(iri.slice(0, localStart(iri))) ?? 'ns';
    let key = localName(iri);
    // A column's key must not depend on which other properties this field happens to have.
    if (key === '__proto__' || (prefix === 'col' && FIELD_TERMS.has(key))) key = `${prefix}_${key}`;
    while (context.has(key)) key = `${prefix}_${key}`;
    const container = prefix !== 'col' && SETS.has(key) ? '@set' : undefined;
    context.set(key, coercion || container ? { '@id': iri, '@type': coercion, '@container': container } : iri);
    defined.set(iri, { key, coercion });
    return { key, coercion };
  }

  function node(subject: Iri, depth: number): Json {
    const own = byPredicate(unwritten.get(subject) ?? []);
    unwritten.delete(subject);
    const result: Json = { id: subject };
    for (const [predicate, objects] of own) {
      const { key, coercion } =
        predicate === a ? { key: 'type', coercion: undefined } : define(predicate, coercionFor(objects));
      const values = objects.map((object) => {
        if (typeof object !== 'string') return literal(object, coercion);
        if (predicate === a) return define(object, undefined).key;
        if (unwritten.has(object) && depth < 3) return node(object, depth + 1);
        return coercion === '@id' ? object : { id: object };
      });
      result[key] = values.length > 1 || Object(context.get(key))['@container'] ? values : values[0];
    }
    return result;
  }

  const roots: Json[] = [];
  for (const subject of unwritten.keys()) roots.push(node(subject, 0));
  const content = roots.length === 1 ? roots[0] : { '@graph': roots };
  return `${stringify({ '@context': Object.fromEntries(context), ...content }, null, 2)}\n`;
}

function coercionFor([first, ...others]: Term[]): string | undefined {
  if (typeof first !== 'object') return '@id';
  if (first.language || NATIVE.has(first.datatype)) return undefined;
  return others.length === 0 && isPortableJson(first) ? '@json' : first.datatype;
}

function literal({ value, datatype, language }: Literal, coercion: string | undefined): unknown {
  if (language) return { '@value': value, '@language': language };
  if (coercion === '@json' && datatype === DATATYPES.json) return JSON.parse(value);
  if (coercion === datatype) return datatype === DATATYPES.double ? asNumber(value) : value;
  if (datatype === DATATYPES.string) return coercion ? { '@value': value } : value;
  if (!coercion && datatype === DATATYPES.boolean) return value === 'true';
  if (!coercion && datatype === DATATYPES.integer && Number.isSafeInteger(Number(value))) return Number(value);
  return { '@value': value, '@type': datatype };
}

/** A double as a JSON number, unless it needs 17 digits: JSON-LD turns a number into a double of 16. */
function asNumber(value: string): unknown {
  const number = Number(value);
  if (!Number.isFinite(number) || Number(number.toPrecision(16)) !== number) return value;
  // rdflib takes 7600 and 7600.0 for different doubles, and reads the other formats as the latter.
  return Number.isSafeInteger(number) ? new LosslessNumber(`${number}.0`) : number;
}

/** Whether the literal comes back the same from a reader whose numbers are doubles. */
function isPortableJson({ value, datatype }: Literal): boolean {
  return datatype === DATATYPES.json && canonicalJson(JSON.parse(value)) === value;
}
