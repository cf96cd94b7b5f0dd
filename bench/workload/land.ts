import { existsSync } from 'node:fs';
import { BLOB, blobValue, DuckDBInstance, DuckDBScalarFunction, INTEGER, quotedString } from '@duckdb/node-api';
import { CROPS } from '../../src/demo/crops.js';
import { cached, copyToParquet } from '../data.js';
import { columnsOf, outliner } from './grid.js';

export const VERTICES = 41;

const CROP_CODES = 300;
const SOILS = ['clay', 'loam', 'peat', 'sand', 'silt'];

const list = (values: (string | number)[]): string => `[${values.map((value) => quotedString(String(value)))}]`;

/** A number from 0 to 1 that depends only on its arguments. */
const lot = (key: string, salt: number): string => `(hash(${key}::BIGINT * 16 + ${salt}) % 1000003 / 1000003)`;

/** A holding is a block of 8 by 4 cells, named after its row and its column among such blocks. */
export function holdingAt(column: number, row: number): string {
  return `H${Math.floor(row / 4) * 1000 + Math.floor(column / 8)}`;
}

function fieldsSql(count: number): string {
  const columns = columnsOf(count);
  // The crops beyond the demo's are varieties of those. The high power makes the first few common.
  const kind = `crop % ${CROPS.length} + 1`;
  return `SELECT 'P' || n AS id, outline(n::INTEGER) AS geometry,
      (100 + crop)::VARCHAR AS "crop:code",
      ${list(CROPS.map(([, , name]) => name))}[${kind}] || if(crop < ${CROPS.length}, '', ', variety ' || crop // ${CROPS.length}) AS "crop:name",
      ${list(CROPS.map(([, , , hcat]) => hcat))}[${kind}]::UINTEGER AS "hcat:code",
      make_timestamptz(epoch_us(DATE '2025-03-01' + floor(${lot('n', 1)} * 180)::INTEGER)) AS "determination:datetime",
      'District ' || (v * 3 // ${columns} * 4 + u * 4 // ${columns} + 1) AS district,
      'H' || holding AS holding,
      ${lot('holding', 2)} < 0.06 + 0.12 * u / ${columns} AS organic,
      if(${lot('n', 3)} < 0.1, NULL, ${list(SOILS)}[floor(${lot('n', 4)} * ${SOILS.length})::INTEGER + 1]) AS soil,
      round(18 * ${lot('n', 5)} ** 2, 1) AS slope,
      (320 + 170 * sin(u / 90) * cos(v / 70) + 25 * ${lot('n', 6)})::INTEGER AS altitude
    FROM (
      SELECT range AS n, n % ${columns} AS u, n // ${columns} AS v, v // 4 * 1000 + u // 8 AS holding,
        floor(${CROP_CODES} * ${lot('n', 0)} ** 6)::INTEGER AS crop
      FROM range(${count})
    )`;
}

/** The made-up collection "land", as fiboa GeoParquet. It is written as a stream, so any size takes little memory. */
export async function landOf(count: number, vertices = VERTICES): Promise<string> {
  const path = cached(`land-${count}-${vertices}.parquet`);
  if (existsSync(path)) return path;
  const outline = outliner(count, vertices);
  const database = await DuckDBInstance.create(':memory:');
  const connection = await database.connect();
  connection.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: 'outline',
      parameterTypes: [INTEGER],
      returnType: BLOB,
      mainFunction(_, input, output) {
        input.visitColumnValues(0, (field, row) => output.setItem(row, blobValue(outline(Number(field)))));
        output.flush();
      },
    }),
  );
  await copyToParquet(connection, `(${fieldsSql(count)})`, 'land', path);
  connection.closeSync();
  database.closeSync();
  return path;
}
