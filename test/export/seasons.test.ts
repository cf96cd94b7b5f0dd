import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, expect, it } from 'vitest';
import { openDuckDb } from '../../src/columns/duckdb.js';
import { changeRelease } from '../../src/index.js';
import { box, feature, featureCollection, polygon, square, tempFile, tempFolder } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { cli, exported, get, ingestContent, ingestFile, newData, startServer } from '../support/product.js';
import { fetchRdf, lines, parseRdf } from '../support/rdf.js';
import { copyOf } from '../support/series-values.js';

const data = newData();
const crop = (code: string, name: string) => ({ 'crop:code': code, 'crop:name': name });
const strip = (from: number, to: number) => polygon(box(6 + from, 52, 6 + to, 52.001));

// Made up: field 1 is renumbered, and field 2 is split.
const year2022 = (first = crop('rye', 'Rye <b>')) => [
  feature('1', first, square(0)),
  feature('2', crop('oat', 'Oats'), strip(0, 0.002)),
];
const YEAR_2023 = [
  feature('7', crop('pea', 'Peas'), square(0)),
  feature('8', crop('pea', 'Peas'), strip(0, 0.001)),
  feature('9', crop('pea', 'Peas'), strip(0.001, 0.002)),
];

const addSeason = (features: unknown[], season: number) =>
  ingestContent(featureCollection(features, { license: 'CC-BY-4.0' }), { data, season, identity: 'land' });

let url: string;

beforeAll(async () => {
  await addSeason(year2022(), 2022);
  await addSeason(YEAR_2023, 2023);
  await ingestContent(feature('x'), { data, collection: 'plain' });
  ({ url } = await startServer(data, { limits: { engine: 'none' } }));
});

async function sql(query: string) {
  const database = await openDuckDb({});
  const connection = await database.connect();
  const rows = (await connection.runAndReadAll(query)).getRowsJson();
  connection.closeSync();
  database.closeSync();
  return rows;
}

it.each(['parquet', 'geojson', 'gpkg', 'fgb', 'csv'])(
  "a past season as %s has that year's fields, exported and downloaded",
  async (extension) => {
    const response = await get(`${url}dump/fields/2022.${extension}`);
    expect(response.headers.get('content-disposition')).toContain(`"fields-2022.${extension}"`);
    const downloaded = tempFile(new Uint8Array(await response.arrayBuffer()), `out.${extension}`);
    for (const path of [downloaded, await exported(data, ['fields'], `out.${extension}`, { season: 2022 })]) {
      const { fields } = await ingestFile(path);
      expect(fields.map(({ id, properties, area }) => [id, properties['crop:code'], Math.round(area! / 7600)])).toEqual(
        [
          ['1', 'rye', 1],
          ['2', 'oat', 2],
        ],
      );
    }
  },
);

it("a season's RDF has its fields, its licence and its crops' names, and nothing of other years", async () => {
  const path = await exported(data, ['fields'], 'out.nt.gz', { season: 2022, base: url });
  const triples = lines(await parseRdf(gunzipSync(readFileSync(path)).toString(), 'application/n-triples'));
  expect(lines(await fetchRdf(`${url}dump/fields/2022.ttl`))).toEqual(triples);
  expect(triples).toEqual(
    expect.arrayContaining([
      `${url}id/field/fields/2 ${url}def/field#crop ${url}id/concept/fields-crops/oat`,
      `${url}id/concept/fields-crops/oat http://www.w3.org/2004/02/skos/core#prefLabel "Oats"`,
      `${url}id/season/fields/2022 http://purl.org/dc/terms/license https://spdx.org/licenses/CC-BY-4.0`,
    ]),
  );
  expect(triples.join()).not.toMatch(/Peas|crops\/pea/);
});

it('the H3 cells and the lake are those of the season, and the current lake has rotations and lineage', async () => {
  const files = (folder: string) => `read_parquet('${folder}/**/*.parquet')`;
  const cells = await exported(data, ['fields'], 'cells', { format: 'h3', season: 2022 });
  expect(await sql(`SELECT DISTINCT "crop:code" FROM ${files(cells)} ORDER BY 1`)).toEqual([['oat'], ['rye']]);
  const [past, current] = [
    await exported(data, ['fields'], 'lake', { format: 'lake', season: 2022, base: url }),
    await exported(data, ['fields'], 'lake', { format: 'lake', base: url }),
  ];
  expect(await sql(`SELECT parse_filename(crop) FROM ${files(`${past}/fields`)} ORDER BY 1`)).toEqual([
    ['oat'],
    ['rye'],
  ]);
  const stated = (lake: string, subject: string) =>
    sql(`SELECT object FROM ${files(`${lake}/statements`)} WHERE subject = '${url}id/field/fields/${subject}'`);
  expect(await stated(current, '1#2022')).toContainEqual([`${url}id/concept/fields-crops/rye`]);
  expect([(await stated(current, '2')).length, await stated(past, '1#2022')]).toEqual([2, []]);
});

