// In the rewriter and the functions a term is its text in SPARQL: ?variable, <iri>, or a literal with a full datatype
// IRI. The engine's TSV results are in the same syntax, so terms pass to and fro without being parsed.

import { quote } from '../errors.js';
import { DATATYPES } from '../rdf/literals.js';
import { PREFIXES } from '../rdf/namespaces.js';
import type { Iri, Literal } from '../rdf/terms.js';
import { quoted, writeTerm } from '../rdf/write/ntriples.js';

export function isVariable(term: unknown): boolean {
  return typeof term === 'string' && term[0] === '?';
}

export function iriTerm(iri: string): string {
  return `<${iri}>`;
}

export function geoTerm(name: string): string {
  return iriTerm(PREFIXES.geo + name);
}

export function literalTerm(value: string, datatype: string): string {
  return writeTerm({ value, datatype: datatype as Iri });
}

export const TRUE = literalTerm('true', DATATYPES.boolean);
export const FALSE = literalTerm('false', DATATYPES.boolean);

export function isConstant(term: unknown): boolean {
  return typeof term === 'string' && term[0] !== '?' && term !== '*';
}

export function isLiteral(term: unknown): boolean {
  return typeof term === 'string' && term[0] === '"';
}

const UNESCAPES: Record<string, string> = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f' };

export function readLiteral(term: string): Literal | undefined {
  if (term[0] !== '"') {
    if (term === 'true' || term === 'false') return { value: term, datatype: DATATYPES.boolean };
    const type = /e/i.test(term) ? 'double' : term.includes('.') ? 'decimal' : 'integer';
    return /^[\d+.-]/.test(term) ? { value: term, datatype: DATATYPES[type] } : undefined;
  }
  const end = term.lastIndexOf('"');
  const value = term
    .slice(1, end)
    .replace(/\\(u.{4}|U.{8}|.)/g, (_, code: string) =>
      code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (UNESCAPES[code] ?? code),
    );
  if (term[end + 1] === '@')
    return { value, datatype: `${PREFIXES.rdf}langString` as Iri, language: term.slice(end + 2) };
  return { value, datatype: end + 1 === term.length ? DATATYPES.string : (term.slice(end + 4, -1) as Iri) };
}

const NUMERIC = /#(?:double|float|decimal|\w*[iI]nteger|(?:unsigned)?(?:[iI]nt|[lL]ong|[sS]hort|[bB]yte))$/;

export function numberIn(term: string): number | undefined {
  const literal = readLiteral(term);
  if (!literal?.datatype.startsWith(PREFIXES.xsd) || !NUMERIC.test(literal.datatype)) return undefined;
  const number = Number(literal.value.replace('INF', 'Infinity'));
  return Number.isNaN(number) ? undefined : number;
}

/** An IRI, or the text of a literal, as GeoSPARQL lets units and CRSs be given either way. */
export function textIn(term: string): string {
  return readLiteral(term)?.value ?? term.slice(1, -1);
}

interface ForeignTerm {
  termType: string;
  value: string;
  language?: string | undefined;
  datatype?: { value: string } | undefined;
}

/** Another endpoint's terms go into a query of ours, so they must not be able to end their place in it. */
export function foreignTerm({ termType, value, language = '', datatype }: ForeignTerm, blankScope = ''): string {
  if (termType === 'BlankNode') return iriTerm(`urn:blank:${blankScope}:${encodeURIComponent(value)}`);
  if (termType === 'NamedNode' && !/[\p{Control} <>"{}|^`\\]/u.test(value)) return iriTerm(value);
  if (termType !== 'Literal' || !/^([a-z]+(-[a-z\d]+)*)?$/i.test(language))
    throw new Error(`${quote(value)} is no RDF term`);
  if (language) return `${quoted(value)}@${language}`;
  return datatype
    ? `${quoted(value)}^^${foreignTerm({ termType: 'NamedNode', value: datatype.value })}`
    : quoted(value);
}
