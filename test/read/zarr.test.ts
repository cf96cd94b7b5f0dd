// test/conformance/zarr.test.ts has the stores of real programs.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { regular } from '../../src/read/raster/zarr/grid.js';
import { daysOf } from '../../src/read/raster/zarr/times.js';
import { isZarr, openZarr } from '../../src/read/raster/zarr/zarr.js';
import { tempFile, tempFolder } from '../support/files.js';
import { axis, folderServer, type MadeUpArray, zarrStore } from '../support/zarr.js';

const RAIN: MadeUpArray = { dimensions: ['lat', 'lon'], shape: [2, 3], stored: { '0.0': [1, 2, 3, 4, 5, 6] } };
const AXES = { lon: axis('lon', [5.5, 6.5, 7.5]), lat: axis('lat', [53, 51]) };
const storeWith = (rain: Partial<MadeUpArray> = {}, others = {}) =>
  zarrStore({ rain: { ...RAIN, ...rain }, ...AXES, ...others });
const pixelsOf = async (store: string, options = {}) => [
  ...(await (await openZarr(store, options)).read(0, 0, 0))![0]!,
];
const dateOf = (day: number) => new Date(day * 86_400_000).toISOString().slice(0, 10);

it('places the corners of pixels half a step from their coordinates', async () => {
  const raster = await openZarr(storeWith(), {});
  expect(raster).toMatchObject({
    width: 3,
    height: 2,
    crs: 'OGC:CRS84',
    transform: [5, 1, 0, 54, 0, -2],
    days: [undefined],
  });
});

it('knows a store by what is in it', async () => {
  const store = storeWith();
  const sources = [store, join(store, 'rain'), join(store, '.zgroup'), tempFolder(), tempFile('id,a', 'a.csv')];
  expect(await Promise.all(sources.map((source) => isZarr(source, {})))).toEqual([true, true, true, false, false]);
});

it.each([
  [{ attributes: { missing_value: [1, 2] } }, {}, [NaN, NaN, 3, 4, 5, 6]],
  [{ attributes: { valid_range: [2, 5], scale_factor: 10, add_offset: 1 } }, {}, [NaN, 21, 31, 41, 51, NaN]],
  [{ attributes: { valid_max: 2 } }, {}, [1, 2, NaN, NaN, NaN, NaN]],
  [{ metadata: { fill_value: 6 } }, { nulls: ['1'] }, [NaN, 2, 3, 4, 5, NaN]],
  [{ attributes: { scale_factor: 10, add_offset: 1 } }, { scale: 2 }, [3, 5, 7, 9, 11, 13]],
  [{ metadata: { order: 'F' } }, {}, [1, 3, 5, 2, 4, 6]],
])('reads the values of an array with %j and the options %j', async (rain, options, expected) => {
  expect(await pixelsOf(storeWith(rain), options)).toEqual(expected);
});

it("takes a valid range with decimals as that of packed integers' values, and reads Python's NaN", async () => {
  const store = storeWith({ metadata: { dtype: '<i2', fill_value: null } });
  const attributes = readFileSync(join(store, 'rain/.zattrs'), 'utf8');
  writeFileSync(
    join(store, 'rain/.zattrs'),
    attributes.replace('{', '{"a": NaN, "scale_factor": 0.25, "valid_range": [-1.0, 1.0],'),
  );
  writeFileSync(join(store, 'rain/0.0'), Int16Array.of(-5, -4, 0, 2, 4, 5));
  expect(await pixelsOf(store)).toEqual([NaN, -1, 0, 0.5, 1, NaN]);
});

it.each([
  [{}, { snow: RAIN }, /several variables. Choose one with --variable:\n {2}rain \(lat, lon\)\n {2}snow/],
  [{}, { lon: axis('lon', [5, 6, 8]) }, /"lon" are not evenly spaced: their steps are from 1 to 2/],
  [{}, { lon: axis('lon', [5, 6]) }, /has 3 values along "lon", which has 2 coordinates/],
  [{ dimensions: ['station', 'time'] }, {}, /is no raster/],
  [{ dimensions: ['y', 'x'] }, {}, /has no coordinates along "x"/],
  [{ dimensions: ['depth', 'lat', 'lon'], shape: [4, 2, 3] }, {}, /4 steps along "depth".*--band, from 1 to 4/],
  [{ metadata: { chunks: [10_000, 10_000] } }, {}, /chunks of 10000 × 10000 values, which take more than 256 MiB/],
  [{ metadata: { chunks: [0, 3] } }, {}, /no regular grid/],
  [{ metadata: { dtype: '<c8' } }, {}, /holds no plain numbers/],
  [{ metadata: { filters: [{ id: 'bz2' }], compressor: { id: 'lzma' } } }, {}, /needs the codec "numcodecs.bz2"/],
  [{ stored: { '0.0': [1, 2] } }, {}, /the chunk 0.0 is cut or damaged \(it has 2 values in place of 6\)/],
  [{}, { crs: { dimensions: [], shape: [], stored: {}, attributes: { grid_mapping_name: 'geostationary' } } }, /--crs/],
])('refuses an array with %j beside %j', async (rain, others, message) => {
  await expect(pixelsOf(storeWith(rain, others))).rejects.toThrow(message);
});

