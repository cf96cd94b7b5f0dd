import { once } from 'node:events';
import { gunzipSync } from 'node:zlib';
import express from 'express';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { createApp, ingest, Service } from '../../src/index.js';
import { feature, featureCollection, later, square, squares, tempFile } from '../support/files.js';
import { geo, parquetFile, wkb } from '../support/parquet.js';
import { portOf } from '../support/ports.js';
import { get, ingestContent, newData, rawRequest, select, startServer } from '../support/product.js';
import { checkLinkedData, construct, fetchRdf, lines, RDF_TYPES } from '../support/rdf.js';

const IDS = [
  'a/b',
  '100%',
  '%2F',
  'a+b',
  'a b',
  ' ',
  'Ærø',
  '圃場',
  '🌾',
  '.',
  '..',
  'a/../b',
  'x.ttl',
  'a#b?c',
  '<i>"\'',
  'a\nb',
  'z'.repeat(9000),
  'end/',
];
const anyText = fc.string({ unit: 'binary', maxLength: 12 });

/** Made-up fields with every known property, awkward ids, and random names and values. */
function awkward() {
  const known = {
    'crop:code': 'a/1',
    'crop:name': '<script>alert(1)</script>',
    'crop:name_en': 'Wheat',
    'crop:code_list': 'javascript:alert(1)',
    'hcat:code': 3_301_010_101,
    'hcat:name': 'winter_common_soft_wheat',
    'hcat:name_en': 'Wheat',
    category: ['economic', 'other'],
    'metrics:area': 0.1 + 0.2,
    'metrics:perimeter': 1e21,
    'determination:method': 'driven',
    'determination:datetime': '2024-02-01T10:00:00.250+00:00',
    'determination:details': 'line\r\nbreak',
    flik: 'DEBBLI0260100301',
    'inspire:id': 'https://example.org/id/1',
    'admin:country_code': 'DE',
    'admin:subdivision_code': 'BB',
  };
  const columns = JSON.parse(
    '{"type": 1, "crop": true, "": 0, "a b": 1e-7, "a:b": [1, {"x": null}], "__proto__": "p", "@id": "q", "1st": "2024-02-01", "geo": ""}',
  );
  const random = fc.sample(
    fc.tuple(
      anyText,
      fc.dictionary(
        anyText,
        fc.oneof(anyText, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.jsonValue({ maxDepth: 2 })),
        { maxKeys: 4 },
      ),
    ),
    60,
  );
  return featureCollection(
    [
      feature('full', { ...known, ...columns }),
      feature('point', { 'crop:code': '..' }, { type: 'Point', coordinates: [5, 52] }),
      ...IDS.map((id, n) => feature(id, {}, square(n))),
      ...random.map(([id, properties], n) => feature(id, properties, square(n))),
    ],
    { collection: 'odd', title: '<b>Odd</b>', license: 'Our own terms', provider: 'Agency <javascript:alert(1)>' },
  );
}

let data: string;
let url: string;
let total: number;

beforeAll(async () => {
  data = newData();
  const typed = await parquetFile(
    `SELECT ${wkb()} AS geometry, 1 AS id, 9007199254740993 AS big, 'inf'::DOUBLE AS inf, 1.50::DECIMAL(5, 2) AS price, 'ab'::BLOB AS bytes,
      TIME '10:20:30.50' AS time, TIMESTAMP '2024-02-01 10:00:00.100' AS clock, [9007199254740993] AS nested, 3::SMALLINT AS short`,
    geo(),
    '',
    'typed.parquet',
  );
  total = (
    await ingest([tempFile(awkward()), tempFile(squares(450, { collection: 'many', license: 'CC0-1.0' })), typed], {
      data,
    })
  ).read;
  url = (await startServer(data, { limits: { workers: 1 } })).url;
});

