// Stores and tables that xarray, GDAL, openpyxl and pyarrow wrote. The means are exactextract's, of what xarray reads.

import { cpSync, existsSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { tempFolder } from '../support/files.js';
import { mutatedFiles, orExplained, runs } from '../support/mutations.js';
import { python } from '../support/outside.js';
import { ingestFile } from '../support/product.js';
import { copyOf, observeIn } from '../support/series-values.js';
import { stub } from '../support/stubs.js';
import { folderServer } from '../support/zarr.js';

const folder = tempFolder();
const stores: Record<string, { path: string; options: object; means: Record<string, number> }> = await python(
  'zarr_stores',
  folder,
);

let original: string;
beforeAll(async () => {
  original = (await ingestFile(join(folder, 'fields.gpkg'))).data;
});

async function expectMeans(name: string, source: string) {
  const { options, means } = stores[name]!;
  const { values } = await observeIn(copyOf(original), source, options);
  expect(Object.keys(values).sort()).toEqual(Object.keys(means).sort());
  for (const [key, mean] of Object.entries(means))
    expect(Math.abs(values[key] - mean), key).toBeLessThanOrEqual(1e-5 * mean);
}

it.each(Object.keys(stores))('agrees with exactextract on the store %s', (name) =>
  expectMeans(name, join(folder, stores[name]!.path)),
);

it.each(['default-2', 'unconsolidated', 'shards', 'array-in-group', 'group', 'gdal'])(
  'reads the store %s at a URL',
  async (name) => {
    await expectMeans(name, (await folderServer(folder)).url + stores[name]!.path);
  },
);

it('fetches each shard once from a server that knows no ranges', async () => {
  const { url, requests } = await stub((request, response) => {
    const path = join(folder, request.url);
    return existsSync(path) ? response.end(readFileSync(path)) : response.writeHead(404).end();
  });
  await expectMeans('shards', `${url}shards.zarr`);
  expect(requests.filter((request) => request.url.endsWith('/rain/c/0/0/0'))).toHaveLength(1);
});

it('takes the title and the unit from the variable', async () => {
  const { series } = await observeIn(copyOf(original), join(folder, 'default-3.zarr'));
  expect(series).toMatchObject({ title: 'Made-up rain', unit: 'mm' });
});

it.each([
  ...['blosc', 'zlib', 'gzip', 'lz4', 'zstd', 'big-endian'].map((name) => [name, '0.0.0']),
  ...['default-3', 'shards', 'checksum'].map((name) => [name, 'c/0/0/0']),
])('refuses a cut chunk of the store %s', async (name, key) => {
  const store = join(tempFolder(), 'cut.zarr');
  cpSync(join(folder, `${name}.zarr`), store, { recursive: true });
  const chunk = join(store, 'rain', key!);
  truncateSync(chunk, readFileSync(chunk).length - 12);
  await expect(observeIn(copyOf(original), store)).rejects.toThrow(
    /cut\.zarr.rain: the chunk [\d.]+ is cut or damaged/,
  );
});

it.each(['blosc', 'lz4', 'zstd', 'default-2', 'default-3', 'shards', 'gdal'])(
  'observes or explains the store %s, whichever of its files is garbled',
  { timeout: runs(240_000) },
  async (name) => {
    const store = copyOf(join(folder, stores[name]!.path));
    const property = fc.asyncProperty(mutatedFiles(store), (garble) =>
      orExplained(() => observeIn(copyOf(original), garble(), stores[name]!.options)),
    );
    await fc.assert(property, { numRuns: runs(4), endOnFailure: true });
  },
);

it.each(['openpyxl.xlsx', 'naive.parquet', 'zoned.parquet', 'offset.parquet'])('joins the table %s', async (name) => {
  const { values } = await observeIn(copyOf(original), join(folder, name));
  expect(values).toEqual({ '7 2025-05-01': 6.38, '7 2025-06-01': 1250, '007 2025-05-01': 0 });
});

it('lists the sheets of a workbook that lacks the one that is named', async () => {
  const observing = observeIn(copyOf(original), join(folder, 'openpyxl.xlsx'), { layer: 'Rain' });
  await expect(observing).rejects.toThrow(/has no sheet "Rain".*Yields \("ID", "Day", "Yield"\)/s);
});
