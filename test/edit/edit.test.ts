import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { check, edit, ingest, link } from '../../src/index.js';
import { readCatalogue } from '../../src/store/catalogue.js';
import { addressesOf, routeOf } from '../support/crawl.js';
import { delivery, mappingFile, rowsOf } from '../support/farmers.js';
import { feature, featureCollection, squares, tempFile } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import {
  get,
  ingestContent,
  ingestFile,
  newData,
  rawRequest,
  select,
  startServer,
  stored,
} from '../support/product.js';

const NO_SPARQL = { limits: { engine: 'none' } } as const;

it('a new description needs no source, reaches downloads and harvesters, and leaves the links current', async () => {
  const { data } = await ingestContent(squares(2), { collection: 'a', title: 'Old', attribution: 'Nobody' });
  await ingestContent(squares(2), { data, collection: 'b' });
  await link('a', 'b', { data });
  const { url } = await startServer(data, NO_SPARQL);
  const text = async (path: string) => (await get(url + path)).text();
  expect(await text('dump/a.geojson')).toContain('Nobody');
  await sleep(1010 - (Date.now() % 1000));
  const from = `${new Date().toISOString().slice(0, 19)}Z`;
  const report = await edit('a', { data, title: 'New', license: 'CC0-1.0', attribution: '' });
  expect(report).toMatchObject({ about: { title: 'New', license: { name: 'CC0-1.0' } }, outdatedLinks: [] });
  expect(await text('dump/a.geojson')).toMatch(/^(?!.*Nobody).*CC0-1\.0/s);
  expect((await text(`oai?verb=ListIdentifiers&metadataPrefix=oai_dc&from=${from}`)).match(/<header>/g)).toHaveLength(
    3,
  );
  expect(await text('dump/a.b.nt')).toContain('sameLand');
  expect((await ingestContent(squares(2), { data, collection: 'a' })).report.collections[0]!.kept).toBe(true);
  await expect(edit('a', { data })).rejects.toThrow('Say what to change');
});