describe('a crawl from the home page', () => {
  it('finds every field and no dead IRI, and each field is one graph in every format and in SPARQL', async () => {
    expect(await checkLinkedData(url, expect)).toHaveLength(total);
  });

  it.each([
    '',
    'service',
    'sparql',
    'def/field',
    'def/collection/odd',
    '.well-known/void',
    'id/collection/odd',
    'id/concept/odd-crops',
  ])('gets the same graph in every format at /%s', async (path) => {
    const [first, ...others] = await Promise.all(
      RDF_TYPES.map(async (type) => lines(await fetchRdf(url + path, type), true)),
    );
    for (const other of others) expect(other).toEqual(first);
  });

  it('finds no triple in two graphs, and a dump equal to its graph', async () => {
    expect(
      await select(url, 'SELECT ?s ?p ?o { GRAPH ?g { ?s ?p ?o } } GROUP BY ?s ?p ?o HAVING (COUNT(*) > 1)'),
    ).toEqual([]);
    const graph = lines(await construct(url, `CONSTRUCT { ?s ?p ?o } { GRAPH <id/collection/odd> { ?s ?p ?o } }`));
    for (const extension of ['ttl', 'nt']) expect(lines(await fetchRdf(`${url}dump/odd.${extension}`))).toEqual(graph);
  });

  it('finds the real counts in VoID', async () => {
    const stated = await select(
      url,
      'SELECT ?g ?p ?n { ?g void:propertyPartition [ void:property ?p ; void:triples ?n ] } ORDER BY ?g ?p',
    );
    const counted = await select(
      url,
      'SELECT ?g ?p (COUNT(*) AS ?n) { ?g a fg:Collection GRAPH ?g { ?s ?p ?o } } GROUP BY ?g ?p ORDER BY ?g ?p',
    );
    expect(stated).toEqual(counted);
    const [all] = await select(
      url,
      'SELECT ?triples ?fields { ?all void:subset ?any ; void:triples ?triples ; void:entities ?fields }',
    );
    expect(all).toEqual({ triples: String(counted.reduce((sum, { n }) => sum + Number(n), 0)), fields: String(total) });
  });

  it('finds each id as it was written', async () => {
    const ids = (await select(url, 'SELECT ?id { ?field a fg:Field ; dct:identifier ?id }')).map(({ id }) => id);
    expect(ids).toEqual(expect.arrayContaining(IDS.filter((id) => id !== ' ')));
  });
});

describe('negotiation', () => {
  it.each([
    [undefined, 'ttl'],
    ['*/*', 'ttl'],
    ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', 'html'],
    ['text/turtle;q=0.5, application/ld+json;q=0.6', 'jsonld'],
    ['application/ld+json; profile="http://www.w3.org/ns/json-ld#expanded"', 'jsonld'],
    ['application/json', 'jsonld'],
    ['TEXT/Turtle; charset=UTF-8', 'ttl'],
    ['text/turtle;q=0, text/*', 'html'],
    [
      'application/rdf+xml, text/rdf;q=0.6, application/n-triples, text/plain;q=0.1, text/turtle, text/html;q=0.2, */*;q=0.1',
      'rdf',
    ],
    ['application/geo+json', 'geojson'],
  ])('sends Accept: %s to .%s', async (accept, extension) => {
    const { status, headers } = await rawRequest(url, '/id/field/odd/a%2Fb', accept ? { accept } : {});
    expect([status, headers.location]).toEqual([303, `${url}doc/field/odd/a%2Fb.${extension}`]);
    expect(headers.vary).toMatch(/\bAccept(,|$)/);
    expect(headers.link.match(/rel="alternate"/g)).toHaveLength(6);
  });

  it('lists the formats in a 406', async () => {
    const response = await get(`${url}id/field/odd/full`, 'image/png');
    expect([response.status, await response.text()]).toEqual([
      406,
      expect.stringContaining('text/turtle, text/html, application/ld+json'),
    ]);
  });

  it('answers any Accept header with a redirect or a 406', async () => {
    const piece = fc.constantFrom(
      'text/turtle',
      '*/*',
      '*',
      ';',
      ',',
      'q=',
      '0',
      '.5',
      'x',
      '"',
      '/',
      ' ',
      '=',
      'application/json',
    );
    for (const pieces of fc.sample(fc.array(piece), 200)) {
      expect([303, 406]).toContain((await rawRequest(url, '/id/field/odd/full', { accept: pieces.join('') })).status);
    }
  });
});

