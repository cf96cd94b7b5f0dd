import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ROUTES } from '../../src/http/routes/index.js';
import { alterRelease, check, DataFolder, edit, ingest, ingestChunk, link } from '../../src/index.js';
import { addressesOf, crawl, filesWith, routeOf } from '../support/crawl.js';
import { delivery, FARMER, MAPPING, mappingFile, rowsOf } from '../support/farmers.js';
import { feature, featureCollection, later, square, tempFile } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { cli, get, ingestContent, ingestFile, newData, select, startServer, stored } from '../support/product.js';

const WITH_FARMER = `${MAPPING}  farmer: OWNER\n`;

function opened<T>(data: string, slug: string, read: (release: any) => T) {
  const folder = new DataFolder(data);
  try {
    return read(folder.collections.get(slug)!.release);
  } finally {
    folder.close();
  }
}

it('a crawl of every route finds a name and a crop, and at once after --hide finds neither', async () => {
  const [data, mapping] = [newData(), mappingFile(WITH_FARMER)];
  const releases: string[] = [];
  const retired = feature(undefined, { NR: 'gone', CROP: 'w77x', SOIL: 'sand', OWNER: FARMER }, square(7));
  for (const [season, rows] of [
    [2023, [retired]],
    [2024, []],
    [2025, []],
  ] as const) {
    const file = tempFile(featureCollection([...rowsOf(season), ...rows]));
    releases.push((await ingest([file], { data, mapping, season })).collections[0]!.release);
  }
  await alterRelease(data, 'farms', releases[1]!, 'withdraw');
  await ingestContent(featureCollection([feature(1)]), { data, collection: 'survey' });
  await link('farms', 'survey', { data });
  await observeRows(data, 'farms', 'rain', [['f1', 3, '2025-05-01']]);
  await ingest([tempFile('<urn:x:a> <urn:x:b> "c" .\n', 'own.nt')], { data });
  const server = await startServer(data, { limits: { workers: 1 } });
  const { url } = server;
  const addresses = [
    ...addressesOf(server, { id: ['gone'], release: releases, year: ['2023'], q: ['f1', 'w77'] }).filter(
      (address) => !/\/(dump|vocabularies)\/(?!farms).*\.(?!ttl$)[a-z]+$/.test(address),
    ),
    `${url}tiles/farms/16/33678/21647.mvt`,
    ...['oai_dc', 'rdf'].map((prefix) => `${url}oai?verb=ListRecords&metadataPrefix=${prefix}`),
    ...['', `FROM <${url}id/season/farms/2023>`].map(
      (from) => `${url}sparql?${new URLSearchParams({ query: `SELECT * ${from} { ?s ?p ?o }` })}`,
    ),
  ];
  const finding = (answers: Awaited<ReturnType<typeof crawl>>, text: RegExp) =>
    [...answers].filter(([, answer]) => text.test(answer.text)).map(([address]) => address);

  const before = await crawl(addresses);
  const answered = [...before].filter(([, { status }]) => status < 400).map(([address]) => routeOf(address));
  expect(ROUTES.map(({ name }) => name).filter((name) => !answered.includes(name))).toEqual([]);
  const named = finding(before, new RegExp(FARMER));
  expect(named.map(routeOf)).toEqual(expect.arrayContaining(['field-document', 'memento', 'sparql', 'dump', 'oai']));
  expect(named).toEqual(
    expect.arrayContaining(['ttl.gz', 'parquet', 'gpkg', 'fgb', 'csv'].map((ext) => `${url}dump/farms.${ext}`)),
  );
  expect(finding(before, /w77x/).map(routeOf)).toContain('tile');

  expect(filesWith(join(data, 'cache'), FARMER).join()).toMatch(/^(?=.*store-)(?=.*exports)/);

  await edit('farms', { data, hide: ['farmer', 'crop:code'] });
  // The queries come first, while the workers are being replaced.
  const after = await crawl(addresses.toReversed());
  // An error repeats what was asked for.
  expect(
    finding(after, new RegExp(`${FARMER}|[wm](77|88)x`)).filter((address) => !/[wm](77|88)x/.test(address)),
  ).toEqual([]);
  expect(named.filter((address) => after.get(address)!.status !== 200)).toEqual([]);
  expect(
    named.filter((address) => before.get(address)!.tag && before.get(address)!.tag === after.get(address)!.tag),
  ).toEqual([]);
  expect(await select(url, 'SELECT ?f { ?f fg:sameLand ?g }')).toHaveLength(1);

  await edit('farms', { data, erase: ['farmer'] });
  expect(filesWith(data, FARMER)).toEqual([]);
});

