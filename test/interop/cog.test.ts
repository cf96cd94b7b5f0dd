import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeGeoJson } from '../../src/geo/geojson.js';
import { exportCollections, type Field } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { DATES, ndviOf, soilOf } from '../support/cube.js';
import { box, feature, featureCollection, polygon, squares, tempFile, tempFolder } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { outside } from '../support/outside.js';
import { ingestContent, ingestFile, output } from '../support/product.js';

const TITLE = `Made-up <b> &amp; "Süd's"`;
const UNIT = 'µg <&> m';
const found: Record<string, any> = {};

beforeAll(async () => {
  const cases: Record<string, [cog: string, fields: string]> = {};
  async function add(name: string, made, options, valuesOf: (field: Field, n: number, legend) => unknown[]) {
    const path = join(tempFolder(), 'raster.tif');
    const { raster } = await exportCollections(made.slugs ?? ['fields'], { data: made.data, output: path, ...options });
    const features = made.fields
      .map((field, n) => ({
        ...feature(field.fid, { values: valuesOf(field, n, raster!.legend) }, writeGeoJson(field.shape)),
      }))
      .sort((a, b) => a.id - b.id);
    cases[name] = [path, tempFile(featureCollection(features))];
  }
  const inLegend = (legend, text: string) =>
    Number(Object.keys(legend).find((value) => legend[value].split(':')[0] === text));

  const real = await ingestFile(outside('data/sources/fi/LandUse.ExistingLandUse.GSAAAgriculturalParcel.gpkg'), {
    mapping: 'fi',
    collection: 'fields',
  });
  await add('real crops', real, { resolution: 10, crs: 'EPSG:3067' }, ({ properties }, _, legend) => [
    inLegend(legend, String(properties['crop:code'])),
  ]);

  const many = await ingestContent(squares(5000), { collection: 'fields' });
  const rows = many.fields.flatMap(({ id }, n) => DATES.map((date, step) => [id, ndviOf(n, step), date]));
  await observeRows(many.data, 'fields', 'ndvi', rows, { unit: UNIT });
  await add('series', many, { resolution: 22.5, observed: 'ndvi' }, (_, n) => DATES.map((_, step) => ndviOf(n, step)));
  await add('one date', many, { resolution: 100, observed: 'ndvi', time: '2025-05', crs: '3035' }, (_, n) => [
    ndviOf(n, 1),
  ]);

  const parts = [[box(179.99, -16.02, 180, -16)], [box(-180, -16.02, -179.99, -16)]];
  const odd = await ingestContent(
    featureCollection(
      [
        feature(
          'hole',
          { 'crop:code': 'taro', 'crop:name': 'Taro & <yam>' },
          polygon(box(179.9, -16.03, 179.93, -16), box(179.91, -16.02, 179.92, -16.01)),
        ),
        feature('over', {}, polygon(box(179.925, -16.04, 179.94, -16.02))),
        feature('across', { 'crop:code': 'kava' }, { type: 'MultiPolygon', coordinates: parts }),
      ],
      { title: TITLE, license: 'CC0-1.0' },
    ),
    { collection: 'fields' },
  );
  await add('odd shapes', odd, { resolution: 10 }, ({ id }) => [{ across: 1, hole: 2, over: 255 }[id]]);
  await observeRows(
    odd.data,
    'fields',
    'soil',
    odd.fields.map(({ id }, n) => [id, soilOf(n)]),
    { classes: true },
  );
  await add('texts', odd, { resolution: 50, observed: 'soil' }, (_, n, legend) => [inLegend(legend, soilOf(n)!)]);

  const script = packageFile('test/python/cog.py');
  const results = JSON.parse(await output('/usr/bin/python3', [script, JSON.stringify(Object.values(cases))]));
  for (const [i, name] of Object.keys(cases).entries()) found[name] = results[i];
});

describe('GDAL', () => {
  it.each(['real crops', 'series', 'one date', 'odd shapes', 'texts'])(
    'accepts the COG of %s, and burns the same pixels',
    (name) => {
      expect(found[name]).toMatchObject({ complaints: [], layout: 'COG', wrong: 0 });
      expect(found[name].filled).toBeGreaterThan(1000);
    },
  );

  it('finds a grid on multiples of the resolution, in the UTM zone or the CRS that was given', () => {
    const [x, width, , y, , height] = found.series.transform;
    expect([x % 22.5, y % 22.5, width, height]).toEqual([0, 0, 22.5, -22.5]);
    expect(['series', 'one date', 'odd shapes'].map((name) => found[name].epsg)).toEqual(['32631', '3035', '32760']);
  });

  it('finds the dates, the unit, the legend and the terms of use', () => {
    expect(found.series).toMatchObject({ bands: DATES, unit: UNIT, type: 'Float32', overviews: 2 });
    expect(found['one date'].bands).toEqual(['2025-05-01']);
    expect(found['odd shapes'].metadata).toMatchObject({
      TITLE,
      LICENSE: 'CC0-1.0',
      CLASS_1: 'kava',
      CLASS_2: 'taro: Taro & <yam>',
      CLASS_255: 'A field without a crop',
    });
  });
});
