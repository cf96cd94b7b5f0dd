import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DataFolder, observe, removeDate } from '../../src/index.js';
import { box, feature, featureCollection, polygon, tempFile, tempFolder } from '../support/files.js';
import { ingestContent } from '../support/product.js';
import { ALL, observed, rangeServer, tiffFile } from '../support/rasters.js';
import { copyOf } from '../support/series-values.js';
import { type TiffOptions, tiffBytes } from '../support/tiff.js';

/** A box by the columns and rows of a grid of 10 m in UTM. */
const cells = (left: number, top: number, right: number, bottom: number) =>
  box(400_000 + 10 * left, 5_700_000 - 10 * bottom, 400_000 + 10 * right, 5_700_000 - 10 * top);
const at = (left: number, top: number, size = 10): TiffOptions['place'] => [
  400_000 + 10 * left,
  5_700_000 - 10 * top,
  size,
];
const GRID: TiffOptions = { width: 10, height: 10, epsg: 32632, place: at(0, 0), value: (x, y) => x + 10 * y };
const file = (options: Partial<TiffOptions> = {}, name?: string) => tiffFile({ ...GRID, ...options }, name);
const item = (name: string, text: string, role = '') =>
  `<Item name="${name}" sample="0"${role && ` role="${role}"`}>${text}</Item>`;
const near = (value: number, digits = 7) => expect.closeTo(value, digits);

async function dataOf(shapes: Record<string, unknown>, crs?: string) {
  const features = Object.entries(shapes).map(([id, shape]) => feature(id, {}, shape));
  return (await ingestContent(featureCollection(features), { collection: 'fields', crs })).data;
}

const data = await dataOf(
  {
    aligned: polygon(cells(1, 1, 3, 2)),
    tiny: polygon(cells(4.2, 4.2, 4.4, 4.7)),
    ring: polygon(cells(5, 5, 8, 8), cells(6, 6, 7, 7)),
    edge: polygon(cells(9, 0, 11, 1)),
    far: polygon(cells(50, 50, 51, 51)),
    point: { type: 'Point', coordinates: [400_005, 5_699_995] },
  },
  'EPSG:32632',
);
const datesOf = (readings: any[]) => readings.map(({ date, mean }) => [date, Math.round(mean)]);