it("the current lake has the observations, and a past season's has none", async () => {
  const own = copyOf(data);
  await observeRows(own, 'fields', 'rain', [['7', 3]]);
  const observed = async (season?: number) => {
    const lake = await exported(own, ['fields'], 'lake', { format: 'lake', season });
    return (
      await sql(
        `SELECT count(*) FROM read_parquet('${lake}/statements/*.parquet') WHERE subject LIKE '%/observation/%'`,
      )
    ).map(Number);
  };
  expect([await observed(), await observed(2022)]).toEqual([[5], [0]]);
});

it('the command names the season that it wrote, and the seasons that there are if it lacks one', async () => {
  const folder = tempFolder();
  const run = (...args: string[]) => cli('export', ...args, '--data', data, '--output', join(folder, 'out.csv'));
  expect(await run('fields', '--season', '2019')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has no season 2019. It has 2022, 2023.'),
  });
  await expect(exported(data, ['fields', 'plain'], 'out.ttl', { season: 2022 })).rejects.toThrow(
    'plain has no season 2022. None of its releases has a season.',
  );
  await expect(exported(data, ['fields'], 'out.ttl', { season: 22 })).rejects.toThrow('cannot be a season');
  expect(readdirSync(folder)).toEqual([]);
  expect((await run('fields', '--season', '2022')).stdout).toContain('Wrote 2 fields of 2022 as csv');
});

it("a season's URI leads to documents that name its release, crops, downloads and neighbours", async () => {
  const season = `${url}id/season/fields/2022`;
  const redirect = await get(season, 'text/html', { redirect: 'manual' });
  expect([redirect.status, redirect.headers.get('location')]).toEqual([303, `${url}doc/season/fields/2022.html`]);
  const quads = await fetchRdf(season);
  expect(lines(await fetchRdf(season, 'application/ld+json'))).toEqual(lines(quads));
  const values = (name: string) =>
    quads.filter(({ predicate }) => predicate.value.endsWith(name)).map(({ object }) => object.value);
  expect(values('/subject').sort()).toEqual(['oat', 'rye'].map((code) => `${url}id/concept/fields-crops/${code}`));
  expect([values('#next'), values('#prev'), values('#fieldCount')]).toEqual([
    [`${url}id/season/fields/2023`],
    [],
    ['2'],
  ]);
  expect(values('#example')[0]).toContain(`GRAPH <${season}>`);
  for (const iri of [...values('#downloadURL'), ...values('/subject'), ...values('#wasDerivedFrom')])
    expect((await get(iri, '*/*', { method: 'HEAD' })).status, iri).toBe(200);
  const page = await (await get(season, 'text/html')).text();
  for (const part of ['Oats', 'Rye &lt;b&gt;', 'href="/dump/fields/2022.gpkg"', 'href="/id/season/fields/2023"'])
    expect(page).toContain(part);
  expect(await (await get(`${url}dump/fields/2022.csv-metadata.json`)).json()).toMatchObject({ url: '2022.csv' });
});

it('a collection links to its seasons, for people and for programs', async () => {
  expect(await (await get(`${url}id/collection/fields`, 'text/html')).text()).toMatch(
    /season\/fields\/2023">2023<\/a> \(current\).*season\/fields\/2022">2022</s,
  );
  expect(lines(await fetchRdf(`${url}id/collection/fields`)).join()).toContain(`hasSeason ${url}id/season/fields/2022`);
  expect(await (await get(`${url}id/collection/plain`, 'text/html')).text()).not.toContain('Seasons');
});

it.each([
  ['id/season/fields/2019', 'It has 2022, 2023.'],
  ['id/season/fields/02022', 'It has 2022, 2023.'],
  ['dump/fields/last.csv', 'It has 2022, 2023.'],
  ['doc/season/plain/2022.ttl', 'None of its releases has a season.'],
  ['id/season/none/2022', 'There is no collection'],
])('%s is a 404 that says what there is', async (path, message) => {
  const response = await get(url + path, 'text/plain');
  expect([response.status, await response.text()]).toEqual([404, expect.stringContaining(message)]);
});

it("a download that is asked for a season by a parameter names the right address, and does not give today's", async () => {
  const response = await get(`${url}dump/fields.csv?season=2022`, 'text/plain');
  expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('dump/fields/YEAR.FORMAT')]);
});

it("a season's download follows a correction, and the withdrawal of that", async () => {
  const csv = async () => (await get(`${url}dump/fields/2022.csv`)).text();
  expect(await csv()).toContain('Rye');
  const { report } = await addSeason(year2022(crop('hop', 'Hops')), 2022);
  expect(await csv()).toMatch(/^(?!.*Rye).*Hops/s);
  changeRelease(data, 'fields', report.collections[0]!.release, 'withdraw');
  expect(await csv()).toMatch(/^(?!.*Hops).*Rye/s);
});
