import { expect, it } from 'vitest';
import { objection } from '../scripts/layers.js';

it.each([
  ['geo/crs.ts', '../store/release.js'],
  ['read/raster/zarr/zarr.ts', '../../../observe/options.js'],
  ['rdf/iris.ts', './site/site.js'],
  ['rdf/lift/rules.ts', '../describe/collection.js'],
  ['pages/field.ts', '../export/csv.js'],
  ['pages/field.ts', 'express'],
  ['store/release.ts', '../index.js'],
  ['errors.ts', './geo/shape.js'],
  ['browser/map.ts', 'node:fs'],
  ['browser/map.ts', '../errors.js'],
  ['unlisted/file.ts', './other.js'],
])('%s may not import %s', (file, specifier) => {
  expect(objection(file, specifier)).toMatch(/layers\.js/);
});

it.each([
  ['store/release.ts', '../geo/shape.js'],
  ['rdf/iris.ts', './terms.js'],
  ['pages/dap.ts', '../export/cube/cube.js'],
  ['geo/crs.ts', '../errors.js'],
  ['http/app.ts', 'express'],
  ['browser/map.ts', 'maplibre-gl'],
])('%s may import %s', (file, specifier) => {
  expect(objection(file, specifier)).toBeUndefined();
});