describe('a raster', () => {
  it('gives each field the statistics of the shares of pixels that it covers', async () => {
    const { fields, notes, info } = await observed(
      data,
      [file({ value: (x, y) => (x === 6 && y === 6 ? 999 : x + 10 * y) })],
      { stat: ALL },
    );
    expect(fields).toEqual({
      aligned: [{ coverage: 1, mean: 11.5, min: 11, max: 12, stdev: 0.5, sum: 23 }],
      tiny: [{ coverage: 1, mean: 44, min: 44, max: 44, stdev: 0, sum: near(4.4) }],
      ring: [{ coverage: 1, mean: 66, min: 55, max: 77, stdev: near(Math.sqrt(606 / 8)), sum: 528 }],
      edge: [{ coverage: 0.5, mean: 9, min: 9, max: 9, stdev: 0, sum: 9 }],
    });
    expect(notes).toMatch(/Points and lines cover no pixel/);
    expect(info).toMatchObject({
      dated: false,
      sources: [{ name: 'values.tif', sha256: expect.stringMatching(/^\w{64}$/) }],
    });
  });

  it('gives no value where it has no data, and keeps a zero', async () => {
    const value = (x: number, y: number) => (y === 4 ? -1 : x === 1 ? Infinity : 0);
    const { fields, notes } = await observed(data, [file({ nodata: '-1', value })]);
    expect([fields.aligned, fields.tiny]).toEqual([[{ coverage: 0.5, mean: 0 }], undefined]);
    expect(notes).toMatch(/Infinite values count as no data/);
  });

  it('points out a value that looks like a mark for no data', async () => {
    expect((await observed(data, [file({ value: (x) => (x === 1 ? -9999 : 1) })])).notes).toMatch(/--null=-9999/);
  });

  it('gives the class that covers most, and of two that tie the higher', async () => {
    const { fields, info } = await observed(data, [file({ value: (x) => (x === 1 || x === 5 ? 9 : 2) })], {
      classes: true,
    });
    expect([info.type, fields.aligned![0]!.majority, fields.ring![0]!.majority]).toEqual(['integer', 9, 2]);
    await expect(observed(data, [file({ value: () => 0.25 })], { classes: true })).rejects.toThrow(
      /has the value 0.25/,
    );
  });

  it('with longitudes from 0 to 360 reaches fields in the west, on Greenwich and on the antimeridian', async () => {
    const world = await dataOf({
      west: polygon(box(-100.5, 10.2, -100.2, 10.4)),
      greenwich: polygon(box(-0.25, 50.2, 0.75, 50.4)),
      fiji: polygon(box(179.5, -16.4, -179.5, -16.2)),
    });
    const { fields } = await observed(world, [
      tiffFile({ width: 360, height: 180, place: [0, 90, 1], value: (x) => x }),
    ]);
    expect(fields).toEqual({
      west: [{ coverage: 1, mean: 259 }],
      greenwich: [{ coverage: 1, mean: near(359 / 4) }],
      fiji: [{ coverage: 1, mean: near(179.5) }],
    });
  });

  it.each<[string, () => string[], RegExp, object?]>([
    ['has no CRS', () => [file({ epsg: null })], /values\.tif does not say what CRS.*--crs/],
    ['has no georeference', () => [file({ place: null })], /has no georeference/],
    ['misses the fields', () => [file({ epsg: 32633 })], /lies at longitude 13\.5.*The fields lie at longitude 7\.5/],
    ['lacks the band', () => [file()], /has no band 2\. It has only one band/, { band: 2 }],
    ['comes with a table', () => [file(), tempFile('id,v\n', 'a.csv')], /is a raster, and .*a\.csv is not/],
    ['is netCDF by its content', () => [tempFile('CDF\x01', 'rain')], /netCDF.*gdal_translate/],
    ['is a VRT', () => [tempFile('<VRTDataset/>', 'a.vrt')], /VRT.*gdal_translate/],
    ['is packed', () => [tempFile('', 'rain.tif.gz')], /Unpack it/],
    ['is a web page', () => [tempFile('<html>', 'a.tif')], /a\.tif is a web page/],
    ['has a date, and another has none', () => [file({}, '20250501.tif'), file()], /none is found for .*values\.tif/],
    ['has nearly the area of another', () => [file(), file({ place: at(0.5, 0) })], /same area and have no dates/],
    [
      'is another band of the same scene',
      () => ['B04', 'B08'].map((band) => file({}, `T32ULC_20250501T1036_${band}_10m.tif`)),
      /by their names hold different things/,
    ],
    [
      'is another quantity of the same day',
      () => ['tmin', 'tmax'].map((what) => file({}, `${what}_2025-05-01.tif`)),
      /different things/,
    ],
    ['has a date that may be swapped', () => [file({}, 'ndvi_05-06-2025.tif')], /may mean 2025-06-05 or 2025-05-06/],
    ['has no CRS, and is in degrees', () => [file({ epsg: null, place: [5, 52, 1] })], /--crs EPSG:4326/],
    ['is to be scaled by nothing', () => [file()], /scale is not 0/, { scale: 0 }],
    ['has the area of another, and no date', () => [file(), file()], /cover the same area and have no dates/],
  ])('is refused if it %s', async (_, sources, message, options) => {
    await expect(observed(data, sources(), options)).rejects.toThrow(message);
  });

  it.each([2, 3, 6])('with %i bands has no data where the last is an alpha of 0', async (bands) => {
    const value = (x: number, _: number, band: number) => (x === 1 ? 0 : band === bands - 1 ? 255 : 8);
    const tags = { 338: [...Array(bands - 2).fill(0), 2] };
    const { fields, notes } = await observed(data, [file({ bands, value, tags })]);
    expect(fields.aligned).toEqual([{ coverage: 0.5, mean: 8 }]);
    expect(notes).toContain(`marks band ${bands} as alpha`);
  });

  it("takes the user's scale and offset in place of its own", async () => {
    const scaled = file({ items: item('SCALE', '100', 'scale') + item('OFFSET', '7', 'offset') });
    expect((await observed(data, [scaled], { scale: 0.5 })).fields.tiny).toMatchObject([{ mean: 29 }]);
    expect((await observed(data, [scaled], { scale: 0.5, offset: -2 })).fields.tiny).toMatchObject([{ mean: 20 }]);
  });

  it('is pointed out if it lacks the scale that the rest of its series has', async () => {
    const [index, stored] = [file({ value: () => 0.5 }, '20250501.tif'), file({ value: () => 5000 }, '20250601.tif')];
    expect((await observed(data, [index, stored])).notes).toContain(
      '2025-06-01 reach 5000. The values of 2025-05-01 reach 0.5',
    );
    const options = { data: copyOf(data), name: 'ndvi' };
    expect((await observe('fields', [stored], { ...options, name: 'evi' })).notes.join()).toContain('index ends at 1');
    await observe('fields', [index], options);
    expect((await observe('fields', [stored], { ...options, scale: 1e-4 })).notes.join()).not.toContain('WARNING');
    expect((await observe('fields', [stored], options)).notes.join()).toContain('The earlier values reach 0.5');
  });

  it('is known by its content, and takes the CRS that the user names', async () => {
    const { fields } = await observed(data, [file({ epsg: 32633 }, 'download.csv')], { crs: 'EPSG:32632' });
    expect(fields.tiny![0]!.mean).toBe(44);
  });

  it('is left when the signal says so', async () => {
    const stop = new AbortController();
    const onProgress = ({ label }: { label: string }) => label === 'measuring' && stop.abort(new Error('enough'));
    await expect(observe('fields', [file()], { data, name: 'a', signal: stop.signal, onProgress })).rejects.toThrow(
      'enough',
    );
  });
});

