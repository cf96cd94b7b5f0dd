// The formats of CONSTRUCT and DESCRIBE results. The writers in rdf/ need the whole graph, and know no blank nodes.

import { hash } from 'node:crypto';
import { type Markup, xml } from '../../markup.js';
import { PREFIXES } from '../../rdf/namespaces.js';
import { JSON_LD, N_TRIPLES, RDF_XML, TURTLE } from '../../rdf/write/formats.js';
import { notForXml } from '../errors.js';
import type { ResultTerm } from '../request.js';
import type { ResultTriple } from './graph-forms.js';
import { blankLabel, isPlain, literalAttribute, nodeName, turtleTerm, xmlText } from './write-terms.js';

interface GraphWriter {
  start?: string;
  /** Writes some triples that have one subject. */
  node(subject: ResultTerm, triples: ResultTriple[]): string;
  between?: string;
  end?: string;
}

function jsonLdValue(term: ResultTerm): object {
  if (term.type !== 'literal') return { '@id': nodeName(term) };
  return { '@value': term.value, '@language': term['xml:lang'], '@type': isPlain(term) ? undefined : term.datatype };
}

function jsonLdNode(subject: ResultTerm, triples: ResultTriple[]): string {
  const properties = new Map<string, object[]>();
  for (const [, { value }, object] of triples)
    (properties.get(value) ?? properties.set(value, []).get(value)!).push(jsonLdValue(object));
  return JSON.stringify({ '@id': nodeName(subject), ...Object.fromEntries(properties) });
}

function reference(term: ResultTerm, attribute: string): Markup {
  return term.type === 'bnode' ? xml` rdf:nodeID="${blankLabel(term)}"` : xml` rdf:${attribute}="${term.value}"`;
}

function xmlProperty([, { value: iri }, object]: ResultTriple): Markup {
  const name = /[A-Za-z_\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF][\w.\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF-]*$/.exec(
    iri,
  )?.[0];
  if (!name) throw notForXml('a property that does not end in a name');
  const start = xml`${name} xmlns="${iri.slice(0, -name.length)}"`;
  if (object.type !== 'literal') return xml`    <${start}${reference(object, 'resource')}/>\n`;
  return xml`    <${start}${literalAttribute(object, 'rdf:datatype')}>${object.value}</${name}>\n`;
}

const WRITERS: Record<string, GraphWriter> = {
  [N_TRIPLES.mediaType]: {
    node: (_, triples) => triples.map((triple) => `${triple.map(turtleTerm).join(' ')} .\n`).join(''),
  },
  [TURTLE.mediaType]: {
    node: (subject, triples) =>
      `${turtleTerm(subject)} ${triples.map(([, ...rest]) => rest.map(turtleTerm).join(' ')).join(' ;\n\t')} .\n`,
  },
  [JSON_LD.mediaType]: { start: '[', node: jsonLdNode, between: ',\n', end: ']' },
  [RDF_XML.mediaType]: {
    start: `<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF xmlns:rdf="${PREFIXES.rdf}">\n`,
    node: (subject, triples) =>
      xmlText(
        xml`  <rdf:Description${reference(subject, 'about')}>\n${triples.map(xmlProperty)}  </rdf:Description>\n`,
      ),
    end: '</rdf:RDF>\n',
  },
};

/** Writes each triple once. Nothing is written before the first piece has come, and the end only after the last. */
export async function* writeGraph(pieces: AsyncIterable<ResultTriple[]>, mediaType: string): AsyncGenerator<string> {
  const { start = '', node, between = '', end = '' } = WRITERS[mediaType]!;
  const written = new Set<string>();
  for await (const triples of pieces) {
    const lead = written.size === 0 ? start : between;
    const subjects = new Map<string, ResultTriple[]>();
    for (const triple of triples) {
      const terms = triple.map(turtleTerm);
      if (written.size === written.add(hash('sha256', terms.join(' '), 'base64')).size) continue;
      (subjects.get(terms[0]!) ?? subjects.set(terms[0]!, []).get(terms[0]!)!).push(triple);
    }
    if (subjects.size > 0) yield lead + [...subjects.values()].map((own) => node(own[0]![0], own)).join(between);
  }
  yield (written.size === 0 ? start : '') + end;
}
