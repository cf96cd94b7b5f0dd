import { beforeAll, expect, it } from 'vitest';
import { ingestDemo } from '../../src/cli/demo.js';
import { cropFor } from '../../src/demo/crops.js';
import { REGIONS } from '../../src/demo/demo.js';
import { farmland } from '../../src/demo/farmland.js';
import { historyOf } from '../../src/demo/history.js';
import { DataFolder } from '../../src/index.js';
import { examplesFor } from '../../src/pages/examples.js';
import { createIris } from '../../src/rdf/iris.js';
import { createSite } from '../../src/rdf/site/site.js';
import { readCatalogue } from '../../src/store/catalogue.js';
import { feature, tempFolder } from '../support/files.js';
import { demoData, ingestContent, newData, select, startServer, stored } from '../support/product.js';

const [MAIZE, GRASS] = ['170', '410'];
const plots = [...farmland(REGIONS[0].fields, REGIONS[0].seed)];
const history = historyOf(plots, REGIONS[0].seed);
/** The codes of each of the plain's fields, from 2025 back to 2022. */
const planted = plots.map(({ lot }, i) => [cropFor(lot), ...history.rotations[i]!].map((crop) => crop?.[1]));

let [data, url] = ['', ''];
let before: ReturnType<typeof stored>;
let examples: Map<string, string>;

beforeAll(async () => {
  // As a version without seasons has left it.
  data = await demoData();
  before = stored(data);
  await ingestDemo(tempFolder(), { data });
  const server = await startServer(data, { limits: { workers: 1 } });
  [url, examples] = [server.url, new Map(examplesFor(server.service.publication.site))];
});

const last = (iri: string | undefined) => iri!.split('/').at(-1)!;
const run = (title: string) => select(url, examples.get(title)!);

it('a demo folder without seasons gains them, keeps its fields and their URIs, and then stays as it is', async () => {
  expect(Object.values(stored(data)).map(({ fields }) => fields)).toEqual(
    Object.values(before).map(({ fields }) => fields),
  );
  const catalogue = readCatalogue(data);
  expect(catalogue.collections.map(({ releases }) => releases.flatMap(({ season }) => season ?? []))).toEqual(
    Array(2).fill([2022, 2023, 2024, 2025]),
  );
  await ingestDemo(tempFolder(), { data });
  expect(readCatalogue(data)).toEqual(catalogue);
});

it('the demo has fields that were split, merged and left out for a year', async () => {
  const several = (property: string) =>
    select(url, `SELECT ?f { ?f dct:${property} ?other } GROUP BY ?f HAVING (COUNT(*) > 1)`);
  expect((await several('isReplacedBy')).length).toBeGreaterThan(10);
  expect((await several('replaces')).length).toBeGreaterThan(10);
  expect(planted.filter((codes) => !codes[2] && codes[3]).length).toBeGreaterThan(10);
});

it('the example of sequences counts the planted ones', async () => {
  const counts = new Map<string, number>();
  for (const codes of planted.map((all) => all.slice(0, 3)).filter((three) => three.every(Boolean)))
    counts.set(codes.join(), (counts.get(codes.join()) ?? 0) + 1);
  const rows = await run('The commonest crop sequences');
  const found = rows.map(({ fields }) => Number(fields));
  expect(found).toEqual([...counts.values()].sort((a, b) => b - a).slice(0, 20));
  expect(rows.map((row) => counts.get([row.in2025, row.in2024, row.in2023].map(last).join()))).toEqual(found);
});

it('the examples of maize and of ploughed grassland find the planted fields', async () => {
  const maize = planted.flatMap((codes, i) => (codes.slice(0, 3).every((code) => code === MAIZE) ? `${i + 1}` : []));
  const ploughed = planted.flatMap((codes, i) =>
    codes.indexOf(GRASS) > 0 ? `${i + 1} ${2025 - codes.indexOf(GRASS)}` : [],
  );
  expect(Math.min(maize.length, ploughed.length)).toBeGreaterThan(20);
  expect((await run('Maize three years running')).map(({ field }) => last(field)).sort()).toEqual(maize.sort());
  expect(
    (await run('Grassland that was ploughed')).map(({ field, grassUntil }) => `${last(field)} ${grassUntil}`).sort(),
  ).toEqual(ploughed.sort());
});

it("the example of a past season, and the one on a season's page, have that year's crops", async () => {
  const lasting = (await run('The fields in a rectangle in 2022')).filter(
    ({ field }) => planted[Number(last(field)) - 1],
  );
  expect(lasting.length).toBeGreaterThan(10);
  expect(lasting.map(({ crop }) => last(crop))).toEqual(
    lasting.map(({ field }) => planted[Number(last(field)) - 1]![3]),
  );
  const document = await (await fetch(`${url}doc/season/demo-plain/2022.nt`)).text();
  const rows = await select(url, JSON.parse(/#example> (".*") \.$/m.exec(document)![1]!));
  expect(rows).toHaveLength(8);
  for (const { crop, fields } of rows)
    expect(Number(fields)).toBe(history.seasons[2]!.filter((field) => field.crop[1] === last(crop)).length);
});

it('examples are offered only where the seasons and the crops are there for them', async () => {
  const own = newData();
  const offered = async (season: number, properties: object) => {
    await ingestContent(feature('1', properties), { data: own, season });
    const folder = new DataFolder(own);
    const all = examplesFor(createSite(folder, createIris('http://example.org/')));
    folder.close();
    return all.filter(([, query]) => query.includes('season')).map(([title]) => title.split(' ').at(-1));
  };
  const maize = { 'crop:code': 'a>b', 'crop:name': 'Snijmaïs' };
  expect(await offered(2020, maize)).toEqual([]);
  expect(await offered(2022, maize)).toEqual(['sequences', '2020']);
  expect(await offered(2021, maize)).toEqual(['sequences', 'running', '2020']);
  expect(await offered(2023, {})).toEqual(['running', '2020']);
});
