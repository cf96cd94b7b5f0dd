import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromArrayBuffer } from 'geotiff';
import { beforeAll, expect, it } from 'vitest';
import { bandsOf, runsOf } from '../../src/export/cog/bands.js';
import { observedTheme } from '../../src/export/cog/observed.js';
import { imageTags } from '../../src/export/cog/tags.js';
import { TileFile } from '../../src/export/cog/tile-file.js';
import { DataFolder, exportCollections, observe } from '../../src/index.js';
import { feature, featureCollection, square, tempFolder } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { exported, ingestContent, newData } from '../support/product.js';

const data = newData();

function add(collection: string, crops: (string | null)[][], season?: number, first = 0) {
  const features = crops.map(([code, name], n) =>
    feature(`f${n}`, { 'crop:code': code, 'crop:name': name }, square(first + n)),
  );
  return ingestContent(featureCollection(features), { data, collection, season });
}

beforeAll(async () => {
  await add('fields', [['oats'], ['rye']], 2023);
  await add('fields', [['rye'], [null], ['barley']], 2024);
  await add('west', [
    ['259', 'Maize'],
    ['7', 'Peas'],
  ]);
  await add(
    'east',
    [
      ['259', 'Maize'],
      ['7', 'Hops'],
    ],
    undefined,
    2,
  );
  await ingestContent(feature('p', {}, { type: 'Point', coordinates: [5, 52] }), { data, collection: 'points' });
  await observeRows(data, 'fields', 'yield', [
    ['f0', 0, '2025-05-01'],
    ['f1', 123_456_789.5, '2025-05-01'],
    ['f2', 3, '2025-06-01'],
  ]);
});

const open = (path: string) => fromArrayBuffer(new Uint8Array(readFileSync(path)).buffer);

/** The legend, and for each band the values that the middle row has from west to east. */
async function drawn(slugs: string[], options = {}) {
  const output = join(tempFolder(), 'a.tif');
  const { raster } = await exportCollections(slugs, { data, output, resolution: 10, ...options });
  const image = await (await open(output)).getImage();
  const row = Math.floor(image.getHeight() / 2);
  const bands = await image.readRasters({ window: [0, row, image.getWidth(), row + 1] });
  const values = bands.map((band) =>
    [...band].filter((value, i) => value !== band[i - 1] && value !== image.getGDALNoData() && !Number.isNaN(value)),
  );
  return { values, legend: raster!.legend, notes: raster!.notes };
}

it('a crop has the same number in every season, and a field without one is not nodata', async () => {
  expect(await drawn(['fields'])).toMatchObject({ values: [[3, 255, 1]], legend: { 1: 'barley', 3: 'rye' } });
  expect(await drawn(['fields'], { season: 2023 })).toMatchObject({
    values: [[2, 3]],
    legend: { 2: 'oats', 3: 'rye' },
  });
});

it('codes that are numbers stay, unless merged collections mean different crops by one', async () => {
  expect((await drawn(['west'])).values).toEqual([[259, 7]]);
  const { values, legend } = await drawn(['west', 'east']);
  expect(values[0].map((value) => legend![value])).toEqual(['259: Maize', '7: Peas', '259: Maize', '7: Hops']);
  expect(values[0][0]).toBe(values[0][2]);
});

it('a series has a band for each date, and keeps a zero and a large value', async () => {
  expect((await drawn(['fields'], { observed: 'yield' })).values).toEqual([[0, 123_456_789.5], [3]]);
  expect((await drawn(['fields'], { observed: 'yield', time: '2025-06-01' })).values).toEqual([[3]]);
});

it('observe reads it back with its dates', async () => {
  const raster = await exported(data, ['fields'], 'a.tif', { resolution: 5, observed: 'yield' });
  const { series } = await observe('fields', [raster], { data, name: 'again' });
  expect(series).toMatchObject({ dates: ['2025-05-01', '2025-06-01'], observations: 3 });
});

