import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { expect, it } from 'vitest';
import { check, DataFolder, edit, removeCollection } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { filesOf, readCatalogue } from '../../src/store/catalogue.js';
import { squares } from '../support/files.js';
import {
  cli,
  contentOf,
  exported,
  get,
  ingestContent,
  ingestFile,
  newData,
  select,
  startServer,
} from '../support/product.js';

/** Made-up fields, as each format version stored them. These folders never change. */
const FIXTURES = packageFile('test/fixtures');

function copyOf(fixture = 'format-1') {
  const data = newData();
  cpSync(join(FIXTURES, fixture), data, { recursive: true });
  return data;
}

function flip(path: string, at = 0.5, length = 1) {
  const bytes = readFileSync(path);
  const start = Math.floor(bytes.length * at);
  writeFileSync(path, bytes.fill(bytes[start]! ^ 0x55, start, Math.min(bytes.length, start + length)));
}

it.each(readdirSync(FIXTURES).filter((name) => name.startsWith('format-')))(
  'a data folder of %s opens whole, and takes a new release',
  async (fixture) => {
    const data = copyOf(fixture);
    expect(check(data)).toMatchObject({ ok: true, files: { 'format-1': 7, 'format-2': 12 }[fixture], notes: [] });
    const { url } = await startServer(data);
    expect(
      await select(
        url,
        'SELECT ?id ?crop ?big { ?f dct:isPartOf <id/collection/farm> ; dct:identifier ?id ; fg:cropName ?crop ; <def/collection/farm#big> ?big } ORDER BY ?id',
      ),
    ).toEqual([
      { id: 'a/1', crop: 'Gerste', big: '9007199254740993' },
      { id: 'c', crop: 'Rüben', big: '3' },
    ]);
    expect(await select(url, 'SELECT ?f { ?f a fg:Field ; geo:sfWithin <urn:x:park> } ORDER BY ?f')).toEqual([
      { f: `${url}id/field/farm/a%2F1` },
      { f: `${url}id/field/survey/1` },
    ]);
    const shown = {
      'id/field/farm/b': 'Hafer',
      'timemap/farm/a%2F1': 'last memento',
      'dump/farm.survey.ttl': 'survey/1',
      'id/concept/soils/clay': 'Clay',
      '': 'Made-up agency',
    };
    for (const [path, text] of Object.entries(shown))
      expect(await (await get(url + path)).text(), path).toContain(text);
    expect((await ingestContent(squares(1), { data, collection: 'farm' })).report.collections[0]!.changes).toEqual({
      added: 1,
      changed: 0,
      retired: 2,
    });
    expect(check(data).ok).toBe(true);
  },
);

it('a data folder of format 2 keeps its seasons, its mapping, its hidden column and its former slug', async () => {
  const data = copyOf('format-2');
  const { url } = await startServer(data, { limits: { workers: 1 } });
  const lineage =
    'SELECT ?id ?crop { ?f dct:replaces [] ; dct:identifier ?id ; fg:cultivation [ fg:season 2024 ; fg:grew/skos:prefLabel ?crop ] } ORDER BY ?id';
  expect(await select(url, lineage)).toEqual(['25-1_3', '25-1_4'].map((id) => ({ id, crop: 'Vårbyg' })));
  const field = async () => (await get(`${url}id/field/dk/24-1_1`, 'text/turtle')).text();
  expect(await field()).toContain('"25-1_2"');
  expect(await field()).not.toContain('made-up block');
  expect(await edit('years', { data, unhide: ['block'] })).toMatchObject({ mapping: 'dk.yaml' });
  expect(await field()).toContain('made-up block');
});

it('format 2 keeps its series, with the readings of a shape that is kept aside', async () => {
  const data = copyOf('series-of-format-2');
  const values = async () => {
    const query = `SELECT ?id ?date ?value { ?o sosa:hasFeatureOfInterest/dct:identifier ?id ; sosa:hasSimpleResult ?value
      OPTIONAL { ?o dct:date ?date } } ORDER BY ?id ?date`;
    return (await cli('query', query, '--format', 'csv', '--data', data)).stdout.trim().split('\r\n').slice(1);
  };
  const current = ['a,,clay', 'a,2025-05-01,1.5', 'a,2025-06-01,0'];
  expect([check(data).ok, await values()]).toEqual([true, current]);
  await cli('withdraw', 'farm', '20261225-030024-6e05', '--data', data);
  expect(await values()).toEqual([...current, 'b,2025-05-01,7']);
});

it.each([
  [flip, 'has changed since it was written'],
  [(path: string) => truncateSync(path, 10), 'has 10 bytes'],
  [rmSync, 'is missing'],
])('check names each kind of file that is damaged (%#), and a copy from a backup mends it', (damage, message) => {
  const data = copyOf();
  for (const file of filesOf(data, readCatalogue(data))) {
    damage(file);
    expect(check(data)).toMatchObject({ ok: false, problems: [expect.stringContaining(`${file} ${message}`)] });
    cpSync(file.replace(data, join(FIXTURES, 'format-1')), file);
  }
  expect(check(data).ok).toBe(true);
});

