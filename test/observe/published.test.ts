import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { edit, ingest, removeSeries } from '../../src/index.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { get, newData, select, startServer } from '../support/product.js';
import { checkLinkedData, construct, fetchRdf, lines } from '../support/rdf.js';

const ODD = 'a/b.ttl <x>';

async function farm() {
  const data = newData();
  const features = [ODD, '=2', '3'].map((id, n) => feature(id, {}, square(n)));
  await ingest([tempFile(featureCollection(features))], { data, collection: 'farm' });
  return data;
}

describe('a published series', () => {
  let [url, data] = ['', ''];
  const text = async (path: string, type?: string) => (await get(url + path, type)).text();
  beforeAll(async () => {
    data = await farm();
    await edit('farm', { data, license: 'CC0-1.0' });
    const rows = [
      [ODD, 12.5, '2025-05-01'],
      [ODD, 0, '2025-06-01'],
      ['=2', -3, '2025-06-01'],
    ];
    await observeRows(data, 'farm', 'rain', rows, {
      unit: 'mm',
      title: '<b>Rain</b>',
      license: 'CC BY 4.0',
      attribution: 'A made-up office',
    });
    await observeRows(data, 'farm', 'soil', [['=2', '<i>clay</i>']], { classes: true });
    ({ url } = await startServer(data));
  });

  it("has the contract's triples at the observation's IRI", async () => {
    const iri = `${url}id/observation/farm/rain/2025-05-01/a%2Fb.ttl%20%3Cx%3E`;
    const [sosa, xsd] = ['http://www.w3.org/ns/sosa/', 'http://www.w3.org/2001/XMLSchema#'];
    const expected = [
      `http://www.w3.org/1999/02/22-rdf-syntax-ns#type ${sosa}Observation`,
      `${sosa}hasFeatureOfInterest ${url}id/field/farm/a%2Fb.ttl%20%3Cx%3E`,
      `${sosa}observedProperty ${url}id/property/farm/rain`,
      `http://purl.org/dc/terms/date "2025-05-01"^^${xsd}date`,
      `${sosa}hasSimpleResult "12.5"^^${xsd}double`,
      `${url}def/field#coverage "1"^^${xsd}double`,
    ];
    expect(lines(await fetchRdf(iri))).toEqual(expected.map((line) => `${iri} ${line}`).sort());
  });

  it('says its unit, statistic, source and licence', async () => {
    const query = `SELECT * { <id/property/farm/rain> rdfs:label ?label ; qudt:hasUnit ?unit ; fg:statistic ?statistic ;
      prov:wasDerivedFrom/rdfs:label ?source ; rdfs:isDefinedBy/dct:license ?licence }`;
    expect(await select(url, query)).toEqual([
      {
        label: '<b>Rain</b>',
        unit: 'http://qudt.org/vocab/unit/MilliM',
        statistic: 'value',
        source: 'rain.csv',
        licence: 'https://spdx.org/licenses/CC-BY-4.0',
      },
    ]);
  });

  it("keeps the boundaries' licence off the OPeNDAP distribution, which serves it under another", async () => {
    const query =
      'SELECT ?title { <id/collection/farm> dcat:distribution ?d . ?d dct:title ?title MINUS { ?d dct:license [] } }';
    expect(await select(url, query)).toEqual([{ title: 'OPeNDAP' }]);
  });

  it('is reached by a crawl, with no dead IRI', async () => {
    expect(await checkLinkedData(url, expect)).toHaveLength(3);
  });

  it("adds one link for each series to a field's own document, and no value", async () => {
    const triples = lines(await fetchRdf(`${url}id/field/farm/%3D2`)).filter((line) => /observ|sosa/.test(line));
    expect(triples.map((line) => line.split(' ')[2])).toEqual(
      ['rain', 'soil'].map((name) => `${url}id/observations/farm/${name}/%3D2`),
    );
  });

  it.each([
    'observation/farm/rain/2025-05-01/3',
    'observation/farm/rain/2025-05-01T/a%2Fb.ttl%20%3Cx%3E',
    'observation/farm/rain/undated/%3D2',
    'observation/farm/soil/2025-06-01/%3D2',
    'observation/farm/rain/x/%3D2',
    'observations/farm/rain/4',
    'property/farm/rain_max',
    'series/farm/constructor',
  ])('has nothing at %s', async (path) => {
    expect((await get(`${url}id/${path}`)).status).toBe(404);
  });

  it("draws a chart on the field's page, and keeps users' text as text", async () => {
    const charted = await text('id/field/farm/a%2Fb.ttl%20%3Cx%3E', 'text/html');
    expect(charted).toMatch(/<title>1 May 2025: 12.5<\/title>.*CC BY 4.0<\/a>. A made-up office/s);
    const pages = [
      'id/field/farm/%3D2',
      'id/observations/farm/soil/%3D2',
      'id/observation/farm/soil/undated/%3D2',
      'id/series/farm/rain',
      'id/property/farm/rain',
      'id/collection/farm',
    ];
    const all = charted + (await Promise.all(pages.map((path) => text(path, 'text/html')))).join();
    expect(all).not.toMatch(/<[bix]>/);
    expect(all).toMatch(/i(&gt;|&#62;)clay/);
  });

  it('is linked from STAC, as OPeNDAP is', async () => {
    const { links } = JSON.parse(await text('stac/farm'));
    expect(links.map(({ href }) => href)).toEqual(
      expect.arrayContaining([`${url}dap/farm`, `${url}dump/farm/series/rain.csv`]),
    );
  });

  it('has a page for each observation', async () => {
    const page = await text('id/observation/farm/rain/2025-05-01/a%2Fb.ttl%20%3Cx%3E', 'text/html');
    expect(page).toMatch(/<h1>.* of field a\/b.* on 1 May 2025<.*Value<\/dt><dd>12\.5/s);
  });

  it('can be downloaded as the triples of its graph, and as a table', async () => {
    const graph = lines(await construct(url, 'CONSTRUCT { ?s ?p ?o } { GRAPH <id/series/farm/rain> { ?s ?p ?o } }'));
    expect(lines(await fetchRdf(`${url}dump/farm/series/rain.nt`))).toEqual(expect.arrayContaining(graph));
    expect(await select(url, 'SELECT ?n { <id/series/farm/rain> void:triples ?n }')).toEqual([
      { n: String(graph.length) },
    ]);
    const [header, ...rows] = parse(await text('dump/farm/series/rain.csv'), { bom: true });
    expect([header, ...rows.sort()]).toEqual([
      ['id', 'time', 'rain', 'rain_coverage', 'fieldgraph:id'],
      ["'=2", '2025-06-01', '-3', '1', "'=2"],
      [ODD, '2025-05-01', '12.5', '1', 'a/b.ttl <x>'],
      [ODD, '2025-06-01', '0', '1', 'a/b.ttl <x>'],
    ]);
  });
});

it('a running server follows new values, a release that has none of the shapes, and a removal', async () => {
  const data = await farm();
  const { url } = await startServer(data);
  const values = async () =>
    (await select(url, 'SELECT ?v { ?o sosa:hasSimpleResult ?v } ORDER BY ?v')).map(({ v }) => v);
  const status = async (path: string) => (await get(url + path, 'text/html')).status;
  expect(await values()).toEqual([]);
  await observeRows(data, 'farm', 'rain', [['3', 1, '2025-05-01']]);
  await expect.poll(values, { timeout: 20_000 }).toEqual(['1']);
  await observeRows(data, 'farm', 'rain', [['3', 2, '2025-05-01']]);
  await expect.poll(values, { timeout: 20_000 }).toEqual(['2']);

  await ingest([tempFile(featureCollection([feature('3', {}, square(9))]))], { data, collection: 'farm' });
  expect(await status('id/observation/farm/rain/2025-05-01/3')).toBe(404);
  await expect.poll(values, { timeout: 20_000 }).toEqual([]);
  for (const path of [
    'id/field/farm/3',
    'id/series/farm/rain',
    'id/observations/farm/rain/3',
    'dump/farm/series/rain.csv',
    'service',
    'sparql',
  ])
    expect(await status(path), path).toBe(200);
  removeSeries(data, 'farm', 'rain');
  expect(await status('id/series/farm/rain')).toBe(404);
});
