import { randomUUID } from 'node:crypto';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { filesWith } from '../support/crawl.js';
import { featureCollection, later, squares } from '../support/files.js';
import { get, runProgram, select } from '../support/product.js';
import { tiffBytes } from '../support/tiff.js';
import {
  APP,
  awkwardFolder,
  fieldgraph,
  fieldgraphJson,
  NODE,
  startCommand,
  startInWine,
  whenReady,
} from '../support/wine.js';
import { plot } from '../support/years.js';
import { axis, zarrStore } from '../support/zarr.js';

const NPM = 'C:\\nodejs\\node_modules\\npm\\bin\\npm-cli.js';

/** Waits until SPARQL counts so many fields. */
function expectFields(url: string, count: number) {
  const ask = () => select(url, 'SELECT (COUNT(*) AS ?n) { ?field a fg:Field }');
  return expect.poll(ask, { timeout: 60_000, interval: 250 }).toEqual([{ n: String(count) }]);
}

/** Fetches a URL again and again. Gives the function that ends that, and gives the statuses. */
function keepAsking(url: string) {
  const statuses = new Set<unknown>();
  let goesOn = true;
  const asking = (async () => {
    for (; goesOn; await sleep(100))
      statuses.add(
        await get(url, 'text/turtle').then(async (response) => (await response.text()) && response.status, String),
      );
  })();
  return async () => {
    goesOn = false;
    await asking;
    return [...statuses];
  };
}

function dataFiles(data: string) {
  const names = readdirSync(data, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => /\.(gpkg|records|db|duckdb)$/.test(name))
    .map((name) => name.replace(/\d{8}-.*\./, '*.'));
}

test('a server goes on while its data is replaced, linked, withdrawn and removed', async () => {
  const folder = awkwardFolder();
  for (const size of [3, 4, 5]) writeFileSync(join(folder, `${size}.geojson`), JSON.stringify(squares(size)));
  const server = await whenReady(startCommand(folder, 'serve', '3.geojson', '--collection', 'kept', '--port', '0'));
  const { url } = server;
  const stopAsking = keepAsking(`${url}id/field/kept/1`);
  const ingest = async (file: string, slug: string) =>
    (await fieldgraphJson(folder, 'ingest', file, '--collection', slug)).collections[0].release;

  const [second] = await Promise.all([ingest('4.geojson', 'kept'), ingest('5.geojson', 'nul')]);
  await expectFields(url, 9);
  expect((await fieldgraphJson(folder, 'link', 'kept', 'nul')).counts.same).toBe(4);
  expect((await fieldgraphJson(folder, 'link', 'nul', 'kept')).counts.same).toBe(4);
  expect((await (await get(`${url}dump/nul.gpkg`)).text()).slice(0, 15)).toBe('SQLite format 3');
  expect((await (await get(`${url}dump/nul.csv-metadata.json`)).json()).url).toBe('nul.csv');

  await fieldgraph(folder, 'withdraw', 'kept', second);
  await expectFields(url, 8);
  // On a busy machine the server may be slow to let go, and these then say so.
  expect((await startCommand(folder, 'remove', 'kept', '--release', second).ended).code).toBe(0);
  expect((await startCommand(folder, 'remove', 'nul').ended).code).toBe(0);
  await expectFields(url, 3);
  expect((await get(`${url}id/field/nul/1`)).status).toBe(404);

  const leftAfterRepair = async () => {
    await fieldgraph(folder, 'check', '--repair');
    return dataFiles(join(folder, 'data')).sort();
  };
  await expect
    .poll(leftAfterRepair, { timeout: 60_000 })
    .toEqual(['cache/columns/kept@*.duckdb', 'releases/kept/*.gpkg', 'releases/kept/*.records']);
  expect(await stopAsking()).toEqual([200]);

  // Wine makes Ctrl+C of it.
  server.child.kill('SIGINT');
  expect((await server.ended).code).toBe(0);
});

test('the disk engine follows a new release, and its processes end with a server that is killed', async () => {
  const folder = awkwardFolder();
  for (const size of [3, 4]) writeFileSync(join(folder, `${size}.geojson`), JSON.stringify(squares(size)));
  const options = ['--collection', 'a', '--port', '0', '--engine', 'disk', '--no-columns', '--workers', '1'];
  const server = await whenReady(startCommand(folder, 'serve', '3.geojson', ...options));
  await expectFields(server.url, 3);
  await fieldgraph(folder, 'ingest', '4.geojson', '--collection', 'a');
  await expectFields(server.url, 4);
  const stores = () => readdirSync(join(folder, 'data/cache')).filter((name) => name.startsWith('disk-'));
  await expect.poll(stores, { timeout: 30_000 }).toHaveLength(1);
  server.child.kill('SIGKILL');
  await server.ended;
  // A process that lived on would hold the store's files.
  await fieldgraph(folder, 'remove', 'a');
  expect(stores()).toEqual([]);
});

test('Ctrl+C ends an ingest, which leaves nothing', async () => {
  const folder = awkwardFolder();
  writeFileSync(join(folder, 'many.geojson'), JSON.stringify(squares(100_000)));
  const { child, ended } = startCommand(folder, 'ingest', 'many.geojson');
  await expect.poll(() => existsSync(join(folder, 'data/work')), { timeout: 60_000 }).toBe(true);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining('Interrupted. Nothing has changed.') });
  expect(readdirSync(folder)).toEqual(['many.geojson']);
});

