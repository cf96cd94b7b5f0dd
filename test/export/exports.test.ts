import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { parse } from 'csv-parse/sync';
import { polygonToCells } from 'h3-js';
import { beforeAll, expect, it } from 'vitest';
import { coveringCells } from '../../src/geo/cover.js';
import { loadGeos } from '../../src/geo/geos.js';
import { boxShape } from '../../src/geo/window.js';
import { variedData } from '../support/exports.js';
import { tempFolder } from '../support/files.js';
import { cli, contentOf, exported, get, ingestFile, startServer } from '../support/product.js';

let data: string;

beforeAll(async () => {
  data = await variedData();
});

async function sql(query: string) {
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run('SET enable_geoparquet_conversion = false');
  return (await connection.runAndReadAll(query)).getRowsJson();
}

it.each([
  ['out.geojson', ['a']],
  ['out.geojson', ['a', 'b']],
  ['out.parquet', ['a']],
  ['out.parquet', ['b']],
  ['out.parquet', ['a', 'b']],
])('%s of %j ingests again as the same fields', async (name, slugs) => {
  const again = contentOf((await ingestFile(await exported(data, slugs, name))).data);
  // A column cannot be called "geometry" there, and Parquet has no time with an offset.
  const expected = JSON.stringify(Object.fromEntries(slugs.map((slug) => [slug, contentOf(data)[slug]])))
    .replace('collection/a#geometry', 'collection/a#source.geometry')
    .replace(/(\+01:00\\")\^\^<[^>]*>/, name.endsWith('parquet') ? '$1' : '$&');
  for (const [slug, { about, triples }] of Object.entries<any>(JSON.parse(expected)))
    expect(again[slug]).toEqual({ about, triples: triples.sort() });
});

it('a merged file keeps what is constant on the collection, and moves what differs to the features', async () => {
  const { features, schemas, ...members } = JSON.parse(
    readFileSync(await exported(data, ['a', 'b'], 'out.geojson'), 'utf8'),
  );
  expect(members).toMatchObject({ attribution: 'Made up', season: 2024 });
  expect([members.license, members.collection, schemas.a.length, schemas.b.length]).toEqual([
    undefined,
    undefined,
    3,
    5,
  ]);
  expect(Object.keys(features.at(-1).properties).sort().join()).toBe(
    'admin:country_code,category,collection,crop:code,crop:code_list,flik,license,providers,title',
  );
});

it.each(['uncompressed', 'snappy', 'gzip', 'brotli', 'zstd'] as const)(
  'GeoParquet can be %s, in row groups of any length',
  async (compression) => {
    const file = await exported(data, ['b'], 'out.parquet', { compression, rowGroupLength: 250 });
    expect(
      await sql(
        `SELECT lower(compression), row_group_num_rows::INT FROM parquet_metadata('${file}') WHERE path_in_schema = 'id' ORDER BY row_group_id`,
      ),
    ).toEqual([250, 250, 100].map((rows) => [compression, rows]));
    expect(
      await sql(`SELECT count(DISTINCT id)::INT, min(bbox.xmin), sum(octet_length(geometry))::INT FROM '${file}'`),
    ).toEqual([[600, 5, 600 * 93]]);
  },
);

it('CSV is safe in a spreadsheet, and CSVW describes its columns', async () => {
  const file = await exported(data, ['a'], 'out.csv');
  const rows: any[] = parse(readFileSync(file), { bom: true, columns: true });
  const { url, tableSchema } = JSON.parse(readFileSync(`${file}-metadata.json`, 'utf8'));
  expect([url, tableSchema.columns.map(({ titles }) => titles)]).toEqual(['out.csv', Object.keys(rows[0])]);
  expect(rows.find(({ text }) => text)).toMatchObject({ text: "'=1+1", Text_: 'a,"b"\nü', big: '9007199254740993' });
  expect(rows.map(({ ratio }) => ratio)).toContain('-0.5');
});

it('the downloads are the exports, with ranges and gzip', async () => {
  const { url } = await startServer(data, { limits: { engine: 'none' } });
  const bytes = async (extension: string, headers = {}) =>
    Buffer.from(await (await get(`${url}dump/b.${extension}`, '*/*', { headers })).arrayBuffer());
  for (const extension of ['parquet', 'fgb', 'geojson', 'csv', 'nt']) {
    const [first, second] = await Promise.all([bytes(extension), bytes(extension)]);
    expect(
      [first.equals(second), first.equals(readFileSync(await exported(data, ['b'], `b.${extension}`, { base: url })))],
      extension,
    ).toEqual([true, true]);
  }
  expect(String(await bytes('parquet', { range: 'bytes=-4' }))).toBe('PAR1');
  expect(gunzipSync(await bytes('ttl.gz')).equals(await bytes('ttl'))).toBe(true);
  expect(
    gunzipSync(readFileSync(await exported(data, ['b'], 'b.ttl.gz', { format: 'ttl', base: url }))).equals(
      await bytes('ttl'),
    ),
  ).toBe(true);
});

it('a download is revalidated by its tag, and resumed only if it is the same file', async () => {
  const { url } = await startServer(data, { limits: { engine: 'none' } });
  const status = async (headers: object, method = 'GET') =>
    (await get(`${url}dump/b.fgb`, '*/*', { headers, method })).status;
  const { headers } = await get(`${url}dump/b.fgb`, '*/*');
  const [tag, range] = [headers.get('etag'), 'bytes=4-'];
  expect([await status({ 'if-none-match': tag }), await status({ range }, 'HEAD')]).toEqual([304, 200]);
  const validators = [tag, headers.get('last-modified'), `W/${tag}`, '"other"', 'Thu, 31 May 2087 20:35:00 GMT'];
  expect(await Promise.all(validators.map((validator) => status({ range, 'if-range': validator })))).toEqual([
    206, 206, 200, 200, 200,
  ]);
});

it('H3 gives every field a cell, the same whole and in chunks', async () => {
  const [whole, parts] = [await exported(data, ['a', 'b'], 'h3', { format: 'h3' }), join(tempFolder(), 'h3')];
  for (const chunk of ['1/2', '2/2'])
    expect(
      (await cli('export', 'a', 'b', '--format', 'h3', '--chunk', chunk, '--output', parts, '--data', data)).stdout,
    ).toContain('Wrote 303 fields');
  const rows = (folder: string) =>
    sql(`SELECT collection, id, h10, h9, h8, h0::TEXT FROM '${folder}/*/*.parquet' ORDER BY ALL`);
  const all = await rows(whole);
  expect(await rows(parts)).toEqual(all);
  expect([new Set(all.map(([collection, id]) => `${collection} ${id}`)).size, new Set(all.map(String)).size]).toEqual([
    606,
    all.length,
  ]);
  await expect(exported(data, ['a'], 'h3', { format: 'h3', output: parts })).rejects.toThrow('is not of this export');
});

it('a huge polygon is covered a bounded batch at a time, with each cell once', async () => {
  const batches = [...coveringCells(boxShape([5, 50, 11, 55]), 7, await loadGeos())];
  expect(batches.length).toBeGreaterThan(1);
  expect(batches.flat().sort()).toEqual(
    polygonToCells(
      [
        [50, 5],
        [50, 11],
        [55, 11],
        [55, 5],
      ],
      7,
    ).sort(),
  );
});

it.each([
  [['c'], 'out.csv', {}, 'has no collection "c". It has a, b.'],
  [['a'], 'out.xyz', {}, 'tells no format'],
  [['a'], 'out.csv', { compression: 'gzip' }, '--compression is only for geoparquet and h3'],
])('an export of %j to %s with %j says what is wrong, and leaves nothing', async (slugs, name, options, message) => {
  const output = join(tempFolder(), name);
  await expect(exported(data, slugs, name, { ...options, output } as object)).rejects.toThrow(message);
  expect(readdirSync(dirname(output))).toEqual([]);
});