describe('a mosaic', () => {
  it('gives what the whole raster does, however its files overlap and whatever they lack', async () => {
    const whole = await observed(data, [file()], { stat: ALL });
    const part = fc.record({
      left: fc.nat(6),
      top: fc.nat(6),
      width: fc.integer({ min: 1, max: 4 }),
      height: fc.integer({ min: 1, max: 4 }),
      gaps: fc.nat(2 ** 16),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(part, { minLength: 1, maxLength: 4 }), async (parts) => {
        const files = parts.map(({ left, top, width, height, gaps }) =>
          file({
            width,
            height,
            place: at(left, top),
            value: (x, y) => ((gaps >> (x + 4 * y)) & 1 ? NaN : GRID.value(left + x, top + y, 0)),
          }),
        );
        const { fields } = await observed(data, [...files, file()], { stat: ALL, time: '2025-05-01' });
        for (const [id, [reading]] of Object.entries(whole.fields))
          for (const [name, value] of Object.entries(reading!))
            expect(fields[id]![0]![name]).toEqual(name === 'coverage' ? value : near(value));
      }),
      { numRuns: 15 },
    );
  });

  it('names a file that no field needed, and keeps it out of the sources', async () => {
    const { notes, info } = await observed(data, [file(), file({ width: 4, height: 4 }, 'part.tif')]);
    expect(notes).toMatch(/the files before had data for all their fields: .*part\.tif/);
    expect(info.sources).toHaveLength(1);
  });

  it('fills a gap that is several rows of a whole tile', async () => {
    const own = await dataOf({ big: polygon(cells(0.5, 0.5, 47.5, 47.5)) }, 'EPSG:32632');
    const size = { width: 48, height: 48, tile: 16 };
    const files = [
      file({ ...size, value: (_, y) => (y >= 20 && y < 30 ? NaN : 1) }),
      file({ ...size, value: () => 3 }),
    ];
    const { fields } = await observed(own, files, { time: '2025', stat: ['sum'] });
    expect(fields.big).toMatchObject([{ coverage: 1, sum: near(47 * 37 + 47 * 10 * 3, 5) }]);
  });

  it('fills the gaps of the first file from one with another CRS and other pixels, by area', async () => {
    const first = file({ value: (x) => (x === 5 ? NaN : 1) });
    const second = tiffFile({ width: 300, height: 300, place: [7.55, 51.45, 0.00007], value: () => 9 });
    const { fields, notes } = await observed(data, [first, second, file({ place: at(900, 0) }, 'beside.tif')], {
      stat: ['mean', 'min', 'max'],
    });
    expect(fields.aligned).toEqual([{ coverage: 1, mean: 1, min: 1, max: 1 }]);
    expect(fields.ring).toEqual([{ coverage: 1, mean: near((3 * 9 + 5) / 8, 4), min: 1, max: 9 }]);
    expect(fields.edge).toEqual([{ coverage: 1, mean: near(5, 4), min: 1, max: 9 }]);
    expect(notes).toMatch(/no field in their area: .*beside\.tif/);
  });
});