test('npm start serves the demo', async () => {
  const cwd = awkwardFolder();
  // Killing npm leaves its child running, so that is found by a word of its own.
  const word = randomUUID();
  later(() => runProgram('pkill', ['-KILL', '-f', word]));
  const options = ['--port', '0', '--namespace', `https://example.org/${word}/`];
  const { url } = await whenReady(startInWine([NODE, NPM, '--prefix', APP, 'start', '--', ...options], { cwd }));
  expect(await (await get(`${url}id/field/demo-plain/1`, 'text/turtle')).text()).toContain('POLYGON ((');
  for (const path of ['', 'static/site.js', 'def/shapes'])
    expect((await get(url + path, 'text/html, */*')).status).toBe(200);
});

test('a second season, an erasure and a rename get their files past a running server', async () => {
  const folder = awkwardFolder();
  const holders = () => filesWith(join(folder, 'data'), 'Secret');
  // So many are matched in a thread.
  for (const year of [2023, 2024]) {
    const plots = Array.from({ length: 4000 }, (_, n) => {
      const field = plot(String(n + year), 200 * n + year / 10, 200 * n + year / 10 + 100, `c${year}`);
      return { ...field, properties: { ...field.properties, holder: 'Secret' } };
    });
    writeFileSync(join(folder, `${year}.geojson`), JSON.stringify(featureCollection(plots)));
  }
  const add = (year: string) => [
    'ingest',
    `${year}.geojson`,
    '--collection',
    'old',
    '--season',
    year,
    '--identity',
    'land',
  ];
  await fieldgraph(folder, ...add('2023'));
  const { url } = await whenReady(startCommand(folder, 'serve', '--port', '0'));
  expect((await fieldgraphJson(folder, ...add('2024'))).collections[0].lineage.renumbered).toBe(4000);
  expect(await (await get(`${url}dump/old/2023.csv`)).text()).toContain('Secret');
  expect(holders()).not.toEqual([]);

  await fieldgraph(folder, 'edit', 'old', '--erase', 'holder', '--rename', 'new');
  // A file that is deleted while it is open stays listed until it is closed.
  await expect.poll(holders, { timeout: 30_000, interval: 500 }).toEqual([]);
  const grown = `SELECT ?year { <${url}id/field/new/2023> fg:cultivation/fg:season ?year } ORDER BY ?year`;
  await expect.poll(() => select(url, grown), { timeout: 60_000 }).toEqual([{ year: '2023' }, { year: '2024' }]);
  expect((await get(`${url}id/field/old/2023`, 'text/turtle', { redirect: 'manual' })).status).toBe(301);
});

test('series from GeoTIFFs, Zarr and a table are added, carried over, exported and removed while a server runs', async () => {
  const folder = awkwardFolder();
  const fieldsFile = (count: number) => writeFileSync(join(folder, 'farm.geojson'), JSON.stringify(squares(count)));
  fieldsFile(3);
  for (const month of [5, 6]) {
    const raster = { width: 40, height: 40, place: [4.99, 52.02, 0.001], tile: 16, deflate: true, value: () => month };
    writeFileSync(join(folder, `ndvi 2025-0${month}-01.tif`), tiffBytes(raster));
  }
  const rain = { dimensions: ['lat', 'lon'], shape: [2, 2], stored: { '0.0': [7, 7, 7, 7] } };
  cpSync(zarrStore({ lat: axis('lat', [53, 51]), lon: axis('lon', [4, 6]), rain }), join(folder, 'rain.zarr'), {
    recursive: true,
  });
  writeFileSync(join(folder, 'yield.csv'), 'id;t\r\n1;8,5\r\n');
  await fieldgraph(folder, 'ingest', 'farm.geojson');
  const { url } = await whenReady(startCommand(folder, 'serve', '--port', '0'));
  const totals = async () =>
    (
      await select(
        url,
        'SELECT (SUM(?v) AS ?sum) { ?o sosa:observedProperty ?p ; sosa:hasSimpleResult ?v } GROUP BY ?p ORDER BY ?p',
      )
    ).map(({ sum }) => Number(Number(sum).toFixed(6)));

  await fieldgraph(folder, 'observe', 'farm', 'ndvi*.tif', '--name', 'ndvi');
  await fieldgraph(folder, 'observe', 'farm', 'rain.zarr', '--name', 'mm');
  await fieldgraph(folder, 'observe', 'farm', 'yield.csv', '--name', 'yield');
  await expect.poll(totals, { timeout: 60_000 }).toEqual([21, 33, 8.5]);
  fieldsFile(2);
  await fieldgraph(folder, 'ingest', 'farm.geojson');
  await expect.poll(totals, { timeout: 60_000 }).toEqual([14, 22, 8.5]);

  await fieldgraph(folder, 'remove', 'farm', '--observed', 'mm');
  for (const _ of ['first', 'again']) await fieldgraph(folder, 'export', 'farm', '--output', 'cube.zarr');
  await fieldgraph(folder, 'export', 'farm', '--observed', 'ndvi', '--resolution', '10', '--output', 'out.tif');
  expect([existsSync(join(folder, 'cube.zarr/ndvi/0.0')), existsSync(join(folder, 'out.tif'))]).toEqual([true, true]);
  expect((await fieldgraphJson(folder, 'check', '--repair')).problems).toEqual([]);
  expect(readdirSync(join(folder, 'data/releases/farm')).filter((name) => name.endsWith('.series'))).toHaveLength(2);
});
