import fc from 'fast-check';
import { parse } from 'oxigraph';
import { beforeAll, describe, expect, it } from 'vitest';
import { sync } from '../../src/index.js';
import { RDF_FORMATS } from '../../src/rdf/write/formats.js';
import { RESULT_FORMATS } from '../../src/sparql/request.js';
import { answerOf, BASE, gridData, SUITE, startFuseki } from '../support/engines.js';
import { useNativeOxigraph } from '../support/outside.js';
import { post, startServer } from '../support/product.js';
import { spatialQueries } from '../support/spatial-queries.js';

const urls: Record<string, string> = {};

beforeAll(async () => {
  useNativeOxigraph();
  const [data, fuseki] = await Promise.all([gridData(), startFuseki()]);
  const secret = {
    method: 'PUT',
    headers: { 'content-type': 'text/turtle' },
    body: `<urn:x:a> a <${BASE}def/field#Field> .`,
  };
  expect((await fetch(fuseki.url.replace('sparql', 'data?graph=urn:x:private'), secret)).ok).toBe(true);
  await sync({ data, base: BASE, engine: fuseki.url });
  for (const [name, engine] of [
    ['embedded', 'embedded'],
    ['disk', 'disk'],
    ['Fuseki', fuseki.url],
  ] as const)
    urls[name] = (
      await startServer(data, { base: BASE, limits: { engine, workers: 1, resultBytes: 2 ** 22, timeoutSeconds: 15 } })
    ).url;
}, 600_000);

describe.each(['disk', 'Fuseki'])('%s answers as the embedded engine does', (name) => {
  it.each(Object.entries(SUITE))('%s', async (_, [query, rows]) => {
    const expected = await answerOf(urls.embedded!, query);
    expect([await answerOf(urls[name]!, query), expected.length]).toEqual([expected, rows]);
  });

  it('for every triple of every graph', async () => {
    const query = 'SELECT * { GRAPH ?g { ?s ?p ?o } }';
    expect(await answerOf(urls[name]!, query)).toEqual(await answerOf(urls.embedded!, query));
  });

  it.each([
    `SELECT ?x ?y { VALUES (?x ?y) { (1 UNDEF) (1.5 true) (<urn:x:a&b> "<a>, \\"é\\"\\t\\r\\n🌾"@nl) ("\\uFEFFa" "x"^^<urn:x:t>) } }`,
    'SELECT ?x { FILTER (false) }',
    'ASK { ?f a fg:Field }',
  ])('in every format of %s', async (query) => {
    const unspaced = (text: string) => text.replace(/>\n/g, '>').replaceAll('&apos;', '&#39;');
    for (const { mediaType } of RESULT_FORMATS) {
      const read = async (url: string) => {
        const response = await post(url, query, mediaType);
        return mediaType.endsWith('json') ? response.json() : unspaced(await response.text());
      };
      expect(await read(urls[name]!)).toEqual(await read(urls.embedded!));
    }
  });

  it.each([
    'DESCRIBE <id/field/grid/g0>',
    'DESCRIBE * { ?f dct:isPartOf <id/collection/over> ; a fg:Field }',
    'CONSTRUCT { ?f <urn:x:p> "a . <b> ?c"@en, ?none, ?id, 1 . ?id a ?f . ?f ?id 1 . <urn:x:a> a <urn:x:A> } { ?f dct:identifier ?id }',
    'CONSTRUCT { [] <urn:x:p> ?id ; <urn:x:q> [] } { ?f a fg:Field ; dct:identifier ?id } ORDER BY ?f LIMIT 2',
    'CONSTRUCT { ?f a ?f } { ?f a <urn:x:Nothing> }',
  ])('in every format of %s', async (query) => {
    for (const { mediaType } of RDF_FORMATS) {
      const read = async (url: string) => {
        const quads = parse(await (await post(url, query, mediaType)).text(), { format: mediaType });
        const blanks = new Set(quads.join(' ').match(/_:\w+/g));
        return [blanks.size, [...new Set(quads.map(String))].map((line) => line.replace(/_:\w+/g, '_')).sort()];
      };
      expect(await read(urls[name]!), mediaType).toEqual(await read(urls.embedded!));
    }
  });

  it('for random spatial queries', async () => {
    const same = async (query: string) => {
      expect(await answerOf(urls[name]!, query)).toEqual(await answerOf(urls.embedded!, query));
    };
    await fc.assert(fc.asyncProperty(spatialQueries(false), same), { numRuns: 60, endOnFailure: true });
  });

  it.each([
    ['SELECT ?x { ?x ?y }', 400, 'line 1, column 19'],
    ['SELECT ?x { BIND (<urn:x:f>(1) AS ?x) }', 400, 'custom function <urn:x:f> is not supported'],
    ['SELECT * { SERVICE <urn:x:elsewhere> { ?s ?p ?o } }', 403, '--federate'],
    ['CLEAR ALL', 403, 'read-only'],
  ])('and refuses %s', async (query, status, message) => {
    const response = await post(urls[name]!, query);
    expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(message)]);
  });

  it('and gives no part of a result past the limit as if it were whole', async () => {
    await expect(answerOf(urls[name]!, 'SELECT * { ?a ?b ?c . ?d ?e ?f }')).rejects.toThrow('terminated');
    expect(await answerOf(urls[name]!, SUITE.count![0])).toEqual(['n=15']);
  });
});
