import fc from 'fast-check';
import { beforeAll, expect, it, vi } from 'vitest';
import { ROUTES } from '../../src/http/routes/index.js';
import { fill } from '../../src/http/templates.js';
import { gridData, SUITE } from '../support/engines.js';
import { squares } from '../support/files.js';
import { INTERNAL, mutatedText, runs } from '../support/mutations.js';
import { observeRows } from '../support/observed.js';
import { get, ingestContent, post, rawRequest, startServer } from '../support/product.js';
import { literal, spatialQueries } from '../support/spatial-queries.js';

vi.setConfig({ testTimeout: Math.max(120_000, runs(120_000)) });

let url: string;
let paths: string[];
const failures: unknown[] = [];

beforeAll(async () => {
  const data = await gridData();
  await ingestContent(squares(1100), { data });
  await observeRows(data, 'grid', 'ndvi', [
    ['g0', 0.5, '2025-05-01'],
    ['g1', 0.7, '2025-06-01'],
  ]);
  const log = { info() {}, warn() {}, error: (details) => failures.push(details) };
  const server = await startServer(data, { log, limits: { workers: 1, resultBytes: 2 ** 20, timeoutSeconds: 5 } });
  const { site } = server.service.publication;
  ({ url } = server);
  paths = ROUTES.flatMap((route) => [route.example(site) ?? []].flat().map((example) => fill(route, example)));
});

function expectOrderly(status: unknown, body: string) {
  expect(failures.splice(0)).toEqual([]);
  if (status !== 504) expect(status, body).toBeLessThan(500);
  if (Number(status) >= 400) expect(body).not.toMatch(INTERNAL);
}

async function request(path: string, headers = {}) {
  const { status, body } = await rawRequest(url, `/${path.replace(/[^!-~]+/g, encodeURIComponent)}`, headers);
  expectOrderly(status, String(body));
}

const check = <T>(cases: fc.Arbitrary<T>, count: number, test: (value: T) => Promise<void>) =>
  fc.assert(fc.asyncProperty(cases, test), { numRuns: runs(count), endOnFailure: true });

it('no path or parameter makes the server fail', () => {
  const more = [
    'features/collections/grid/items?bbox=4,51,6,53&datetime=2020-01-01T00:00:00Z/..&limit=2&crop:code=c1',
    'id/collection/fields?page=2&id=1',
    'doc/collection/grid.html?crop=c0&page=1',
    'doc/field/over/far%2Foff.html',
    'search?q=52.01,5.01',
    'tiles/grid/12/2104/1353.mvt',
    'oai?verb=ListRecords&metadataPrefix=rdf&from=2020-01-01&until=2999-01-01&set=grid',
    `oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=${url}id/field/grid/g1`,
    'sparql?query=ASK{}&default-graph-uri=urn:x:a&named-graph-uri=urn:x:b&format=xml',
  ];
  return check(mutatedText(fc.oneof(fc.constantFrom(...paths), fc.constantFrom(...more))), 600, request);
});

it("no constraint of OPeNDAP's does", () => {
  const constraints = fc.constantFrom('id[0:2:5],ndvi[1:3][0:1],time', 'ndvi_coverage[0][1],lon[3:4],crop&area>1');
  return check(fc.tuple(fc.constantFrom('dds', 'das', 'dods', 'ascii'), mutatedText(constraints)), 200, ([ext, text]) =>
    request(`dap/grid.${ext}?${text}`),
  );
});

it('no Accept, Accept-Datetime, Range or conditional header does', () => {
  const value = (text: string) => mutatedText(fc.constant(text)).map((changed) => changed.replace(/[^ -~é]/g, ''));
  const headers = fc.record(
    {
      accept: value('text/turtle;q=0.9, application/ld+json;profile="a b";q=1.0, text/*;q=0.1, */*;q=0'),
      'accept-datetime': value('Thu, 31 May 2087 20:35:00 GMT'),
      range: value('bytes=0-99, -5'),
      'if-none-match': value('W/"a-ttl", *'),
      'x-forwarded-for': value('127.0.0.1, [::1]:80'),
    },
    { requiredKeys: [] },
  );
  const path = fc.constantFrom('', 'id/field/grid/g0', 'sparql?query=ASK{}', 'features', 'dump/grid.fgb', 'nothing');
  return check(fc.tuple(path, headers), 250, (parts) => request(...parts));
});

it('no resumption token does', async () => {
  const list = await (await get(`${url}oai?verb=ListIdentifiers&metadataPrefix=oai_dc`)).text();
  const token = /<resumptionToken[^>]*>([^<]+)/.exec(list)![1]!;
  const inside = mutatedText(fc.constant(Buffer.from(token, 'base64url').toString())).map((text) =>
    Buffer.from(text).toString('base64url'),
  );
  await check(fc.oneof(mutatedText(fc.constant(token)), inside), 100, (text) =>
    request(`oai?verb=ListIdentifiers&resumptionToken=${encodeURIComponent(text)}`),
  );
});

async function query(text: string) {
  const response = await post(url, text, '*/*');
  expectOrderly(response.status, await response.text());
}

it('no query does', () =>
  check(
    mutatedText(fc.oneof(spatialQueries(false), fc.constantFrom(...Object.values(SUITE).map(([text]) => text)))),
    400,
    query,
  ));

it('no geometry literal does', () => {
  const texts = [
    [
      'wktLiteral',
      'MULTIPOLYGON Z (((5 52 1, 5.1 52 1, 5.1 52.1 1, 5 52 1), (5.05 52.01 1, 5.06 52.01 1, 5.06 52.02 1, 5.05 52.01 1)))',
    ],
    [
      'wktLiteral',
      '<http://www.opengis.net/def/crs/EPSG/0/28992> GEOMETRYCOLLECTION (POINT (129500 446800), LINESTRING (1 2, 3 4))',
    ],
    ['geoJSONLiteral', '{"type": "LineString", "coordinates": [[5, 52], [5.1, 52.1]]}'],
    ['gmlLiteral', '<Point xmlns="http://www.opengis.net/gml/3.2" srsName="EPSG:4326"><pos>52 5</pos></Point>'],
  ];
  const geometry = fc.oneof(
    ...texts.map(([type, text]) =>
      mutatedText(fc.constant(text!)).map((changed) => `${JSON.stringify(changed)}^^geo:${type}`),
    ),
  );
  const call = fc.constantFrom(
    'metricArea($)',
    'asGML($)',
    'centroid($)',
    'sfWithin(?w, $)',
    'metricDistance(?w, $)',
    `union($, ${literal('POINT (5 52)')})`,
  );
  return check(fc.tuple(geometry, call), 300, ([term, use]) =>
    query(`SELECT * { <id/field/grid/g0#geometry> geo:asWKT ?w BIND (geof:${use.replace('$', () => term)} AS ?x) }`),
  );
});