it('says so when a chunk that is not stored counts as a value', async () => {
  const raster = await openZarr(
    storeWith({ metadata: { chunks: [1, 3], fill_value: null }, stored: { '0.0': [1, 2, 3] } }),
    {},
  );
  await raster.read(0, 0, 0);
  expect(raster.notes).toEqual([]);
  await raster.read(0, 1, 0);
  expect(raster.notes).toEqual([expect.stringContaining('leaves out chunks, which count as 0')]);
});

it('names a description that is cut', async () => {
  const store = storeWith();
  writeFileSync(join(store, 'rain/.zarray'), '{"shape": [2,');
  await expect(openZarr(store, {})).rejects.toThrow(/\.zarray is damaged/);
});

it('asks a server only for the chunk that is read, again after a failure, and takes a missing one as fill', async () => {
  const store = storeWith({ metadata: { chunks: [1, 3] }, stored: { '0.0': [1, 2, 3] } });
  let failures = 1;
  const { url, requests } = await folderServer(dirname(store), (path) =>
    path.endsWith('/0.0') && failures-- > 0 ? 503 : undefined,
  );
  const raster = await openZarr(`${url}store?token=hush-hush`, { variable: 'rain' });
  requests.length = 0;
  expect(await raster.read(0, 0, 0)).toEqual([Float64Array.of(1, 2, 3)]);
  expect(requests.map((request) => request.url)).toEqual(Array(2).fill('/store/rain/0.0?token=hush-hush'));
  expect(await raster.read(0, 1, 0)).toBeUndefined();
});

it('opens a store in a bucket that denies what it lacks, but takes no denied chunk as fill', async () => {
  const { url } = await folderServer(dirname(storeWith({ stored: {} })), (_, exists) => (exists ? undefined : 403));
  const raster = await openZarr(`${url}store?token=hush-hush`, { variable: 'rain' });
  await expect(raster.read(0, 0, 0)).rejects.toThrow(
    `Cannot read ${url}store/rain/0.0?token=***: the server answers 403`,
  );
});

it.each([
  ['days since 2025-05-01 12:00', undefined, [-0.6, 0.49, 0.5], ['2025-04-30', '2025-05-01', '2025-05-02']],
  ['hours since 2025-05-01 00:00 +02:00', 'gregorian', [0, 23, 24], ['2025-05-01', '2025-05-01', '2025-05-02']],
  ['months since 2024-11-01', undefined, [0, 3], ['2024-11-01', '2025-02-01']],
  ['days since 2024-02-28', 'noleap', [1], ['2024-03-01']],
  ['months since 1960-01-01', '360', [13], ['1961-02-01']],
  [undefined, undefined, [2024], ['2024-01-01']],
])('counts %s in the calendar %s', (units, calendar, values, dates) => {
  expect(daysOf(Float64Array.from(values), units, calendar, 'time').map(dateOf)).toEqual(dates);
});

it.each([
  ['days since 2025-02-01', '360_day', 29, /2025-02-30, which our calendar lacks/],
  ['days since 2025-02-01', 'lunar', 0, /the calendar "lunar"/],
  ['months since 2025-02-01', undefined, 0.5, /whose length is not clear/],
  ['days since 2025-02-01', undefined, NaN, /no date .* at step 1/],
  [undefined, undefined, 3, /has no units/],
])('refuses %s in the calendar %s at %d', (units, calendar, value, message) => {
  expect(() => daysOf(Float64Array.of(value), units, calendar, 'time')).toThrow(message);
});

it('finds the grid that 32-bit coordinates were rounded from', () => {
  const steps = fc.constantFrom(0.1, -0.05, 0.25, 1 / 120, -1 / 112, 0.001);
  const property = fc.property(
    steps,
    fc.integer({ min: -80, max: 80 }),
    fc.integer({ min: 50, max: 400 }),
    (step, edge, length) => {
      const values = Float64Array.from({ length }, (_, i) => Math.fround(edge + (i + 0.5) * step));
      const [first, found] = regular(values, 'x');
      expect(first).toBeCloseTo(edge + step / 2, 9);
      expect(found).toBeCloseTo(step, 11);
    },
  );
  fc.assert(property);
});
