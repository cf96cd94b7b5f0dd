import jsonld from 'jsonld';
import { Parser, type Quad, termToId } from 'n3';
import { RdfXmlParser } from 'rdfxml-streaming-parser';
import { get, post } from './product.js';

export const RDF_TYPES = ['text/turtle', 'application/n-triples', 'application/ld+json', 'application/rdf+xml'];

export async function parseRdf(text: string, mediaType: string): Promise<Quad[]> {
  if (mediaType === 'application/rdf+xml') return new RdfXmlParser({ validateUri: false }).end(text).toArray();
  if (mediaType !== 'application/ld+json') return new Parser({ format: mediaType }).parse(text);
  return new Parser().parse(await jsonld.toRDF(JSON.parse(text), { format: 'application/n-quads' }));
}

/** Sorted lines. With `byValue`, doubles are compared at 16 digits, and INF as NaN, as jsonld.js writes them. */
export function lines(quads: Quad[], byValue = false) {
  const term = (t) =>
    byValue && t.datatype?.value.endsWith('#double') ? `${Number(t.value).toPrecision(16)}d` : termToId(t);
  return quads.map(({ subject, predicate, object }) => `${subject.value} ${predicate.value} ${term(object)}`).sort();
}

export async function fetchRdf(url: string, mediaType = 'text/turtle') {
  const response = await get(url, mediaType);
  if (response.status !== 200) throw new Error(`${url} gave ${response.status}`);
  return parseRdf(await response.text(), response.headers.get('content-type')!.split(';')[0]!);
}

export async function construct(url: string, query: string) {
  return parseRdf(await (await post(url, query, 'application/n-triples')).text(), 'application/n-triples');
}

/** Follows every IRI under the base, from the base. Throws at the first that cannot be looked up. */
export async function crawl(base: string) {
  const documents = new Map<string, Quad[]>();
  const queue = new Set([base]);
  for (const url of queue) {
    const response = await get(url, 'text/turtle, */*;q=0.1');
    const body = await response.text();
    if (response.status !== 200) throw new Error(`${url} gave ${response.status}`);
    const quads = response.headers.get('content-type')!.startsWith('text/turtle')
      ? await parseRdf(body, 'text/turtle')
      : [];
    documents.set(url, quads);
    // A dump would reveal every field without the collections' pages having to.
    if (url.includes('/dump/')) continue;
    for (const iri of irisIn(quads, base)) queue.add(iri.split('#')[0]!);
  }
  return documents;
}

export function irisIn(quads: Quad[], base: string) {
  const terms = quads.flatMap(({ subject, predicate, object }) => [subject, predicate, object]);
  return new Set(
    terms.filter((term) => term.termType === 'NamedNode' && term.value.startsWith(base)).map((term) => term.value),
  );
}

/** Checks a whole server, and gives the URIs of the fields that a crawl finds. */
export async function checkLinkedData(base: string, expect) {
  const documents = await crawl(base);
  const store = await construct(base, 'CONSTRUCT WHERE { ?s ?p ?o }');
  const described = new Map(
    [...documents].map(([url, quads]) => [url, new Set(quads.map((quad) => quad.subject.value))]),
  );
  for (const iri of irisIn([...store, ...[...documents.values()].flat()], base)) {
    const subjects = described.get(iri.split('#')[0]!);
    expect(subjects, `${iri} is reached`).toBeDefined();
    if (iri.includes('#') || iri.includes('/id/')) expect(subjects!.has(iri), `${iri} is described`).toBe(true);
  }
  const held = new Map<string, Quad[]>();
  for (const quad of store) {
    const document = quad.subject.value.split('#')[0]!;
    held
      .set(document, held.get(document) ?? [])
      .get(document)!
      .push(quad);
  }
  const fields = [...documents.keys()].filter((url) => url.startsWith(`${base}id/field/`));
  for (const field of fields) {
    for (const type of RDF_TYPES) {
      const byValue = type === 'application/ld+json';
      expect(lines(await fetchRdf(field, type), byValue), `${field} as ${type}`).toEqual(
        lines(held.get(field)!, byValue),
      );
    }
  }
  return fields;
}
