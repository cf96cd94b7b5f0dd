import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import * as zarr from 'zarrita';
import { exportCollections } from '../../src/index.js';
import { squares, tempFolder } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { exported, ingestContent } from '../support/product.js';

const DAYS = Array.from({ length: 1000 }, (_, day) => new Date(day * 86_400_000).toISOString().slice(0, 10));
let data = '';

beforeAll(async () => {
  ({ data } = await ingestContent(squares(3), { collection: 'fields', season: 2023 }));
  await ingestContent(squares(300), { data, collection: 'fields', season: 2024 });
  await observeRows(
    data,
    'fields',
    'rain',
    DAYS.map((date, day) => [String((day % 300) + 1), day, date]),
  );
});

const write = (output: string, options = {}) => exportCollections(['fields'], { data, output, ...options });

it('another reader finds each value at its field and day, over several chunks', async () => {
  const folder = await exported(data, ['fields'], 'cube.zarr');
  const root = zarr.root({ get: async (key: string) => readFileSync(join(folder, key)) });
  const [ids, rain] = await Promise.all(
    ['id', 'rain'].map((name) => zarr.open.v2(root.resolve(name), { kind: 'array' })),
  );
  expect(rain!.chunks[0]).toBeLessThan(300);
  const [names, values] = [
    [...((await zarr.get(ids!)).data as Iterable<string>)],
    (await zarr.get(rain!)).data as Float64Array,
  ];
  const found = [...values].flatMap((value, at) =>
    Number.isNaN(value) ? [] : [[at % 1000, value, names[Math.floor(at / 1000)]]],
  );
  expect(found.sort((a, b) => a[0] - b[0])).toEqual(DAYS.map((_, day) => [day, day, String((day % 300) + 1)]));
});

it('it replaces an earlier export, and one that is stopped leaves that as it was', async () => {
  const folder = await exported(data, ['fields'], 'cube.zarr');
  await write(`${folder}/`, { base: 'https://example.org/' });
  const stop = new AbortController();
  await expect(write(folder, { signal: stop.signal, onProgress: () => stop.abort() })).rejects.toThrow('abort');
  expect(readFileSync(join(folder, '.zattrs'), 'utf8')).toContain('https://example.org/id/field/fields/{id}');
  expect(readdirSync(dirname(folder))).toEqual(['cube.zarr']);
});

it("it deletes nothing of anyone else's", async () => {
  const [added, other] = [await exported(data, ['fields'], 'cube.zarr'), tempFolder()];
  mkdirSync(join(added, 'mine'));
  writeFileSync(join(other, '.zmetadata'), '{"metadata":{}}');
  await expect(write(added)).rejects.toThrow('holds mine');
  await expect(write(other, { format: 'zarr' })).rejects.toThrow('not of an earlier Zarr export');
  await expect(write(join(other, '.zmetadata'), { format: 'zarr' })).rejects.toThrow('is a file');
});

it('observations are never written beside the fields of a past season', async () => {
  await expect(exported(data, ['fields'], 'a.zarr', { season: 2023 })).rejects.toThrow('of its current fields');
  await expect(exported(data, ['fields'], 'a.tif', { season: 2023, observed: 'rain', resolution: 10 })).rejects.toThrow(
    'of its current fields',
  );
});
