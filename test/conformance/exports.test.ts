import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { writeGeoJson } from '../../src/geo/geojson.js';
import { ingest } from '../../src/index.js';
import { variedData } from '../support/exports.js';
import { outside, python } from '../support/outside.js';
import { exported, output, stored } from '../support/product.js';

let data: string;

beforeAll(async () => {
  data = await variedData();
  await ingest([outside('data/sources/ec_lv')], { data, mapping: 'ec_lv' });
});

it("fiboa's own validator accepts single and merged exports", async () => {
  const files: string[] = [];
  for (const slugs of [['a'], ['b'], ['ec_lv'], ['b', 'ec_lv'], ['a', 'b', 'ec_lv']])
    for (const name of ['out.parquet', 'out.json'])
      files.push(await exported(data, slugs, name, { format: name.endsWith('json') ? 'geojson' : undefined }));
  const broken = await exported(data, ['b'], 'broken.json', { format: 'geojson' });
  writeFileSync(broken, readFileSync(broken, 'utf8').replace('"DETHLIAL', '"'));
  expect(await python('fiboa_validate', outside('.'), ...files, broken)).toEqual({
    ...Object.fromEntries(files.map((file) => [file, []])),
    [broken]: expect.arrayContaining([expect.stringContaining('short')]),
  });
});

it("a GeoPackage passes GDAL's validator, and its index follows an edit", async () => {
  const file = await exported(data, ['a', 'b'], 'out.gpkg');
  expect(await output('/usr/bin/python3', ['-m', 'osgeo_utils.samples.validate_gpkg', '-k', file])).toBe('');
  const sql = (text: string) => output('ogrinfo', ['-q', file, '-sql', text]);
  await sql('UPDATE fields SET fid = 9999 WHERE fid = 1');
  await sql('UPDATE fields SET geom = (SELECT geom FROM fields WHERE fid = 9999) WHERE fid = 2');
  const twins =
    'SELECT group_concat(id) FROM (SELECT id FROM rtree_fields_geom WHERE (minx, miny) = (SELECT minx, miny FROM rtree_fields_geom WHERE id = 2) AND id IN (1, 2, 9999) ORDER BY id)';
  expect(await sql(twins)).toContain('= 2,9999');
});

it.each(['gpkg', 'fgb', 'geojson', 'csv'])(
  'GDAL reads every shape and value of a .%s, and finds a window in it',
  async (extension) => {
    const file = await exported(data, ['a', 'b'], `out.${extension}`);
    const read = async (...options: string[]) => {
      const text = await output('ogr2ogr', [
        '-f',
        'GeoJSON',
        '-lco',
        'SIGNIFICANT_FIGURES=15',
        ...options,
        '/vsistdout/',
        file,
      ]);
      expect(options.length > 0 || text.includes('9007199254740993')).toBe(true);
      return JSON.parse(text).features;
    };
    const shapes = (pairs: unknown[][]) =>
      pairs
        .map((pair) =>
          JSON.stringify(pair, (_, value) => (typeof value === 'number' ? Number(value.toFixed(9)) : value)),
        )
        .sort();
    const fields = ['a', 'b'].flatMap((slug) => stored(data)[slug]!.fields);
    const features = await read();
    expect(shapes(features.map(({ id, properties, geometry }) => [properties.id ?? id, geometry]))).toEqual(
      shapes(fields.map(({ id, shape }) => [id, writeGeoJson(shape)])),
    );
    expect(features.filter(({ properties }) => properties['crop:code'] === '01')).toHaveLength(200);
    expect(
      (await read('-spat', '5.0205', '52.0025', '5.0225', '52.0045'))
        .map(({ id, properties }) => properties.id ?? id)
        .sort(),
    ).toEqual(['110', '111', '210', '211']);
  },
);

it.each([
  ['ec_lv', 100],
  ['a', 4],
])("GeoPandas reads %s, and its H3 cells are those of Python's h3", async (slug, polygons) => {
  const files = [await exported(data, [slug], 'out.parquet'), await exported(data, [slug], 'h3', { format: 'h3' })];
  expect(await python('exports', ...files)).toEqual({ polygons, crs: 'OGC:CRS84', differing: [], parents: true });
});