it('a withdrawn release loses the column too', async () => {
  const { data, info } = await ingestFile(delivery(2024, 'a.geojson'));
  await ingest([delivery(2025, 'a.geojson')], { data });
  await alterRelease(data, 'a', info.id, 'withdraw');
  await edit('a', { data, hide: ['OWNER'] });
  await alterRelease(data, 'a', info.id, 'restore');
  const { url } = await startServer(data, { limits: { engine: 'none' } });
  const [field] = stored(data).a!.fields;
  const memento = async () => (await get(`${url}memento/a/${info.id}/${field!.id}.ttl`)).text();
  expect(await memento()).toMatch(new RegExp(`^(?!.*${FARMER}).*clay`, 's'));
  await edit('a', { data, unhide: ['OWNER'] });
  expect(await memento()).toContain(`${FARMER} 2024`);
});

it('a release with hidden columns equals one that never had them, and --unhide gives back the first', async () => {
  const values = {
    'crop:code': fc.constantFrom('1', '02', 'ä'),
    'crop:name': fc.constantFrom('Rye', 'Oats'),
    'hcat:code': fc.constantFrom(3301010101, 3301010600),
    flik: fc.constant('DENILI0412345678'),
    'determination:datetime': fc.constantFrom('2024-01-01', '2023-05-06'),
    category: fc.constant(['economic']),
    'a "b".c': fc.jsonValue({ maxDepth: 1, stringUnit: 'grapheme-ascii' }).filter((value) => value !== null),
  };
  const rows = fc.tuple(
    fc.record(values),
    fc.record(values, { requiredKeys: [] }),
    fc.record(values, { requiredKeys: [] }),
  );
  const state = (data: string) =>
    opened(data, 'fields', (release) => {
      const { id, created, sources, ...info } = release.info;
      const keyed = ['crop = ?', 'hcat > ?', 'flik > ?', 'time > ?'].map((condition) =>
        release.ids(condition, [condition[0] === 'c' ? '02' : 0]).sort(),
      );
      return { info, keyed, fields: release.page(0, 9) };
    });
  const ingested = async (all: object[]) =>
    (await ingestContent(featureCollection(all.map((row, n) => feature(n, row, square(n)))))).data;
  await fc.assert(
    fc.asyncProperty(rows, fc.subarray(Object.keys(values), { minLength: 1 }), async (all, hide) => {
      const data = await ingested(all);
      const first = state(data);
      await edit('fields', { data, hide });
      const without = all.map((row) =>
        Object.fromEntries(Object.entries(row).filter(([name]) => !hide.includes(name))),
      );
      expect(state(data)).toEqual(state(await ingested(without)));
      await edit('fields', { data, unhide: hide });
      expect(state(data)).toEqual(first);
    }),
    { numRuns: 3 },
  );
});

it('the tiles of low zooms lose a hidden crop, and get it back', async () => {
  const many = Array.from({ length: 3100 }, (_, n) => feature(n, { 'crop:code': n % 3 ? 'w77x' : 'm88x' }, square(n)));
  const { data } = await ingestContent(featureCollection(many));
  const tile = () =>
    opened(data, 'fields', (release) => Buffer.from(release.overviewTile({ z: 0, x: 0, y: 0 })).toString('latin1'));
  const first = tile();
  expect(first).toContain('w77x');
  await edit('fields', { data, hide: ['crop:code'] });
  expect(tile()).not.toMatch(/w77x|m88x/);
  await edit('fields', { data, unhide: ['crop:code'] });
  expect(tile()).toBe(first);
});