describe('a time series', () => {
  const described = (...names: string[]) => ({
    bands: names.length,
    value: (_x: number, _y: number, band: number) => band,
    items: names.map((name, i) => `<Item name="DESCRIPTION" sample="${i}" role="description">${name}</Item>`).join(''),
  });

  it("comes from a folder of files with dates in their names or GDAL's metadata", async () => {
    const folder = tempFolder();
    const items =
      '<Item name="TIFFTAG_DATETIME">2026-01-01</Item><Item name="ACQUISITIONDATETIME">2025-06-02 10:30:00</Item>';
    writeFileSync(join(folder, 'b.tif'), tiffBytes({ ...GRID, items, value: () => 2 }));
    writeFileSync(join(folder, 'a_20250501.TIF'), tiffBytes({ ...GRID, value: () => 1 }));
    writeFileSync(join(folder, 'README.txt'), 'Made up.');
    const { fields, notes } = await observed(data, [folder]);
    expect(datesOf(fields.tiny!)).toEqual([
      ['2025-05-01', 1],
      ['2025-06-02', 2],
    ]);
    expect(notes).toMatch(/is of 2025-05-01 by its name, .*is of 2025-06-02 by its metadata/);
  });

  it('comes from bands that are named by dates, of which --time or --band picks one', async () => {
    const stack = [file(described('2025-06-01', 'ndvi_20250501'), 'stack-2020-01-01.tif')];
    expect(datesOf((await observed(data, stack)).fields.tiny!)).toEqual([
      ['2025-05-01', 1],
      ['2025-06-01', 0],
    ]);
    for (const options of [{ time: '2025-05-01' }, { band: 2 }])
      expect(datesOf((await observed(data, stack, options)).fields.tiny!)).toEqual([['2025-05-01', 1]]);
    await expect(observed(data, stack, { time: '2025-05-03' })).rejects.toThrow(/the nearest is 2025-05-01/);
  });

  it('comes from the time axis that GDAL keeps of a netCDF file', async () => {
    const steps = [0, 31].map((day, i) => `<Item name="NETCDF_DIM_time" sample="${i}">${day}</Item>`).join('');
    const stack = file({ ...described('', ''), items: `<Item name="time#units">days since 2025-05-01</Item>${steps}` });
    expect(datesOf((await observed(data, [stack])).fields.tiny!)).toEqual([
      ['2025-05-01', 0],
      ['2025-06-01', 1],
    ]);
  });

  it('comes from the bands that have a word, or that differ only in a year', async () => {
    const stack = [file(described('20250501_NDVI', '20250501_EVI', '20250601_NDVI', '20250601_EVI'))];
    expect(datesOf((await observed(data, stack, { band: 'evi' })).fields.tiny!)).toEqual([
      ['2025-05-01', 1],
      ['2025-06-01', 3],
    ]);
    const years = [file(described('classification_2020', 'classification_2021'))];
    expect(datesOf((await observed(data, years, { time: '2021' })).fields.tiny!)).toEqual([['2021-01-01', 1]]);
    expect((await observed(data, [file(described('red edge', 'Red'))], { band: 'red' })).fields.tiny).toMatchObject([
      { mean: 1 },
    ]);
    await expect(observed(data, stack, { band: 'NDWI' })).rejects.toThrow(/has no band "NDWI"/);
  });

  it('comes from the bands that are called like it, and from no wavelengths', async () => {
    const stack = file(
      described('20250501_made-up_std', '20250501_made-up', '20250601_made-up_std', '20250601_made-up'),
    );
    expect(datesOf((await observed(data, [stack])).fields.tiny!)).toEqual([
      ['2025-05-01', 1],
      ['2025-06-01', 3],
    ]);
    const spectra = file(described('2000 nm', '2010 nm'), '2025-05-15.tif');
    expect(datesOf((await observed(data, [spectra])).fields.tiny!)).toEqual([['2025-05-15', 0]]);
  });

  it('is none if the user says so', async () => {
    const tiles = [file({ width: 3 }, 'dtm_2010_05.tif'), file({ place: at(3, 0) }, 'dtm_2010_06.tif')];
    const { info, notes } = await observed(data, tiles, { time: 'none' });
    expect(info).toMatchObject({ dated: false, readings: 4 });
    expect(notes).not.toContain('2010');
  });

  it('takes two tiles of one day and area without a warning', async () => {
    const tiles = ['S2A_T31UES_20250501T1036_B04.tif', 'S2B_T31UFS_20250501T1040_B04.tif'].map((name) =>
      file({}, name),
    );
    expect((await observed(data, tiles)).notes).not.toContain('WARNING');
  });

  it('of files that hold different things is pointed out', async () => {
    const files = [file(described('NDVI'), '20250501.tif'), file(described('EVI'), '20250601.tif')];
    expect((await observed(data, files)).notes).toMatch(/WARNING: .* holds "NDVI", and .* "EVI"/);
    expect((await observed(data, [file(described('20250501_NDVI', '20250601_EVI'))])).notes).toMatch(
      /WARNING: .*"ndvi".*"evi"/,
    );
    expect((await observed(data, [file(described('May 2025', 'June 2025'))])).notes).not.toContain('WARNING');
  });

  it('is refused with two steps on one day', async () => {
    const stack = file(described('20250501_B4', '20250501_B8', '20250601_B4'));
    await expect(observed(data, [stack])).rejects.toThrow(/several steps on 2025-05-01/);
  });

  it('is not made of other bands, of which the first is read', async () => {
    const { fields, notes } = await observed(data, [file(described('red', 'nir'))]);
    expect(fields.tiny).toEqual([{ coverage: 1, mean: 0 }]);
    expect(notes).toMatch(/has the bands 1 "red", 2 "nir"\. Band 1 was read/);
  });
});

