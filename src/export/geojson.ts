import type { Field } from '../fields/field.js';
import { writeReference } from '../fields/metadata.js';
import { stringifyJson } from '../fields/value.js';
import { extentOf } from '../geo/antimeridian.js';
import { type GeoJsonGeometry, writeGeoJson } from '../geo/geojson.js';
import type { Box, Shape } from '../geo/shape.js';
import type { Collection } from '../store/folder.js';
import { fiboaLayout } from './fiboa.js';
import { type Table, valueIn } from './table.js';

export interface Feature {
  type: 'Feature';
  id: string;
  bbox: Box;
  properties: object;
  geometry: GeoJsonGeometry;
}

export function shapeFeature(id: string, shape: Shape, properties: object): Feature {
  return { type: 'Feature', id, bbox: extentOf(shape), properties, geometry: writeGeoJson(shape) };
}

/** A field with the property names of fiboa 0.3. Where the source states no area or perimeter, ours stand in. */
export function fieldFeature(
  { slug, release }: Collection,
  { id, identifier, shape, area, perimeter, properties }: Field,
): Feature {
  const { license, attribution, providers } = release.info.about;
  return shapeFeature(id, shape, {
    collection: slug,
    'source:id': identifier === id ? undefined : identifier,
    'metrics:area': area ?? undefined,
    'metrics:perimeter': perimeter ?? undefined,
    license: license && writeReference(license),
    provider: providers?.map(writeReference).join(', '),
    attribution,
    ...properties,
  });
}

/** fiboa 0.3 as a FeatureCollection, with a line for each feature. */
export function* geoJsonChunks(table: Table): Generator<string> {
  const { header, columns } = fiboaLayout(table, 'geojson');
  const names = columns.map(({ name }) => name).filter((name) => name !== 'id');
  yield `${stringifyJson({ type: 'FeatureCollection', ...header, bbox: table.extent }).slice(0, -1)},"features":[`;
  let lead = '\n';
  for (const rows of table.batches()) {
    const features = rows.map((row) => {
      const properties = Object.fromEntries(names.map((name) => [name, valueIn(row, name)]));
      return stringifyJson({ type: 'Feature', id: row.values.id, properties, geometry: writeGeoJson(row.shape) });
    });
    yield lead + features.join(',\n');
    lead = ',\n';
  }
  yield '\n]}\n';
}