describe('a document', () => {
  const path = '/doc/field/odd/full.ttl';

  it('is Turtle with prefixes', async () => {
    const text = (await rawRequest(url, path)).body.toString();
    expect(text).toContain(`@prefix fg: <${url}def/field#> .`);
    expect(text).toContain('    a fg:Field, geo:Feature ;\n    dct:identifier "full" ;');
    expect(text).toContain('col:a_x20_b "0.0000001"^^xsd:double');
  });

  it('is JSON-LD that reads as plain JSON, and GeoJSON with fiboa names', async () => {
    expect(await (await get(`${url}doc/field/odd/full.jsonld`)).json()).toMatchObject({
      id: `${url}id/field/odd/full`,
      type: ['Field', 'Feature'],
      hasMetricArea: expect.closeTo(7641, -1),
      crop: `${url}id/concept/odd-crops/a%2F1`,
      statedArea: '0.30000000000000004',
      col_crop: true,
      'a.b': [1, { x: null }],
      hasGeometry: { asWKT: expect.stringMatching(/^POLYGON/) },
    });
    expect(await (await get(`${url}doc/field/odd/full.geojson`)).json()).toMatchObject({
      id: 'full',
      geometry: square(),
      properties: { collection: 'odd', 'crop:code': 'a/1', license: 'Our own terms' },
    });
  });

  it('has an ETag that gives a 304, the same headers for HEAD, and is compressed on request', async () => {
    const plain = await rawRequest(url, path);
    expect(await rawRequest(url, path, { 'if-none-match': plain.headers.etag })).toMatchObject({ status: 304 });
    expect(await rawRequest(url, '/doc/field/odd/full.nt', { 'if-none-match': plain.headers.etag })).toMatchObject({
      status: 200,
    });
    const head = await rawRequest(url, path, {}, 'HEAD');
    expect([head.body.length, head.headers.etag, head.headers['content-length']]).toEqual([
      0,
      plain.headers.etag,
      String(plain.body.length),
    ]);
    for (const other of [path, '/dump/odd.nt']) {
      expect(gunzipSync((await rawRequest(url, other, { 'accept-encoding': 'gzip' })).body).toString()).toBe(
        (await rawRequest(url, other)).body.toString(),
      );
    }
  });

  it.each([path, '/id/field/odd/full', '/sparql'])('may be fetched from any origin at %s', async (where) => {
    const preflight = await rawRequest(
      url,
      where,
      { origin: 'https://example.org', 'access-control-request-headers': 'content-type' },
      'OPTIONS',
    );
    expect(preflight).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-origin': '*', 'access-control-allow-headers': 'content-type' },
    });
    expect((await rawRequest(url, where)).headers['access-control-allow-origin']).toBe('*');
  });

  it.each([
    'doc/field/odd/full.html',
    'doc/collection/odd.html',
    '',
    'id/concept/odd-crops',
    'id/field/odd/%3Cscript%3E',
  ])('keeps markup as text at /%s', async (page) => {
    const text = await (await get(url + page, 'text/html')).text();
    expect(text).toContain('&lt;');
    expect(text).not.toMatch(/<script>|<b>|href="javascript/);
  });
});

it.each([
  ['GET', '/id/field/odd/missing', 404],
  ['GET', '/id/field/odd/full%00', 404],
  ['GET', '/id/boundary/%00', 404],
  ['GET', '/id/field/missing/full', 404],
  ['GET', '/doc/field/odd/full.xyz', 404],
  ['GET', '/id/cell/871969c9bfffff0', 404],
  ['GET', '/id/collection/many?page=4', 404],
  ['GET', '/id/collection/many?page=-1', 400],
  ['GET', '/id/field/odd/%E0%A4', 400],
  ['GET', '/service?format=x', 400],
  ['GET', '/id/field/odd/a/b', 303],
  ['DELETE', '/id/field/odd/full', 405],
])('%s %s gives %i', async (method, path, status) => {
  expect((await rawRequest(url, path, {}, method)).status).toBe(status);
});

describe('behind a proxy', () => {
  const base = 'https://example.org/open/fields/';

  it('mints IRIs from the base alone, whether or not the proxy strips its path', async () => {
    const server = await startServer(data, { base: base.slice(0, -1), namespace: 'https://example.org/shared#' });
    for (const prefix of ['/', '/open/fields/']) {
      const { headers } = await rawRequest(server.url, `${prefix}id/field/odd/full`, {
        'x-forwarded-host': 'inner:81',
      });
      expect(headers.location).toBe(`${base}doc/field/odd/full.ttl`);
      for (const path of ['', 'service', 'openapi.json', 'sparql', 'doc/field/odd/full.html']) {
        const { status, body } = await rawRequest(server.url, prefix + path);
        expect([status, body.includes('localhost'), body.includes(base.slice(0, -1))]).toEqual([200, false, true]);
      }
    }
    expect(
      await select(
        server.url,
        'SELECT ?label { [] a ?class . ?class rdfs:label ?label FILTER (?class = <https://example.org/shared#Field>) } LIMIT 1',
      ),
    ).toEqual([{ label: 'Field' }]);
  });

  it('can be mounted in another Express application', async () => {
    const service = new Service({ data: (await ingestContent(squares(2))).data, base });
    const server = express().use(express.urlencoded()).use('/open/fields', createApp(service)).listen(0, '127.0.0.1');
    later(() => service.close().then(() => server.close()));
    await Promise.all([once(server, 'listening'), service.settled()]);
    const body = new URLSearchParams({ query: 'ASK { <id/field/fields/2> a fg:Field }' });
    const response = await fetch(`http://127.0.0.1:${portOf(server)}/open/fields/sparql`, {
      method: 'POST',
      body,
    });
    expect(await response.json()).toMatchObject({ boolean: true });
  });
});
