import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DOMParser } from '@xmldom/xmldom';
import { DataFactory, Parser, type Quad, Store } from 'n3';
import { RdfXmlParser } from 'rdfxml-streaming-parser';
import { outsideFiles } from '../support/outside.js';

const { blankNode, literal, namedNode } = DataFactory;

export const textAt = (url: string) => readFileSync(fileURLToPath(url), 'utf8');

export async function triplesAt(url: string): Promise<Quad[]> {
  if (url.endsWith('.rdf')) return new RdfXmlParser({ baseIRI: url }).end(textAt(url)).toArray();
  return new Parser({ baseIRI: url }).parse(textAt(url));
}

function reader(quads: Quad[]) {
  const store = new Store(quads);
  const all = (subject, name: string) =>
    store
      .getQuads(subject, null, null, null)
      .flatMap(({ predicate, object }) => (predicate.value.endsWith(`#${name}`) ? [object] : []));
  const one = (subject, name: string) => all(subject, name)[0];
  const list = (node) => (node && !node.value.endsWith('#nil') ? [one(node, 'first'), ...list(one(node, 'rest'))] : []);
  return { all, one, list };
}

/** Every test that a manifest of the W3C's query suites lists. */
export const W3C_TESTS = outsideFiles('standards/sparql-query', /\/.*\/manifest\.ttl$/).flatMap(([name, path]) => {
  const url = pathToFileURL(path).href;
  const { all, one, list } = reader(new Parser({ baseIRI: url }).parse(textAt(url)));
  return all(null, 'entries')
    .flatMap(list)
    .map((test) => {
      const action = one(test, 'action')!;
      const query: string = one(action, 'query')?.value ?? action.value;
      const from = (named: string) =>
        [...textAt(query).matchAll(new RegExp(String.raw`^\s*FROM\s+${named}<(.*?)>`, 'gim'))].map(
          ([, file]) => new URL(file!, query).href,
        );
      return {
        name: `${name.replace('/manifest.ttl', '')}/${test.value.split('#')[1]}`,
        type: one(test, 'type')!.value.split('#')[1]! as string,
        query,
        data: all(action, 'data').map(({ value }) => value),
        graphs: all(action, 'graphData').map(({ value }) => value),
        from: [...from(''), ...from(String.raw`NAMED\s+`)],
        result: one(test, 'result')?.value as string,
        lax: one(test, 'resultCardinality') !== undefined,
      };
    });
});

export type Result = { boolean: boolean } | { variables?: string[]; rows: Record<string, any>[] };

export function fromJson({ head, boolean, results }): Result {
  const term = ({ type, value, datatype, 'xml:lang': language }) =>
    type === 'uri'
      ? namedNode(value)
      : type === 'bnode'
        ? blankNode(value)
        : literal(value, language ?? (datatype && namedNode(datatype)));
  const row = (bindings) =>
    Object.fromEntries(Object.entries<any>(bindings).map(([name, value]) => [name, term(value)]));
  return results ? { variables: head.vars, rows: results.bindings.map(row) } : { boolean };
}

export function fromTriples(quads: Quad[]): Result {
  return {
    rows: new Store(quads)
      .getQuads(null, null, null, null)
      .map(({ subject, predicate, object }) => ({ subject, predicate, object })),
  };
}

function fromXml(text: string): Result {
  const below = (node, name: string) => Array.from<any>(node.getElementsByTagName(name));
  const document = new DOMParser().parseFromString(text, 'text/xml');
  const binding = (element) => {
    const term = below(element, '*')[0];
    const [datatype, language] = ['datatype', 'xml:lang'].map((name) => term.getAttribute(name) || undefined);
    return [
      element.getAttribute('name'),
      { type: term.localName, value: term.textContent, datatype, 'xml:lang': language },
    ];
  };
  const bindings = below(document, 'result').map((row) => Object.fromEntries(below(row, 'binding').map(binding)));
  const [boolean] = below(document, 'boolean');
  return fromJson({
    head: { vars: below(document, 'variable').map((variable) => variable.getAttribute('name')) },
    boolean: boolean?.textContent.trim() === 'true',
    results: boolean ? undefined : { bindings },
  });
}

export function fromTsv(text: string): Result {
  const [head, ...lines] = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  const variables = head!.map((name) => name.slice(1));
  const term = (written: string) => new Parser({ blankNodePrefix: '' }).parse(`<a:> <a:> ${written} .`)[0]!.object;
  return {
    variables,
    rows: lines.map((cells) =>
      Object.fromEntries(cells.flatMap((cell, i) => (cell ? [[variables[i], term(cell)]] : []))),
    ),
  };
}

export async function expectedAt(url: string): Promise<Result> {
  if (url.endsWith('.srx')) return fromXml(textAt(url));
  if (url.endsWith('.srj')) return fromJson(JSON.parse(textAt(url)));
  if (url.endsWith('.tsv')) return fromTsv(textAt(url));
  const quads = await triplesAt(url);
  const set = quads.find(({ object }) => object.value.endsWith('result-set#ResultSet'))?.subject;
  if (!set) return fromTriples(quads);
  const { all, one } = reader(quads);
  if (one(set, 'boolean')) return { boolean: one(set, 'boolean')!.value === 'true' };
  const place = (solution) => Number(one(solution, 'index')?.value ?? 0);
  const rows = all(set, 'solution')
    .sort((a, b) => place(a) - place(b))
    .map((solution) =>
      Object.fromEntries(all(solution, 'binding').map((pair) => [one(pair, 'variable')!.value, one(pair, 'value')])),
    );
  return { variables: all(set, 'resultVariable').map(({ value }) => value), rows };
}
