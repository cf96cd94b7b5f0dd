import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { Parser } from 'n3';
import { beforeAll, expect, test } from 'vitest';
import { packageFile } from '../../src/package.js';
import { squares, tempFolder } from '../support/files.js';
import { output } from '../support/product.js';
import { awkwardFolder, fieldgraph, fieldgraphJson, hold, queryFromInput, startCommand } from '../support/wine.js';

const COUNT = 'SELECT (COUNT(*) AS ?n) { ?field a fg:Field }';

let folder: string;

beforeAll(async () => {
  folder = awkwardFolder();
  writeFileSync(join(folder, 'fields.geojson'), JSON.stringify(squares(5)));
  await fieldgraph(folder, 'ingest', 'fields.geojson', '--collection', 'con');
});

async function byGdal(path: string) {
  return Number(/Feature Count: (\d+)/.exec(await output('ogrinfo', ['-so', '-al', path]))![1]);
}

function inTurtle(bytes: Buffer) {
  return new Parser().parse(String(bytes)).filter(({ object }) => object.value.endsWith('/field#Field')).length;
}

/** DuckDB would take the folder's name for a pattern. */
async function byDuckDb(path: string, files: string, column: string) {
  const copy = join(tempFolder(), 'copy');
  cpSync(path, copy, { recursive: true });
  const connection = await (await DuckDBInstance.create()).connect();
  const sql = `SELECT count(DISTINCT ${column}) FROM read_parquet('${copy}${files}')`;
  return Number((await connection.runAndReadAll(sql)).value(0, 0));
}

/** Each output, with how another program counts its fields. */
const EXPORTS: [string, string[], (path: string) => number | Promise<number>][] = [
  ['out.gpkg', [], byGdal],
  ['out.fgb', [], byGdal],
  ['out.geojson', [], byGdal],
  ['out.csv', [], byGdal],
  ['out.parquet', [], (path) => byDuckDb(path, '', 'id')],
  ['out.ttl', [], (path) => inTurtle(readFileSync(path))],
  ['out.nt.gz', [], (path) => inTurtle(gunzipSync(readFileSync(path)))],
  ['cells', ['--format', 'h3'], (path) => byDuckDb(path, '/*/*.parquet', 'id')],
  ['lake', ['--format', 'lake'], (path) => byDuckDb(path, '/fields/*/*/*.parquet', 'field')],
];

test.each(EXPORTS)('the export %s has every field', async (name, options, count) => {
  await fieldgraph(folder, 'export', 'con', '--output', `exports\\${name}`, ...options);
  expect(await count(join(folder, 'exports', name))).toBe(5);
});

test('an export names the file that another program has open, and leaves it as it was', async () => {
  writeFileSync(join(folder, 'open.gpkg'), 'before');
  const release = await hold(join(folder, 'open.gpkg'), 100_000);
  const { code, stderr } = await startCommand(folder, 'export', 'con', '--output', 'open.gpkg').ended;
  await release();
  expect([code, stderr]).toEqual([1, expect.stringContaining('open.gpkg: another program has it open')]);
  expect(readdirSync(folder).filter((name) => name.startsWith('open'))).toEqual(['open.gpkg']);
  expect(readFileSync(join(folder, 'open.gpkg'), 'utf8')).toBe('before');
});

test("a collection with a device's name gets a folder that Explorer can copy", () => {
  expect(readdirSync(join(folder, 'data/releases'))).toEqual(['con~']);
});

test('a query from standard input is answered by the embedded store, and by the disk store that sync builds', async () => {
  const embedded = await queryFromInput(folder, `\ufeff${COUNT}\r\n`, '--format', 'csv', '--no-columns');
  expect(embedded).toEqual({ code: 0, stdout: 'n\r\n5\r\n', stderr: '' });
  expect((await fieldgraphJson(folder, 'sync', '--engine', 'disk')).sent).not.toEqual([]);
  const disk = await queryFromInput(folder, COUNT, '--format', 'csv', '--no-columns', '--engine', 'disk', '--explain');
  expect(disk).toEqual({ code: 0, stdout: 'n\r\n5\r\n', stderr: expect.stringContaining('Oxigraph on disk') });
});

test('a data folder from Linux is whole, and takes a vocabulary while a scanner holds its catalogue', async () => {
  const other = awkwardFolder();
  cpSync(packageFile('test/fixtures/format-1'), join(other, 'data'), { recursive: true });
  writeFileSync(join(other, 'soils.csv'), 'code,label\r\nS,Sand\r\nC,Clay\r\n');
  await hold(join(other, 'data/catalogue.spare.json'), 6000);
  expect(await fieldgraph(other, 'vocab', 'add', 'soils.csv', '--slug', 'aux')).toContain('2 concepts');
  expect(readFileSync(join(other, 'data/catalogue.spare.json'), 'utf8')).toContain('vocabularies/aux~/');
  expect(await fieldgraphJson(other, 'check')).toMatchObject({ ok: true, notes: [] });
  await fieldgraph(other, 'vocab', 'remove', 'aux');
  expect(existsSync(join(other, 'data/vocabularies/aux~'))).toBe(false);
});

test('a removed release that a GIS has open is deleted later', async () => {
  const other = awkwardFolder();
  cpSync(join(folder, 'data'), join(other, 'data'), { recursive: true });
  const releases = join(other, 'data/releases/con~');
  const release = await hold(join(releases, readdirSync(releases)[0]!), 100_000);
  expect(await startCommand(other, 'remove', 'con').ended).toEqual({
    code: 0,
    stdout: 'Removed con and its 1 release.\n',
    stderr: expect.stringContaining('still has 1 file of it open'),
  });
  expect(await fieldgraph(other, 'list')).toContain('has no collections');
  await release();
  expect(await fieldgraphJson(other, 'check', '--repair')).toMatchObject({ ok: true, notes: [] });
  expect([releases, join(other, 'data/pending')].filter(existsSync)).toEqual([]);
});