it('a release that is damaged under a server gives 503 and its name in the log, and the other collections work', async () => {
  const data = copyOf();
  const logged: any[] = [];
  const { url, service } = await startServer(data, {
    limits: { engine: 'none' },
    log: { info() {}, warn() {}, error: (details) => logged.push(details) },
  });
  const { path } = service.publication.site.collections.get('survey')!.release;
  flip(path, 0.05, Infinity);
  const response = await get(`${url}tiles/survey/16/33678/21647.mvt`);
  expect([response.status, await response.text(), logged[0].err.message]).toEqual([
    503,
    expect.stringContaining('fieldgraph check'),
    expect.stringContaining(path),
  ]);
  expect((await get(`${url}doc/field/farm/c.ttl`)).status).toBe(200);
  expect(() => new DataFolder(data)).toThrow(`${path} is damaged`);
  removeCollection(data, 'survey');
  expect(check(data).ok).toBe(true);
});

it('a release that still parses, but to nonsense, is named when it makes a request or the start fail', async () => {
  const data = copyOf();
  const options = { limits: { engine: 'none' } } as const;
  const { service } = await startServer(data, options);
  const { path } = service.publication.site.collections.get('survey')!.release;
  const change = (sql: string) => {
    const database = new Database(path);
    database.exec(sql);
    database.close();
  };
  change('UPDATE fields SET area = -1e300');
  const later = await startServer(data, options);
  expect((await get(`${later.url}tiles/survey/16/33678/21647.mvt`)).status).toBe(503);
  change(`UPDATE fieldgraph_release SET info = replace(info, '"columns"', '"columnz"')`);
  await expect(startServer(data, options)).rejects.toThrow(`${path} is damaged`);
});

it.each([rmSync, (path: string) => truncateSync(path, 99)])(
  'a lost catalogue (%#) leaves a server running, stops an ingest, and is repaired',
  async (damage) => {
    const data = copyOf();
    const [before, { url }] = [contentOf(data), await startServer(data, { limits: { engine: 'none' } })];
    damage(join(data, 'catalogue.json'));
    expect((await get(`${url}doc/field/farm/c.ttl`)).status).toBe(200);
    await expect(ingestContent(squares(1), { data })).rejects.toThrow('fieldgraph check --repair');
    expect((await cli('check', '--data', data)).code).toBe(1);
    expect(await cli('check', '--data', data, '--repair')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('restored from its spare'),
    });
    expect(contentOf(data)).toEqual(before);
  },
);

it("an old catalogue from a backup deletes no newer release, but a killed command's leftovers go", async () => {
  const data = copyOf();
  await ingestContent(squares(1), { data, collection: 'newer' });
  cpSync(join(FIXTURES, 'format-1/catalogue.json'), join(data, 'catalogue.json'));
  const [work, orphan] = [join(data, 'work/job-killed'), 'releases/farm/20200101-000000-0000.gpkg'];
  mkdirSync(work, { recursive: true });
  utimesSync(work, 0, 0);
  writeFileSync(join(data, orphan), '');
  writeFileSync(join(data, 'pending'), `${orphan}\nconfig.yaml\n`);
  expect(check(data, { repair: true })).toMatchObject({
    ok: true,
    notes: [expect.stringMatching(/newer.*is not in the catalogue/)],
  });
  expect([work, join(data, orphan), join(data, 'config.yaml')].map(existsSync)).toEqual([false, false, true]);
});

it('a cached download that is damaged is written again', async () => {
  const data = copyOf();
  const { url } = await startServer(data, { limits: { engine: 'none' } });
  const download = async () => (await get(`${url}dump/farm.geojson`)).text();
  const whole = await download();
  const cached = readdirSync(join(data, 'cache'), { recursive: true, encoding: 'utf8' }).find((name) =>
    name.endsWith('.geojson'),
  )!;
  flip(join(data, 'cache', cached));
  expect(await download()).toBe(whole);
});

it('text that is no longer UTF-8 ends no process, in a stored file or in a source', async () => {
  const data = copyOf();
  const spoil = (path: string, ...texts: string[]) =>
    writeFileSync(
      path,
      texts.reduce((bytes, text) => bytes.replaceAll(text, `${text.slice(0, -1)}\xff`), readFileSync(path, 'latin1')),
      'latin1',
    );
  const source = await exported(data, ['farm'], 'farm.gpkg');
  for (const file of filesOf(data, readCatalogue(data))) spoil(file, 'a/1');
  const folder = new DataFolder(data);
  const { release, records } = folder.collections.get('farm')!;
  const reads = [
    () => release.page(0, 9),
    () => records.after({ id: '', stamp: 0 }, 2 ** 40, 9),
    () => [...folder.linksets.get('farm.survey')!.batches()],
  ];
  for (const read of reads) expect(read).toThrow('not UTF-8');
  folder.close();
  spoil(source, 'crop:name');
  await expect(ingestFile(source)).rejects.toThrow('cannot be read as GeoPackage');
});
