// The terms of a store's answer, for the formats that we write ourselves.
import { type Markup, xml } from '../../markup.js';
import { PREFIXES } from '../../rdf/namespaces.js';
import { quoted } from '../../rdf/write/ntriples.js';
import { notForXml } from '../errors.js';
import type { ResultTerm } from '../request.js';

export function isPlain({ datatype }: ResultTerm): boolean {
  return datatype === undefined || datatype === `${PREFIXES.xsd}string`;
}

/** A store's label may hold anything: Virtuoso's are like nodeID://b1. */
export function blankLabel({ value }: ResultTerm): string {
  return `b${value.replace(/[^A-Za-z\d]/gu, (char) => `_${char.codePointAt(0)}_`)}`;
}

/** An IRI as it is, and a blank node with its prefix. */
export function nodeName(term: ResultTerm): string {
  return term.type === 'bnode' ? `_:${blankLabel(term)}` : term.value;
}

function iriText(iri: string): string {
  return `<${iri.replace(/[\p{Control} <>"{}|^`\\]/gu, encodeURIComponent)}>`;
}

/** As N-Triples, Turtle and TSV have it. */
export function turtleTerm(term: ResultTerm): string {
  const { type, value, datatype, 'xml:lang': language } = term;
  if (type !== 'literal') return type === 'uri' ? iriText(value) : nodeName(term);
  if (language) return `${quoted(value)}@${language}`;
  return isPlain(term) ? quoted(value) : `${quoted(value)}^^${iriText(datatype!)}`;
}

/** The attribute for a literal's language or datatype. */
export function literalAttribute(term: ResultTerm, datatypeName: string): Markup | false {
  if (term['xml:lang']) return xml` xml:lang="${term['xml:lang']}"`;
  return !isPlain(term) && xml` ${datatypeName}="${term.datatype}"`;
}

export function xmlText({ text }: Markup): string {
  if (/[^\t\n\r -\uFFFD]/.test(text)) throw notForXml('a control character');
  return text;
}