it('it says which fields it lacks, and that a CRS is for somewhere else', async () => {
  const { notes } = await drawn(['west', 'points'], { crs: 'EPSG:32635' });
  expect(notes).toEqual([
    expect.stringContaining('outside the area'),
    expect.stringContaining('1 of the fields: points'),
  ]);
});

it.each([
  [['fields'], { resolution: undefined }, '--resolution 10'],
  [['fields'], { resolution: 0 }, 'from 0.01 to'],
  [['fields'], { resolution: 100_000 }, 'Give a smaller --resolution'],
  [['fields'], { crs: 'EPSG:4326' }, 'not a plane in metres'],
  [['fields'], { crs: 'EPSG:2263' }, 'not a plane in metres'],
  [['fields'], { crs: 'ESRI:54009' }, 'no EPSG code'],
  [['fields'], { crs: 'nonsense' }, 'not known'],
  [['fields'], { observed: 'ndvi' }, 'has no series "ndvi". It has '],
  [['fields'], { observed: 'yield', time: '2025-05-0' }, 'It has 2025-05-01, 2025-06-01'],
  [['fields'], { time: '2025' }, 'give --season'],
  [['fields', 'west'], { observed: 'yield' }, 'one collection'],
  [['points'], {}, 'only polygons'],
])('%j with %j is refused, and leaves no file', async (slugs, options, message) => {
  const folder = tempFolder();
  const output = join(folder, 'a.tif');
  await expect(exportCollections(slugs, { data, output, resolution: 10, ...options })).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([]);
});

it('a raster past the limit is refused, and one below it takes no room where it is empty', async () => {
  await add('far', [['1']], undefined, 50_099);
  await expect(exported(data, ['west', 'far'], 'a.tif', { resolution: 0.05 })).rejects.toThrow(
    'the limit is 200,000,000,000',
  );
  expect(readFileSync(await exported(data, ['west', 'far'], 'a.tif', { resolution: 5 })).length).toBeLessThan(50_000);
});

it('H3 still takes only its own resolutions', async () => {
  await expect(exported(data, ['west'], 'cells', { format: 'h3', resolution: 16 })).rejects.toThrow('from 0 to 15');
});

it('what does not fit a TIFF becomes a BigTIFF', async () => {
  const [path, level] = [join(tempFolder(), 'big.tif'), { width: 300, height: 1, across: 2, down: 1 }];
  const tiles = new TileFile(`${path}.tiles`, [level], 1);
  const numbers = new Uint32Array();
  await tiles.add({ level: 0, column: 1, row: 0, numbers }, 0, new Uint8Array(256 * 256).fill(7));
  const tags = imageTags(level, { type: 'uint8', nodata: 0, bands: ['crop'], fill() {} }, false);
  await tiles.writeCog(path, [tags], () => {}, 100).finally(() => tiles.close());
  const tiff = await open(path);
  const [pixels] = await (await tiff.getImage()).readRasters();
  expect([tiff.bigTiff, pixels[255], pixels[256]]).toEqual([true, 0, 7]);
});

it('a tile with a field in each pixel gets all of many dates', async () => {
  const days = Array.from({ length: 70 }, (_, day) => new Date(day * 86_400_000).toISOString().slice(0, 10));
  const { data } = await ingestContent(feature('only'), { collection: 'fields' });
  await observeRows(
    data,
    'fields',
    'rain',
    days.map((date, day) => ['only', day, date]),
  );
  const folder = new DataFolder(data);
  const runs = runsOf(Uint32Array.from({ length: 256 * 256 }, (_, i) => i + 1));
  const bands = [...bandsOf(runs, 256 * 256, observedTheme(folder.collections.get('fields')!, 'rain', undefined))];
  folder.close();
  expect(bands.map(([band, pixels]) => [band, pixels[0], pixels[1]])).toEqual(
    days.map((_, day) => [day, day, Number.NaN]),
  );
});