it('naming the seasons of releases gives rotations, and a corrected season reorders them', async () => {
  const [data, mapping] = [newData(), mappingFile()];
  const ids: string[] = [];
  for (const year of [2023, 2024])
    ids.push((await ingest([delivery(year)], { data, mapping })).collections[0]!.release);
  expect((await edit('farms', { data, season: 2023, release: ids[0] })).current).toBe(ids[1]);
  await edit('farms', { data, season: 2024 });
  const { url } = await startServer(data, NO_SPARQL);
  expect(await (await get(`${url}doc/field/farms/f0.nt`)).text()).toMatch(/f0#2023> \S+#grew> \S+w77x>/);
  expect((await edit('farms', { data, season: 2022 })).current).toBe(ids[0]);
  await expect(edit('farms', { data, season: 2022, release: 'x' })).rejects.toThrow('has no release "x"');
});

it('after two renames every address of each old slug answers 301, and leads to what it did', async () => {
  const [data, mapping] = [newData(), mappingFile()];
  const broken = tempFile(featureCollection([...rowsOf(2024), feature(undefined, {}, null)]));
  const first = (await ingest([broken], { data, mapping, season: 2024 })).collections[0]!.release;
  await ingest([delivery(2025)], { data, mapping, season: 2025 });
  await ingestContent(squares(1), { data, collection: 'survey' });
  await link('farms', 'survey', { data });
  await observeRows(data, 'farms', 'rain', [['f1', 3, '2025-05-01']]);
  const server = await startServer(data, NO_SPARQL);
  const { url } = server;
  const status = async (address: string) => (await fetch(address, { redirect: 'manual', method: 'HEAD' })).status;
  const all = addressesOf(server, { release: [first], scheme: ['farms.soils'], code: ['clay'] });
  const addresses = new Map<string, number>();
  for (const address of all.filter(
    (one) => /farms/.test(one) && !/sparql\?|\.(gpkg|fgb|parquet|csv|geojson|html|rdf|jsonld|gz)$|format=/.test(one),
  ))
    addresses.set(address, await status(address));
  for (const [address, was] of addresses) if (was >= 400) addresses.delete(address);
  addresses.set(`${url}oai?verb=ListIdentifiers&metadataPrefix=oai_dc&set=farms`, 200);
  expect([...addresses.keys()].map(routeOf)).toEqual(
    expect.arrayContaining([
      'field',
      'memento',
      'timemap',
      'concept',
      'columns',
      'release',
      'link',
      'season',
      'season-dump',
      'observation',
      'property',
      'series-dump',
      'dump',
      'tile',
      'vocabulary',
    ]),
  );

  await edit('farms', { data, rename: 'second' });
  await edit('second', { data, rename: 'third' });
  for (const [address, was] of addresses) {
    for (const old of [address, address.replaceAll('farms', 'second')]) {
      const response = await fetch(old, { redirect: 'manual' });
      expect([response.status, response.headers.get('location')], old).toEqual([
        301,
        address.replaceAll('farms', 'third'),
      ]);
    }
    expect(await status(address.replaceAll('farms', 'third')), address).toBe(was);
  }
  expect((await rawRequest(url, '/id/field/farms/farms%2Fa?x=farms')).headers.location).toBe(
    `${url}id/field/third/farms%2Fa?x=farms`,
  );
  const queried = await startServer(data, { limits: { workers: 1, preload: false } });
  expect(await select(queried.url, 'SELECT ?f { ?f fg:sameLand ?g ; fg:cultivation/fg:season 2024 }')).toEqual([
    { f: `${queried.url}id/field/third/f0` },
  ]);
  expect(existsSync(join(data, 'rejected', `third-${first}.jsonl`))).toBe(true);
  expect(check(data)).toMatchObject({ ok: true, notes: [] });
});

it.each([[[2]], [[3, 2]]])(
  'a rename after releases of %j fields gives harvesters every record again',
  async (sizes) => {
    const data = newData();
    for (const size of sizes) await ingestContent(squares(size), { data, collection: 'a' });
    await sleep(1010 - (Date.now() % 1000));
    const from = `${new Date().toISOString().slice(0, 19)}Z`;
    await edit('a', { data, rename: 'b' });
    const { url } = await startServer(data, NO_SPARQL);
    const list = await (await get(`${url}oai?verb=ListIdentifiers&metadataPrefix=oai_dc&from=${from}`)).text();
    expect(list.match(/id\/field\/b\//g)).toHaveLength(sizes[0]!);
    expect(list.split('status="deleted"').length - 1).toBe(sizes[0]! - 2);
  },
);

it('a former slug names no other land, and its collection may have it back', async () => {
  const { data } = await ingestFile(delivery(2024), { mapping: mappingFile() });
  await ingestContent(squares(1), { data, collection: 'other' });
  await edit('farms', { data, rename: 'new' });
  await ingest([delivery(2025)], { data });
  await ingest([delivery(2026, 'x.geojson')], { data, collection: 'farms' });
  expect(readCatalogue(data).collections.map(({ slug, releases }) => [slug, releases.length])).toEqual([
    ['new', 3],
    ['other', 1],
  ]);
  await expect(edit('other', { data, rename: 'farms' })).rejects.toThrow('was the slug of new');
  await expect(edit('other', { data, rename: 'new' })).rejects.toThrow('is taken');
  await expect(edit('other', { data, rename: '../x' })).rejects.toThrow('cannot name a collection');
  await expect(ingest([tempFile('<urn:x:a> <urn:x:b> "c" .\n', 'farms.nt')], { data })).rejects.toThrow(
    'cannot name both',
  );
  expect((await edit('new', { data, rename: 'farms' })).formerSlugs).toEqual(['new']);
  expect(stored(data).farms!.fields).toHaveLength(3);
});

const PROXIED = { 'x-forwarded-for': '192.0.2.1' };
const FIELD = 'id/field/fields/1';

it.each<[string, string, [path: string, host: string, moves: boolean, headers?: object][]]>([
  [
    'https://old.example/data',
    'https://new.example/',
    [
      [`/data/${FIELD}`, 'OLD.example:443', true],
      [`/${FIELD}`, 'old.example', true],
      [`/${FIELD}`, 'upstream', true, { 'x-forwarded-host': 'old.example' }],
      [`/data/${FIELD}`, 'upstream', true],
      [`/${FIELD}`, 'new.example', false],
      [`/${FIELD}`, 'upstream', false],
    ],
  ],
  [
    'https://a.example/',
    'https://a.example/fields/',
    [
      [`/${FIELD}`, 'a.example', true],
      [`/fields/${FIELD}`, 'a.example', false],
      [`/${FIELD}`, 'upstream', false],
      [`/${FIELD}`, 'a.example', false, { 'x-forwarded-prefix': '/fields' }],
    ],
  ],
  [
    'http://localhost:3000/',
    'https://a.example/',
    [
      [`/${FIELD}`, 'localhost:3000', true],
      [`/${FIELD}`, 'localhost:3000', false, PROXIED],
    ],
  ],
  [
    'http://a.example/',
    'https://a.example/',
    [
      [`/${FIELD}`, 'a.example', true, { 'x-forwarded-proto': 'http' }],
      [`/${FIELD}`, 'a.example', false, { 'x-forwarded-proto': 'https' }],
      [`/${FIELD}`, 'a.example', false],
    ],
  ],
])(
  'addresses under the former base %s move to %s, and no request under that one does',
  async (former, base, requests) => {
    const { data } = await ingestContent(squares(1));
    writeFileSync(join(data, 'config.yaml'), `former_bases: [${former}]\n`);
    const { url } = await startServer(data, { ...NO_SPARQL, base });
    for (const [path, host, moves, headers] of requests) {
      const answer = await rawRequest(url, `${path}?a=b`, { host, ...headers });
      expect([answer.status, answer.headers.location], `${host}${path}`).toEqual(
        moves ? [301, `${base}${FIELD}?a=b`] : [303, `${base}doc/field/fields/1.ttl`],
      );
    }
    const [[path, host, , headers] = []] = requests;
    const at = (rest: string, method?: string) =>
      rawRequest(url, path!.replace(FIELD, rest), { host, ...headers }, method);
    expect((await at('/elsewhere.example/\\x')).headers.location).toBe(`${base}/elsewhere.example/%5Cx`);
    expect((await at('sparql', 'POST')).status).toBe(308);
    expect((await rawRequest(url, '/health', { host, ...headers })).status).toBe(200);
  },
);

it('a former base that is no URL is named with its line', async () => {
  const { data } = await ingestContent(squares(1));
  writeFileSync(join(data, 'config.yaml'), 'title: A\nformer_bases:\n  - old.example\n');
  await expect(startServer(data)).rejects.toThrow('line 3: "former_bases.0" must be a base URL');
});
