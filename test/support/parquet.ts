import { join } from 'node:path';
import { DuckDBInstance, quotedString } from '@duckdb/node-api';
import { readGeoJson } from '../../src/geo/geojson.js';
import { writeWkbMembers } from '../../src/geo/wkb.js';
import { square, tempFolder } from './files.js';

/** A geometry as a BLOB in SQL. */
export function wkb(geometry: unknown = square()) {
  return `unhex('${writeWkbMembers(readGeoJson(geometry)).toString('hex')}')`;
}

export function geo(column: object = {}) {
  return {
    geo: { version: '1.1.0', primary_column: 'geometry', columns: { geometry: { encoding: 'WKB', ...column } } },
  };
}

export async function parquetFile(query: string, metadata: object = geo(), options = '', name = 'fields.parquet') {
  const path = join(tempFolder(), name);
  const pairs = Object.entries(metadata).map(([key, value]) => `${key}: ${quotedString(JSON.stringify(value))}`);
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(
    `COPY (${query}) TO ${quotedString(path)} (FORMAT parquet ${pairs.length > 0 ? `, KV_METADATA {${pairs}}` : ''} ${options})`,
  );
  connection.closeSync();
  return path;
}
