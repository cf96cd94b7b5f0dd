import { geoJSONToTile } from '@maplibre/geojson-vt';
import { fromGeojsonVt } from '@maplibre/vt-pbf';
import { cropOf, type Field } from '../fields/field.js';
import { writeGeoJson } from '../geo/geojson.js';
import { MAX_ZOOM, type Tile, tileBox } from '../geo/mercator.js';
import { anchorOf, boxOf, ringsOf } from '../geo/shape.js';
import type { Release } from '../store/release.js';

/** Only fields that are heaped on one spot come near this. */
const MAX_FIELDS = 20_000;
const [EXTENT, BUFFER] = [4096, 64];

/** A Mapbox Vector Tile with the layer "fields", or at low zoom "summary". Undefined where there are no fields. */
export function vectorTile(release: Release, tile: Tile): Uint8Array | undefined {
  if (tile.z < release.info.detailZoom) return release.overviewTile(tile);
  const box = tileBox(tile, BUFFER / EXTENT);
  const fields = release.around(box, MAX_FIELDS);
  if (fields.length === 0) return undefined;
  const pixel = 360 / 2 ** tile.z / 512;
  const features = fields.map((field) => featureOf(field, pixel));
  const layer = geoJSONToTile({ type: 'FeatureCollection', features }, tile.z, tile.x, tile.y, {
    extent: EXTENT,
    buffer: BUFFER,
    maxZoom: MAX_ZOOM,
    clip: true,
  });
  return layer?.features.length ? fromGeojsonVt({ fields: layer }, { version: 2, extent: EXTENT }) : undefined;
}

/** A field that would be too small to see becomes a point. */
function featureOf({ fid, id, shape, area, properties }: Field, pixel: number): GeoJSON.Feature {
  const [west, south, east, north] = boxOf(ringsOf(shape));
  const size = Math.max(east - west, (north - south) / Math.cos((south * Math.PI) / 180));
  const geometry = size < 2 * pixel ? { type: 'Point', coordinates: anchorOf(shape) } : writeGeoJson(shape);
  return {
    type: 'Feature',
    id: fid,
    geometry: geometry as GeoJSON.Geometry,
    properties: { id, crop: cropOf(properties) ?? null, area },
  };
}
