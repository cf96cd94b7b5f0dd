import { QueryEngine } from '@comunica/query-sparql';
import { beforeAll, expect, it } from 'vitest';
import { feature, featureCollection, square } from '../support/files.js';
import { python } from '../support/outside.js';
import { ingestContent, output, startServer } from '../support/product.js';
import { fetchRdf, lines, parseRdf } from '../support/rdf.js';

let url: string;
let field: string;
let release: string;

beforeAll(async () => {
  const properties = {
    'crop:code': '1',
    'crop:name': 'Vårbyg',
    'metrics:area': 7600,
    determination_datetime: '2024-02-01',
    'Fläche (ha)': 0.76,
    tags: ['a'],
    n: 3,
    ok: true,
  };
  const { data, info } = await ingestContent(
    featureCollection([feature('Æ 1/2', properties), feature('2', {}, square(1))]),
  );
  ({ url } = await startServer(data));
  field = `${url}id/field/fields/%C3%86%201%2F2`;
  release = `${data}/releases/fields/${info.id}.gpkg`;
});

it.each([[[]], [['-g']], [['-i', 'turtle']], [['-i', 'ntriples']]])(
  'rapper %j reads a field from its URI',
  async (options) => {
    const triples = await output('rapper', ['-q', ...options, field]);
    expect(lines(await parseRdf(triples, 'application/n-triples'))).toEqual(lines(await fetchRdf(field)));
  },
);

it('rdflib and SPARQLWrapper read a field and query the endpoint', async () => {
  const triples = (await fetchRdf(field)).length;
  expect(await python('clients', url, field)).toEqual({
    triples,
    sameGraph: [true, true, true, true],
    rows: [2, 2, 2, 2, 2],
    constructed: [triples - 2, triples - 2, triples - 2],
  });
});

it('Comunica queries the endpoint, a URI, a dump, and two sources at once', async () => {
  const engine = new QueryEngine();
  const count = async (...sources: [string, ...string[]]) => {
    const query = `SELECT DISTINCT ?f ?wkt { ?f a <${url}def/field#Field> ; <http://www.opengis.net/ont/geosparql#hasGeometry> [ <http://www.opengis.net/ont/geosparql#asWKT> ?wkt ] }`;
    return (await (await engine.queryBindings(query, { sources })).toArray()).length;
  };
  expect([
    await count(`${url}sparql`),
    await count(field),
    await count(`${url}dump/fields.nt`),
    await count(`${url}sparql`, `${url}def/field`),
  ]).toEqual([2, 1, 2, 2]);
});

it('GDAL opens a release as a GeoPackage, with its spatial index', async () => {
  const found = await output('ogrinfo', ['-ro', '-q', release, 'fields', '-spat', '5.0015', '52', '5.004', '52.1']);
  expect(found.match(/^ {2}id \(String\) = .*/gm)).toEqual(['  id (String) = 2']);
});
