// Windows neither moves nor deletes an open file. Linux does, so there the list of open files shows the same fault.
import { existsSync, readdirSync, readlinkSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DataFolder, ingest, serve } from '../../src/index.js';
import { ingestChunk, joinChunks } from '../../src/ingest/chunked.js';
import { link } from '../../src/link/link.js';
import { removeCollection } from '../../src/store/changes.js';
import { Release } from '../../src/store/release.js';
import { openScratch } from '../../src/store/sqlite.js';
import { squares, tempFile, tempFolder } from '../support/files.js';
import { exported, get, newData, select } from '../support/product.js';

/** The open files beside these paths or below them, the deleted ones too. */
function openNear(...paths: string[]) {
  const folders = paths.map((path) => realpathSync(dirname(path)));
  const targets = readdirSync('/proc/self/fd').map((number) => {
    try {
      return readlinkSync(`/proc/self/fd/${number}`);
    } catch {
      return '';
    }
  });
  return targets.filter((target) => folders.some((folder) => target.startsWith(folder)));
}

async function twoLinkedCollections() {
  const data = newData();
  for (const [collection, size] of [
    ['a', 3],
    ['a', 4],
    ['b', 5],
  ] as const)
    await ingest([tempFile(squares(size))], { data, collection });
  await link('a', 'b', { data });
  return data;
}

describe.runIf(existsSync('/proc/self/fd'))('no file stays open', () => {
  test('after a data folder is closed, although its statements live', async () => {
    const data = await twoLinkedCollections();
    const folder = new DataFolder(data);
    const { release, records } = folder.collections.get('a')!;
    expect([release.field('1')?.id, release.around([0, 0, 90, 90], 9).length]).toEqual(['1', 4]);
    expect([records.find('4')?.retired, folder.linksets.get('a.b')!.by('source', '1').length]).toEqual([false, 1]);
    expect(openNear(data)).toHaveLength(4);
    folder.close();
    expect(openNear(data)).toEqual([]);
  });

  test('after an export to a GeoPackage, and an ingest of that in chunks', async () => {
    const data = await twoLinkedCollections();
    const source = await exported(data, ['b'], 'b.gpkg');
    expect(openNear(data, source)).toEqual([]);
    for (const index of [0, 1]) await ingestChunk([source], { index, count: 2 }, { data, collection: 'c' });
    expect((await joinChunks([], { data })).published).toBe(5);
    expect(openNear(data, source)).toEqual([]);
  });

  test('after work that fails in a transaction, or a release that is damaged', () => {
    const path = join(tempFolder(), 'scratch.db');
    const database = openScratch(path);
    database.exec('CREATE TABLE file.t (n UNIQUE); BEGIN');
    const insert = database.prepare('INSERT INTO t VALUES (1)');
    insert.run([]);
    expect(() => insert.run([])).toThrow('UNIQUE');
    database.close();
    expect(() => new Release(path)).toThrow('damaged');
    writeFileSync(path, 'no database'.repeat(100));
    expect(() => new Release(path)).toThrow('damaged');
    expect(openNear(path)).toEqual([]);
  });

  test('in a server, of a collection that is removed, or of any once it has stopped', async () => {
    const data = await twoLinkedCollections();
    const server = await serve({ data, port: 0 });
    try {
      await server.service.settled();
      expect(await select(server.url, 'SELECT (COUNT(*) AS ?n) { ?f a fg:Field }')).toEqual([{ n: '9' }]);
      expect((await (await get(`${server.url}dump/a.gpkg`)).arrayBuffer()).byteLength).toBeGreaterThan(0);
      removeCollection(data, 'a');
      await server.service.settled();
      const deleted = () => openNear(data).filter((path) => path.endsWith('(deleted)'));
      await expect.poll(deleted, { timeout: 30_000 }).toEqual([]);
    } finally {
      await server.close();
    }
    expect(openNear(data)).toEqual([]);
  });
});

test('a scratch database refuses a table that would not be in its file', () => {
  const database = openScratch(join(tempFolder(), 'scratch.db'));
  expect(() => database.exec('CREATE TABLE t (n)')).toThrow();
  database.close();
});