it('a hidden column stays so in later ingests, in any case of letters, without its mapping, and when the source drops it', async () => {
  const { data } = await ingestFile(delivery(2024), { mapping: mappingFile(`${WITH_FARMER}  flik: OWNER\n`) });
  await expect(edit('farms', { data, hide: ['framer'] })).rejects.toThrow('Did you mean "farmer"?');
  await expect(edit('farms', { data, hide: ['OWNER'] })).rejects.toThrow('publishes that as "farmer"');
  await expect(edit('farms', { data, hide: ['id'] })).rejects.toThrow('cannot be withheld');
  expect((await edit('farms', { data, hide: ['Farmer', 'flik'] })).revised).toEqual(['farmer', 'source:flik']);
  const second = await ingestFile(delivery(2025), { data });
  expect(second.report.collections[0]!.hidden).toEqual(['farmer', 'source:flik']);
  await ingest([delivery(2026, undefined, {}, { OWNER: undefined })], { data });
  const raw = await ingestFile(delivery(2027, 'farms.geojson', {}, { FARMER }), { data, mapping: false });
  expect(JSON.stringify([second.fields, raw.fields])).not.toContain(FARMER);
  await edit('farms', { data, unhide: ['farmer', 'flik'] });
  expect(stored(data).farms!.fields[0]!.properties).toMatchObject({ FARMER, OWNER: `${FARMER} 2027-0` });
});

it('--erase leaves no byte in releases, rejected rows, parts, abandoned work or the mapping, nor does the next ingest', async () => {
  const mapping = mappingFile(`${WITH_FARMER}  # Ask ${FARMER}.\n  contact: { value: ${FARMER} }\n`);
  const source = (year: number) => {
    const rejected = [
      feature(undefined, rowsOf(year)[0]!.properties, null),
      { type: FARMER, properties: { OWNER: FARMER } },
    ];
    return tempFile(featureCollection([...rowsOf(year), ...rejected]), 'farms.geojson');
  };
  const { data, report } = await ingestFile(source(2024), { mapping });
  await edit('farms', { data, hide: ['farmer'] });
  await ingestChunk([source(2025)], { index: 0, count: 2 }, { data });
  mkdirSync(join(data, 'work/job-killed'), { recursive: true });
  writeFileSync(join(data, 'work/job-killed/staging.db'), FARMER);
  expect(filesWith(data, FARMER).join()).toMatch(/^(?=.*parts)(?=.*rejected)(?=.*gpkg)(?=.*mapping)(?=.*work)/);

  const { stdout, code } = await cli('edit', 'farms', '--data', data, '--erase', 'farmer', '--erase', 'contact');
  expect([code, stdout]).toEqual([0, expect.stringContaining('Erased: farmer, contact')]);
  expect(filesWith(data, FARMER)).toEqual([]);
  expect(JSON.parse(readFileSync(report.rejectedFile!, 'utf8').split('\n')[0]!).properties).toEqual({
    NR: 'f0',
    CROP: 'm88x',
    SOIL: 'clay',
  });
  for (const options of [{}, { mapping }, { mapping: false }] as const) {
    await ingest([source(2026)], { data, ...options });
    expect(filesWith(data, FARMER)).toEqual([]);
  }
  expect(check(data)).toMatchObject({ ok: true, notes: [] });
  expect((await cli('list', '--data', data)).stdout).toContain('Erased from farms: farmer, contact');
});

it('a column that only the rejected rows have can be erased, and an erased one can be asked for again', async () => {
  const source = tempFile(featureCollection([...rowsOf(2024), feature(undefined, rowsOf(2024)[0]!.properties, null)]));
  const { data } = await ingestFile(source, { mapping: mappingFile() });
  await edit('farms', { data, erase: ['OWNER', 'soil'] });
  expect([filesWith(data, FARMER), filesWith(data, 'clay')]).toEqual([[], []]);
  await edit('farms', { data, unhide: ['soil'] });
  expect((await ingestFile(source, { data })).fields[0]!.properties.soil).toBe('clay');
});

it('a download is erased too, and the next is not kept', async () => {
  const body = JSON.stringify(featureCollection(rowsOf(2024)));
  const agency = createServer((_, response) => response.end(body)).listen(0, '127.0.0.1');
  later(() => agency.close().closeAllConnections());
  await once(agency, 'listening');
  const url = `http://127.0.0.1:${(agency.address() as AddressInfo).port}/farms.geojson`;
  const { data } = await ingestFile(url, { mapping: mappingFile(`${WITH_FARMER}  note: OWNER\n`) });
  expect(filesWith(data, FARMER).join()).toContain('cache/downloads');
  expect((await edit('farms', { data, erase: ['farmer'] })).warnings).toEqual([
    '"note" is made from the same source column as "farmer", and is still public.',
  ]);
  await edit('farms', { data, erase: ['note'] });
  expect(filesWith(data, FARMER)).toEqual([]);
  await ingest([url], { data });
  expect(filesWith(data, FARMER)).toEqual([]);
});