describe('a GeoTIFF at a URL', () => {
  const bytes = tiffBytes({ ...GRID, width: 1024, height: 1024, tile: 64 });

  it('is read only where the fields are, after a failure too, and named without its secret', async () => {
    const server = await rangeServer(bytes, { failures: 1 });
    const { fields, info, notes } = await observed(data, [`${server.url}ndvi_20250501.tif?token=sesame`]);
    expect(fields.tiny).toEqual([{ date: '2025-05-01', coverage: 1, mean: 44 }]);
    expect(server.bytes).toBeLessThan(bytes.length / 50);
    expect(JSON.stringify([info, notes])).not.toContain('sesame');
  });

  it('is downloaded if the server knows no ranges, and known by its content', async () => {
    const server = await rangeServer(bytes, { ranges: false });
    const { fields, notes } = await observed(data, [`${server.url}download`]);
    expect(fields.tiny![0]!.mean).toBe(44);
    expect(notes).toMatch(/does not send ranges/);
  });

  it('is refused if it is cut far from the fields, or changes meanwhile', async () => {
    const server = await rangeServer(bytes.subarray(0, -1));
    await expect(observed(data, [`${server.url}a.tif`])).rejects.toThrow(/cut short/);
    server.content = bytes;
    const onProgress = ({ label }: { label: string }) =>
      label === 'measuring' && Object.assign(server, { content: Buffer.concat([bytes, bytes]) });
    await expect(observed(data, [`${server.url}a.tif`], { onProgress })).rejects.toThrow(/changed while it was read/);
  });
});

it('worker threads give each field of a large job its value on each day', async () => {
  const count = 2500;
  const many = await dataOf(
    Object.fromEntries(
      Array.from({ length: count }, (_, n) => [
        `f${n}`,
        polygon(cells(n % 50, Math.floor(n / 50), (n % 50) + 1, Math.floor(n / 50) + 1)),
      ]),
    ),
    'EPSG:32632',
  );
  const days = Array.from({ length: 130 }, (_, day) => new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10));
  const files = days.map((date, day) =>
    file({ width: 50, height: 50, value: (x, y) => x + 50 * y + day / 256 }, `${date}.tif`),
  );
  const { fields } = await observed(many, files);
  const wrong = Object.entries(fields).filter(
    ([id, all]) => all.length !== days.length || all.some(({ mean }, day) => mean !== Number(id.slice(1)) + day / 256),
  );
  expect([Object.keys(fields).length, wrong]).toEqual([count, []]);
});

