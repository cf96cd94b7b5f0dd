// Three made-up seasons of the same land, and what was planted in them.
import { existsSync, renameSync } from 'node:fs';
import { type DuckDBConnection, DuckDBInstance, quotedString } from '@duckdb/node-api';
import { type Crop, cropFor } from '../src/demo/crops.js';
import { farmland, halvesOf, type Ring, seededRandom, unionOf } from '../src/demo/farmland.js';
import { signedArea } from '../src/geo/shape.js';
import { writeWkb } from '../src/geo/wkb.js';
import { cached, copyToParquet, EAST, NORTH } from './data.js';

export const YEARS = [2023, 2024, 2025];

/** The shares of the plots that are split at some time, and that are joined with the next if the two fit. */
const [SPLIT, JOINED] = [0.04, 0.2];
/** How far each season's survey lies from the one before, in metres. */
const SHIFT = 0.04;

/** A field, and its crop in each season so far: that which covered most of it. */
type MadeUp = [ring: Ring, crops: Crop[]];

/** The first season is the fields of the other benchmarks. A plot that is split or joined in a later one stays so. */
function* fieldsOf(count: number, season: number): Generator<MadeUp> {
  const random = seededRandom(YEARS[0]!);
  const plots = farmland(count, 1);
  const cropsFrom = (lot: number): Crop[] => YEARS.map((_, year) => cropFor(year === 0 ? lot : random()));
  const area = (ring: Ring): number => signedArea(ring.flat());
  for (let plot = plots.next().value, next = plots.next().value; plot; [plot, next] = [next, plots.next().value]) {
    const [crops, others] = [cropsFrom(plot.lot), cropsFrom(next?.lot ?? 0)];
    const [fate, since] = [random(), 1 + Math.floor(random() * (YEARS.length - 1))];
    const changed = (before: Crop[], after: Crop[]): Crop[] => [...before.slice(0, since), ...after.slice(since)];
    const halves = fate < SPLIT && season >= since ? halvesOf(plot) : undefined;
    // The first is clearly the larger, so the joined field's past is that of the first.
    const mayJoin = next && fate > 1 - JOINED && area(plot.ring) > 1.1 * area(next.ring);
    const union = mayJoin && unionOf(plot, next!);
    if (halves)
      yield* [
        [halves[0], crops],
        [halves[1], changed(crops, others)],
      ] satisfies MadeUp[];
    else yield [union && season >= since ? union : plot.ring, crops];
    if (!union) continue;
    if (season < since) yield [next!.ring, others];
    next = plots.next().value;
  }
}

async function withTable(columns: string, use: (connection: DuckDBConnection) => Promise<void>): Promise<void> {
  const database = await DuckDBInstance.create(':memory:');
  const connection = await database.connect();
  await connection.run(`CREATE TABLE rows (${columns})`);
  await use(connection);
  connection.closeSync();
  database.closeSync();
}

/** One season as GeoParquet in UTM. Each has other numbers, other crops, and no vertex of the one before. */
export async function seasonFile(count: number, year: number): Promise<string> {
  const [path, season] = [cached(`season-${count}-${year}.parquet`), YEARS.indexOf(year)];
  if (existsSync(path)) return path;
  await withTable('number INTEGER, geometry BLOB, "crop:code" VARCHAR, "crop:name" VARCHAR', async (connection) => {
    const appender = await connection.createAppender('rows');
    let number = 0;
    for (const [ring, crops] of fieldsOf(count, season)) {
      const flat = ring.flatMap(([x, y]) => [x + EAST + season * SHIFT, y + NORTH + season * SHIFT]);
      appender.appendInteger(number++);
      appender.appendBlob(writeWkb({ dimension: 2, multi: false, parts: [[flat]] }));
      appender.appendVarchar(crops[season]![1]);
      appender.appendVarchar(crops[season]![2]);
      appender.endRow();
    }
    appender.closeSync();
    // Multiplying by a prime above the count shuffles the numbers.
    const id = `(1 + (number + ${season}) * ${[1, 982_451_653, 715_225_739][season]}::BIGINT % ${number})::VARCHAR`;
    await copyToParquet(connection, `(SELECT ${id} AS id, * EXCLUDE (number) FROM rows)`, 'bench', path);
  });
  return path;
}

/** The planted crop of each of the last season's fields in each season, as Parquet of `field`, `season` and `crop`. */
export async function rotationFile(count: number): Promise<string> {
  const path = cached(`rotations-${count}.parquet`);
  if (existsSync(path)) return path;
  await withTable('field INTEGER, season INTEGER, crop VARCHAR', async (connection) => {
    const appender = await connection.createAppender('rows');
    let field = 0;
    for (const [, crops] of fieldsOf(count, YEARS.length - 1)) {
      field++;
      for (const [season, [, code]] of crops.entries()) {
        appender.appendInteger(field);
        appender.appendInteger(YEARS[season]!);
        appender.appendVarchar(code);
        appender.endRow();
      }
    }
    appender.closeSync();
    await connection.run(`COPY (FROM rows ORDER BY season, field) TO ${quotedString(`${path}.new`)} (FORMAT parquet)`);
    renameSync(`${path}.new`, path);
  });
  return path;
}
