import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { tempFolder } from '../support/files.js';
import { outsideFiles, python } from '../support/outside.js';
import { demoData, get, getJson, output, startServer, stored } from '../support/product.js';

let url: string;
let fields: ReturnType<typeof stored>[string]['fields'];

beforeAll(async () => {
  const data = await demoData();
  fields = stored(data)['demo-valley']!.fields;
  ({ url } = await startServer(data, { limits: { workers: 1 } }));
});

async function readByGdal(...options: string[]) {
  const file = join(tempFolder(), 'out.geojson');
  await output('ogr2ogr', [...options, file, `OAPIF:${url}features`, 'demo-valley']);
  return JSON.parse(readFileSync(file, 'utf8')).features;
}

it("GDAL's OAPIF driver reads every field, and filters them", async () => {
  const read = await readByGdal();
  const rings = (list) =>
    Object.fromEntries(list.map(({ properties, geometry }) => [properties.uri, geometry.coordinates[0].flat()]));
  expect(rings(read)).toEqual(
    Object.fromEntries(fields.map(({ id, shape }) => [`${url}id/field/demo-valley/${id}`, shape.parts[0]![0]])),
  );
  const wheat = fields.filter(({ properties }) => properties['crop:code'] === '110' && properties.organic);
  expect(await readByGdal('-where', `"crop:code" = '110' AND organic = 1`)).toHaveLength(wheat.length);
  expect(wheat.length).toBeGreaterThan(0);
});

it('a bbox gives the fields that GDAL finds in it', async () => {
  const box = ['11.56', '52.03', '11.58', '52.04'];
  const file = join(tempFolder(), 'all.geojson');
  await output('ogr2ogr', [file, `OAPIF:${url}features`, 'demo-valley']);
  const clipped = JSON.parse(await output('ogr2ogr', ['-f', 'GeoJSON', '-spat', ...box, '/vsistdout/', file]));
  const { features } = await getJson(`${url}features/collections/demo-valley/items?bbox=${box}&limit=1000`);
  const uris = (list) => list.map(({ properties }) => properties.uri).sort();
  expect(uris(features)).toEqual(uris(clipped.features));
  expect(features.length).toBeGreaterThan(20);
});

it('OWSLib reads every field', async () => {
  const { collections, paths, found } = await python('features', `${url}features`, 'demo-valley');
  expect(collections).toEqual(['demo-plain', 'demo-valley']);
  expect(paths).toContain('/collections/demo-valley/items');
  expect(found).toEqual(Object.fromEntries(fields.map(({ id }) => [id, `${url}id/field/demo-valley/${id}`])));
});

it("the answers match OGC's schemas", async () => {
  const ajv = new Ajv({ strict: false, validateFormats: false });
  for (const [name, path] of outsideFiles('standards/ogcapi-features-1.0.1/schemas', /yaml$/)) {
    // Ajv takes OpenAPI's "nullable" only beside a type.
    ajv.addSchema(
      parse(readFileSync(path, 'utf8'), (_, value) =>
        value?.nullable && !value.type ? { ...value, nullable: undefined } : value,
      ),
      name,
    );
  }
  for (const [path, schema] of [
    ['', 'landingPage'],
    ['/conformance', 'confClasses'],
    ['/collections', 'collections'],
    ['/collections/demo-plain', 'collection'],
    ['/collections/demo-plain/items?limit=3', 'featureCollectionGeoJSON'],
    ['/collections/demo-plain/items/7', 'featureGeoJSON'],
    ['/collections/demo-plain/items?colour=red', 'exception'],
  ]) {
    const body = await (await get(`${url}features${path}`)).json();
    expect(ajv.validate(`${schema}.yaml`, body), `${path}: ${ajv.errorsText()}`).toBe(true);
    expect(ajv.validate(`${schema}.yaml`, [])).toBe(false);
  }
});