it('a series takes no values in another unit, unless the user says that it is the same', async () => {
  const own = copyOf(data);
  const add = (day: number, stated: string, unit?: string) => {
    const items = `<Item name="UNITTYPE" sample="0" role="unittype">${stated}</Item>`;
    return observe('fields', [file({ items })], { data: own, name: 'rain', time: `2025-05-0${day}`, unit });
  };
  await add(1, 'kg m-2', 'mm');
  expect((await add(2, 'kg m-2')).series.unit).toBe('mm');
  await expect(add(3, 'm')).rejects.toThrow('The series rain is in "mm", and these values in "m"');
  expect((await add(3, 'l/m2', 'l/m²')).notes.join()).toContain('It was "mm", and no value has been converted');
});

it.each([
  [
    {},
    'a_2025-05-01.tif',
    { time: '2025-06-01' },
    'is of 2025-05-01 by its name, but the values have the date of --time, 2025-06-01',
  ],
  [{}, 'a_15.05.2025.tif', {}, 'is of 2025-05-15 by its name'],
  [{ value: () => -9999 }, 'a.tif', { scale: 1e-4 }, '--null=-9999'],
  [{ value: () => 0.8 }, 'a.tif', { scale: 1e-4 }, 'observe it again without --scale'],
  [{ tags: { 262: [3] } }, 'a.tif', {}, 'observe it with --classes'],
  [
    { place: at(-500, -500, 1000) },
    'a.tif',
    { crs: '+proj=utm +zone=32 +ellps=bessel' },
    'WARNING: no shift from the datum',
  ],
  [{}, 'cover_2020.tif', {}, 'If 2020 in the name is its year'],
  [
    { items: item('UNITTYPE', 'm', 'unittype') },
    'a.tif',
    { unit: 'mm' },
    'The source is in "m". Its values now count as "mm"',
  ],
  [{ items: item('scale_factor', '0.0001') }, 'a.tif', {}, 'a scale_factor of 0.0001 that is not'],
  [{ items: item('_FillValue', '-3000') }, 'a.tif', {}, 'add --null=-3000'],
  [{ type: Uint16Array, value: (x) => (x < 4 ? 0 : 900) }, 'a.tif', {}, 'observe again with --null=0'],
])('what may mislead in %j as %s with %j is pointed out', async (tiff: object, name, options, note) => {
  expect((await observed(data, [file(tiff, name)], options)).notes).toContain(note);
});

it("a series has its last source's title until the user gives one, and never a date", async () => {
  const own = copyOf(data);
  const titleAfter = async (stated: string, title?: string) => {
    const source = file({ items: item('DESCRIPTION', stated, 'description') });
    return (await observe('fields', [source], { data: own, name: 'ndvi', time: '2025-05-01', title })).series.title;
  };
  const titles = [
    await titleAfter('2025-05-01'),
    await titleAfter('B4'),
    await titleAfter('NDVI'),
    await titleAfter('B4', 'Mine'),
    await titleAfter('B8'),
  ];
  expect(titles).toEqual([undefined, 'B4', 'NDVI', 'Mine', 'Mine']);
});

it("one year's map does not take the place of another's in a series without dates", async () => {
  const options = { data: copyOf(data), name: 'cover', classes: true };
  await observe('fields', [file({}, 'cover_2020.tif')], options);
  await expect(observe('fields', [file({}, 'cover_2021.tif')], options)).rejects.toThrow(
    'the values of 2021 would take the place of those of 2020',
  );
  expect((await observe('fields', [file({}, 'cover_2020_v2.tif')], options)).replaced).toBe(4);
});

it('a source goes with its only date', async () => {
  const options = { data: copyOf(data), name: 'ndvi' };
  const twice = file({}, 'twice.tif');
  await observe('fields', [file({}, '20250501.tif'), file({}, '20250601.tif')], options);
  await observe('fields', [tempFile('id,v\nfar,1', '2025-05-01.csv')], { ...options, name: 'rain' });
  for (const time of ['2025-07', '2025-08']) await observe('fields', [twice], { ...options, time });
  await observe('fields', [tempFile('id,v\nfar,2', '2025-06-01.csv')], { ...options, name: 'rain' });
  for (const [name, time] of [
    ['ndvi', '2025-05'],
    ['ndvi', '2025-08'],
    ['rain', '2025-05'],
  ])
    await removeDate(options.data, 'fields', name!, time!);
  const folder = new DataFolder(options.data);
  const sources = [...folder.collections.get('fields')!.series.values()].map(({ info }) =>
    info.sources.map(({ name }) => name),
  );
  folder.close();
  expect(sources).toEqual([['20250601.tif', 'twice.tif'], ['2025-06-01.csv']]);
});
