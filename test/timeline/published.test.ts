import { cpSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeGeoJson } from '../../src/geo/geojson.js';
import { check, DataFolder, ingest } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { feature, featureCollection, tempFile } from '../support/files.js';
import { cli, get, newData, select, startServer, stored } from '../support/product.js';
import { fetchRdf, lines } from '../support/rdf.js';
import { ingestYear, landIn, plot } from '../support/years.js';

const [GRASS, MAIZE] = [3302000000, 3301010600];

function grown(field, name: string, hcat: number) {
  return { ...field, properties: { ...field.properties, 'crop:name': name, 'hcat:code': hcat } };
}

describe('three seasons, of which the first came last', () => {
  const maize = (id: string, west: number, east: number) => grown(plot(id, west, east, 'm'), 'Maize', MAIZE);
  const grass = (id: string, west: number, east: number) => grown(plot(id, west, east, 'g'), 'Grass', GRASS);
  const LAST = [maize('2', 0, 100), maize('30', 100, 170), maize('31', 170, 200)];
  let url: string;
  let printed: string;
  let data: string;
  const text = async (path: string) =>
    (await (await get(url + path, 'text/html')).text()).replace(/<[^>]+>/g, ' ').replace(/\s+/g, ' ');

  beforeAll(async () => {
    data = newData();
    await ingestYear(data, 2023, [maize('1', 0, 100), grass('2', 100, 200)], { identity: 'land' });
    printed = (await cli('ingest', tempFile(featureCollection(LAST)), '--data', data, '--season', '2024')).stdout;
    await ingestYear(data, 2022, [grass('9', 0, 100), grass('8', 500, 600)]);
    ({ url } = await startServer(data, { limits: { workers: 1 } }));
  });

  it('are counted in the summary', () => {
    expect(printed).toContain('URIs from 2023 to 2024: 1 kept (1 renumbered), 2 new, 1 retired (1 split, 0 merged)');
    expect(printed).toContain('Identity: land, as remembered');
  });

  it("give a field's document its cultivations and its predecessors, as SPARQL has them", async () => {
    const field = `${url}id/field/fields/30`;
    const query = `CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER (STR(?s) = "${field}" || STRSTARTS(STR(?s), "${field}#")) }`;
    const document = lines(await fetchRdf(field, 'text/turtle'));
    expect(document).toEqual(lines(await fetchRdf(`${url}sparql?${new URLSearchParams({ query })}`, 'text/turtle')));
    expect(String(document)).toMatch(/30#2023>? \S*#grew>? \S*fields-crops\/g/);
    expect(String(document)).toMatch(/terms\/replaces>? \S*fields\/2\b/);
  });

  it('keep a split field answering with its successors', async () => {
    const said = (await fetchRdf(`${url}id/field/fields/2`, 'text/turtle')).map(
      (quad) => `${quad.predicate.value.split(/[#/]/).at(-1)} ${quad.object.value.split('/').at(-1)}`,
    );
    expect(said).toEqual(
      expect.arrayContaining(['deprecated true', 'isReplacedBy 30', 'isReplacedBy 31', 'splitInto 31']),
    );
    expect(await text('id/field/fields/2')).toMatch(/retired in 2024.*Split into 30 70% Split into 31 30%/);
  });

  it('show the rotation and the lineage on the page', async () => {
    expect(await text('id/field/fields/30')).toMatch(
      /2024 Maize 100% 2023 Grass 100% 2022 None recorded.*Split from 2 \(until 2023\) 100%/,
    );
  });

  it("name a crop that is no longer grown, without listing it among today's", async () => {
    const rows = await select(
      url,
      `SELECT DISTINCT ?name { [] fg:grew/skos:prefLabel ?name ; fg:grewClass/skos:broader+ <${url}id/concept/hcat/3300000000> } ORDER BY ?name`,
    );
    expect(rows).toEqual([{ name: 'Grass' }, { name: 'Maize' }]);
    expect(
      await select(url, `SELECT ?code { [] skos:inScheme <${url}id/concept/fields-crops> ; skos:notation ?code }`),
    ).toEqual([{ code: 'm' }]);
    expect((await get(`${url}id/concept/hcat/${GRASS}`)).status).toBe(200);
  });

  it("find a field by this year's id", async () => {
    const found = async (path: string) => [
      ...new Set((await (await get(url + path)).text()).match(/(?<=href="[^"]*field\/fields\/)\w+(?=[".])/g)),
    ];
    expect(await found('search?q=none')).toEqual([]);
    expect((await get(`${url}doc/field/fields/1.ttl`)).status).toBe(200);
    expect(await found('search?q=2')).toEqual(['1']);
    expect(await found('doc/collection/fields.html?id=2')).toEqual(['1']);
    expect(await found('doc/collection/fields.html?id=3&after=30')).toEqual(['31']);
  });

  it('lead from the present time to the current state, and not to the one that came last', async () => {
    const headers = { 'accept-datetime': new Date(Date.now() + 5000).toUTCString() };
    const response = await get(`${url}id/field/fields/1`, 'text/turtle', { headers });
    expect(await response.text()).toMatch(/identifier "2"/);
    expect((await get(`${url}timemap/fields/${landIn(data).allUris[0]![8]}`)).status).toBe(200);
  });
});

it('a folder of format 1 takes a second season, and keeps its URIs', async () => {
  const data = newData();
  cpSync(packageFile('test/fixtures/format-1'), data, { recursive: true });
  const { fields, info } = stored(data).farm!;
  const renumbered = fields.map(({ shape }, i) => feature(`n${i}`, { 'crop:code': 'x' }, writeGeoJson(shape)));
  const options = { data, collection: 'farm', identity: 'land', season: 2027 } as const;
  const [report] = (await ingest([tempFile(featureCollection(renumbered))], options)).collections;
  expect(report).toMatchObject({
    withoutSeason: [info.id],
    lineage: { kept: fields.length, renumbered: fields.length },
  });
  expect(stored(data).farm!.fields.map(({ id }) => id)).toEqual(fields.map(({ id }) => id));
  const folder = new DataFolder(data);
  folder.close();
  expect(folder.collections.get('farm')!.history).toHaveLength(3);
  expect(check(data).ok).toBe(true);
});

it('a crop code that cannot stand in a URI is the same concept in a cultivation as on its field', async () => {
  const data = newData();
  await ingestYear(data, 2024, [
    plot('1', 0, 100, '.'),
    plot('2', 100, 200, 'x'.repeat(300)),
    plot('3', 200, 300, 'a/b c'),
  ]);
  const { url } = await startServer(data, { limits: { workers: 1 } });
  expect(await select(url, 'SELECT ?f { ?f fg:crop ?crop ; fg:cultivation/fg:grew ?crop }')).toHaveLength(3);
});

it("a field's history calls a shape of the same size redrawn, and gives the sizes of another", async () => {
  const data = newData();
  await ingestYear(data, 2023, [plot('1', 0, 100), plot('2', 200, 300)], { identity: 'land' });
  await ingestYear(data, 2024, [plot('1', 1, 101), plot('2', 200, 305)]);
  const { url } = await startServer(data, { limits: { engine: 'none' } });
  const page = async (id: string) => (await get(`${url}id/field/fields/${id}`, 'text/html')).text();
  expect(await page('1')).toContain('Shape: redrawn');
  expect(await page('2')).toMatch(/Shape: 1(\.00)?\sha to 1\.05\sha/);
});
