import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance, quotedString } from '@duckdb/node-api';
import { cropFor } from '../src/demo/crops.js';
import { farmland } from '../src/demo/farmland.js';
import { writeWkb } from '../src/geo/wkb.js';
import { packageFile } from '../src/package.js';

/** Generated files and installed peers are kept here between runs. */
export const CACHE = process.env.FIELDGRAPH_BENCH_DIR ?? packageFile('.cache/bench');

export const EPSG = 25832;
export const [EAST, NORTH] = [380_000, 5_500_000];

export function cached(name: string): string {
  mkdirSync(CACHE, { recursive: true });
  return join(CACHE, name);
}

/** Made-up fields in UTM, as fiboa GeoParquet. Their collection is called "bench". `shift` moves them north-east by so many metres. */
export async function parquetOf(count: number, shift = 0): Promise<string> {
  const path = cached(`fields-${count}${shift ? `-${shift}` : ''}.parquet`);
  if (existsSync(path)) return path;
  const database = await DuckDBInstance.create(':memory:');
  const connection = await database.connect();
  await connection.run(
    'CREATE TABLE fields (id VARCHAR, geometry BLOB, "crop:code" VARCHAR, "crop:name" VARCHAR, block INTEGER)',
  );
  const appender = await connection.createAppender('fields');
  let id = 0;
  for (const { ring, lot } of farmland(count, 1)) {
    const [, code, name] = cropFor(lot);
    appender.appendVarchar(String(++id));
    appender.appendBlob(
      writeWkb({
        dimension: 2,
        multi: false,
        parts: [[ring.flatMap(([x, y]) => [x + EAST + shift, y + NORTH + shift])]],
      }),
    );
    appender.appendVarchar(code);
    appender.appendVarchar(name);
    appender.appendInteger(Math.floor(id / 17));
    appender.endRow();
  }
  appender.closeSync();
  await copyToParquet(connection, 'fields', 'bench', path);
  connection.closeSync();
  database.closeSync();
  return path;
}

/** Writes a table or a query in brackets, whose `geometry` is WKB in UTM, as the fiboa collection `slug`. */
export async function copyToParquet(
  connection: DuckDBConnection,
  rows: string,
  slug: string,
  path: string,
): Promise<void> {
  const column = { encoding: 'WKB', geometry_types: ['Polygon'], crs: `EPSG:${EPSG}` };
  const geo = quotedString(
    JSON.stringify({ version: '1.1.0', primary_column: 'geometry', columns: { geometry: column } }),
  );
  const collection = quotedString(JSON.stringify({ collection: slug, title: 'Made-up fields', license: 'CC0-1.0' }));
  await connection.run(
    `COPY ${rows} TO ${quotedString(`${path}.new`)} (FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE 25000, KV_METADATA {geo: ${geo}, collection: ${collection}})`,
  );
  renameSync(`${path}.new`, path);
}

/** The fields of a cached Parquet file as a GeoPackage, because Debian's GDAL cannot read Parquet. */
export async function geoPackageOf(parquet: string): Promise<string> {
  const path = parquet.replace(/parquet$/, 'gpkg');
  if (existsSync(path)) return path;
  const csv = cached('fields.csv');
  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  await connection.run(`SET enable_geoparquet_conversion = false;
    COPY (SELECT * REPLACE (hex(geometry) AS geometry) FROM read_parquet(${quotedString(parquet)})) TO ${quotedString(csv)}`);
  connection.closeSync();
  const options = ['GEOM_POSSIBLE_NAMES=geometry', 'KEEP_GEOM_COLUMNS=NO'].flatMap((option) => ['-oo', option]);
  execFileSync('ogr2ogr', [
    '-f',
    'GPKG',
    `${path}.new.gpkg`,
    csv,
    ...options,
    '-a_srs',
    `EPSG:${EPSG}`,
    '-nln',
    'fields',
    '-nlt',
    'POLYGON',
  ]);
  rmSync(csv);
  renameSync(`${path}.new.gpkg`, path);
  return path;
}
