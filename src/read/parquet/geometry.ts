import { DuckDBBlobValue, DuckDBListValue, DuckDBStructValue, type DuckDBValue } from '@duckdb/node-api';
import { RowError } from '../../errors.js';
import type { Value } from '../../fields/value.js';
import { readGeoJson } from '../../geo/geojson.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import type { SourceRow } from '../source.js';

/** The GeoArrow encodings of GeoParquet 1.1: GeoJSON's nesting, with an x, y struct for each position. */
export const NATIVE_ENCODINGS = ['point', 'linestring', 'polygon', 'multipoint', 'multilinestring', 'multipolygon'];

/** Makes the function that starts a row from the value of its geometry column. */
export function geometryReader(encoding: string): (value: DuckDBValue) => SourceRow {
  return (value) => {
    const row: SourceRow = { geometry: undefined, properties: {} };
    if (value === null) return row;
    if (value instanceof DuckDBBlobValue) return { geometry: value.bytes, properties: {} };
    try {
      if (encoding === 'wkb') throw new RowError('the geometry is not WKB');
      row.geometry = writeWkbMembers(readGeoJson({ type: encoding, coordinates: coordinatesOf(value) }));
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      row.fault = { reason: error.message, original: { geometry: String(value), properties: row.properties } };
    }
    return row;
  };
}

function coordinatesOf(value: DuckDBValue): Value {
  if (value instanceof DuckDBListValue) return value.items.map(coordinatesOf);
  if (!(value instanceof DuckDBStructValue)) return typeof value === 'number' ? value : null;
  const position = [coordinatesOf(value.entries.x ?? null), coordinatesOf(value.entries.y ?? null)];
  return position.every(Number.isNaN) ? [] : position;
}
