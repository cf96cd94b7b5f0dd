import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { geodesicDistance } from '../../src/geo/measure.js';
import { writeWkt } from '../../src/geo/wkt.js';
import { tempFile } from '../support/files.js';
import { outside, outsideFiles, python } from '../support/outside.js';
import { get, ingestFile, newData, select, startServer, stored } from '../support/product.js';
import { checkLinkedData } from '../support/rdf.js';

const FILES = outsideFiles('data/fiboa', /^(?!.*(schema\/|collection\.json)).*\.(json|parquet)$/);

async function sourceIds(path: string): Promise<string[]> {
  if (path.endsWith('.parquet')) return (await python('source_rows', path)).map(({ id }) => id);
  const content = JSON.parse(readFileSync(path, 'utf8'));
  return (content.features ?? [content]).map(({ id }) => id);
}

describe("fiboa's examples and converted files", () => {
  const data = newData();
  let url: string;

  beforeAll(async () => {
    for (const [index, [, path]] of FILES.entries())
      await ingestFile(path, { data, collection: `file-${index}`, strict: true });
    ({ url } = await startServer(data, { limits: { workers: 1 } }));
  });

  it.each(FILES.map(([name, path], index) => [name, path, index] as const))(
    '%s is served with all its rows',
    async (_, path, index) => {
      const rows = await select(
        url,
        `SELECT ?id { ?field dct:isPartOf <id/collection/file-${index}> ; dct:identifier ?id }`,
      );
      expect(rows.map(({ id }) => id).sort()).toEqual((await sourceIds(path)).sort());
    },
  );

  it('are all found by a crawl, with no dead IRI, and the same in every format and in SPARQL', async () => {
    const total = Object.values(stored(data)).reduce((sum, { fields }) => sum + fields.length, 0);
    expect(await checkLinkedData(url, expect)).toHaveLength(total);
  });

  it('state areas, in square metres, that agree with the measured ones', async () => {
    const query = `SELECT ?c (SUM(?stated) / SUM(?area) AS ?ratio) { ?f dct:isPartOf ?c ; fg:statedArea ?stated ; geo:hasMetricArea ?area } GROUP BY ?c`;
    const ratios = await select(url, query);
    expect(ratios.length).toBeGreaterThan(15);
    for (const { c, ratio } of ratios) expect(Math.abs(Math.log(Number(ratio))), c).toBeLessThan(0.1);
  });

  it("conform to OGC's GeoSPARQL shapes and to ours, which both can fail", async () => {
    const text = async (path: string) => (await get(url + path, 'text/turtle')).text();
    const places = await select(url, 'SELECT ?cell ?boundary { ?f fg:cell ?cell ; fg:boundary ?boundary } LIMIT 1');
    const paths = [
      ...FILES.map((_, index) => `dump/file-${index}.ttl`),
      ...Object.values(places[0]!).map((iri) => iri.slice(url.length)),
    ];
    const turtle = (await Promise.all(paths.map(text))).join('');
    const broken = `${await text('dump/file-0.ttl')} <urn:x> a fg:Field ; geo:hasGeometry [ geo:asWKT "untyped" ] .`;
    for (const shapes of [
      outside('standards/geosparql/validators/geo-validator.ttl'),
      tempFile(await text('def/shapes')),
    ]) {
      const report = await python('shacl', tempFile(turtle), shapes);
      expect(report.violations).toEqual([]);
      expect(report.triples).toBeGreaterThan(8000);
      expect((await python('shacl', tempFile(broken), shapes)).violations).not.toEqual([]);
    }
  });
});

it('the Danish fields each get a URI, though their ids repeat', async () => {
  const { fields } = await ingestFile(outside('data/fiboa/converted/dk_2024_fiboa_0_2.parquet'));
  expect(new Set(fields.map(({ id }) => id)).size).toBe(100);
  expect(new Set(fields.map(({ identifier }) => identifier)).size).toBeLessThan(100);
});

it('a merged file yields its two collections', async () => {
  for (const name of ['mixed.json', 'mixed.parquet']) {
    expect(Object.keys((await ingestFile(outside(`data/fiboa/cli-cases/${name}`))).collections)).toEqual([
      'de',
      'inspire',
    ]);
  }
});

it('the Flemish fields lie within 0.1 m of where gdaltransform puts them', async () => {
  const path = outside('data/fiboa/converted/be_vlg_2024_fiboa_0_2.parquet');
  const { fields } = await ingestFile(path);
  const rows = await python('source_rows', path);
  const input = rows.flatMap(({ shell }) => shell.map((position) => `${position.join(' ')}\n`)).join('');
  const expected = execFileSync('gdaltransform', ['-s_srs', 'EPSG:31370', '-t_srs', 'OGC:CRS84'], {
    input,
    encoding: 'utf8',
  })
    .trim()
    .split('\n');
  for (const { id, shell } of rows) {
    const ring = fields.find((field) => field.identifier === id)!.shape.parts[0]![0]!;
    for (const line of expected.splice(0, shell.length)) {
      const [x, y] = line.split(' ').map(Number);
      const distances = ring.flatMap((value, i) => (i % 2 === 0 ? geodesicDistance(x!, y!, value, ring[i + 1]!) : []));
      expect(Math.min(...distances)).toBeLessThan(0.1);
    }
  }
  expect([rows.length, expected.length]).toEqual([100, 0]);
});

describe("GeoParquet's own test files", () => {
  it.each(outsideFiles('data/formats/geoparquet', /example\.parquet$/))('%s is read whole', async (_, path) => {
    const { report, fields } = await ingestFile(path, { strict: true });
    expect(report.published).toBe(5);
    // Fiji lies across the antimeridian, and has 19,000 km² at this scale.
    expect(fields.find(({ properties }) => properties.name === 'Fiji')!.area! / 1e9).toBeCloseTo(19, 0);
  });

  it.each(outsideFiles('data/formats/geoparquet', /encoding_\w+\.parquet$/))(
    '%s has the vertices of its WKT twin',
    async (_, path) => {
      const vertices = (wkt: string) => [...new Set(wkt.match(/-?[\d.]+ -?[\d.]+/g))].sort();
      const twins = readFileSync(path.replace(/encoding_\w+\.parquet/, 'wkt.csv'), 'utf8')
        .trim()
        .split('\n')
        .slice(1);
      const { report, fields } = await ingestFile(path);
      expect(report.read).toBe(twins.length);
      expect(fields).toHaveLength(twins.filter((line) => vertices(line).length > 0).length);
      for (const { shape, properties } of fields)
        expect(vertices(writeWkt(shape))).toEqual(vertices(twins[Number(properties.col)]!));
    },
  );
});
