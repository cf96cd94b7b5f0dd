import type { Field } from '../fields/field.js';
import { writeReference } from '../fields/metadata.js';
import { extentOf } from '../geo/antimeridian.js';
import { type GeoJsonGeometry, writeGeoJson } from '../geo/geojson.js';
import type { Box, Shape } from '../geo/shape.js';
import type { Collection } from '../store/folder.js';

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
