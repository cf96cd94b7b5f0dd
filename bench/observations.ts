// A million fields with twelve dates each: questions beside DuckDB, and look-ups with and without the series.
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance, quotedString, version } from '@duckdb/node-api';
import { asked, askingDuckDb, askingServer, startOnColumns } from './asking.js';
import { cached, parquetOf } from './data.js';
import {
  FIELDGRAPH,
  folderOf,
  median,
  type Result,
  requestRate,
  run,
  scaled,
  scratch,
  startFieldgraph,
  timed,
} from './harness.js';
import { showMs } from './spatial-client.js';

const DOCUMENT = '/doc/field/bench/%d.ttl';

const observed = (field: string, date: string, value: string): string =>
  `[] sosa:observedProperty <id/property/bench/ndvi> ; sosa:hasFeatureOfInterest ${field} ; dct:date ${date} ; sosa:hasSimpleResult ${value} .`;
const MAY = '"2025-05-15"^^xsd:date';
const BLOCK = '<def/collection/bench#block>';

/** Each has its columns in the same order in SPARQL and in SQL. */
const QUESTIONS = [
  {
    what: 'The mean by crop and month',
    sparql: `SELECT ?crop ?month (AVG(?value) AS ?mean) WHERE {
      ?field fg:crop/skos:prefLabel ?crop . ${observed('?field', '?date', '?value')}
    } GROUP BY ?crop (MONTH(?date) AS ?month) ORDER BY ?crop ?month`,
    sql: 'SELECT crop, month(date), avg(ndvi) FROM readings JOIN fields USING (id) GROUP BY ALL ORDER BY 1, 2',
    atMost: 5,
  },
  {
    what: "Wheat below its block's mean in May",
    sparql: `SELECT (COUNT(*) AS ?n) WHERE {
      ?field fg:cropCode "110" ; ${BLOCK} ?block . ${observed('?field', MAY, '?value')}
      { SELECT ?block (AVG(?v) AS ?mean) { ?other ${BLOCK} ?block . ${observed('?other', MAY, '?v')} } GROUP BY ?block }
      FILTER (?value < ?mean - 1e-9)
    }`,
    sql: `WITH may AS (FROM readings JOIN fields USING (id) WHERE date = '2025-05-15')
      SELECT count(*) FROM may JOIN (SELECT block, avg(ndvi) AS mean FROM may GROUP BY 1) USING (block)
      WHERE code = '110' AND ndvi < mean - 1e-9`,
  },
  {
    what: "One field's year",
    sparql: `SELECT ?month ?value WHERE { ${observed('<id/field/bench/777>', '?date', '?value')} BIND (MONTH(?date) AS ?month) } ORDER BY ?month`,
    sql: 'SELECT month(date), ndvi FROM readings WHERE id = 777 ORDER BY 1',
  },
];

/** Made-up values with all the digits of a raster's means. */
async function readingsFile(connection: DuckDBConnection, count: number): Promise<string> {
  const path = cached(`readings-${count}.parquet`);
  if (existsSync(path)) return path;
  await connection.run(`COPY (
    SELECT id::VARCHAR AS id, make_date(2025, month::INTEGER, 15) AS date, 0.1 + month / 30 + hash(id, month) % 1000003 / 2500007 AS ndvi
    FROM range(1, ${count + 1}) fields(id), range(1, 13) months(month) ORDER BY month, fields.id
  ) TO ${quotedString(`${path}.new`)} (FORMAT parquet, COMPRESSION zstd)`);
  renameSync(`${path}.new`, path);
  return path;
}

function differing(ours: string[], theirs: string[]): number {
  const isSame = (a: string, b = ''): boolean => a === b || Math.abs(Number(a) - Number(b)) < 1e-9;
  const wrong = theirs.filter((row, i) => !row.split(',').every((cell, at) => isSame(cell, ours[i]?.split(',')[at])));
  return wrong.length + Math.max(0, ours.length - theirs.length);
}

/** The median rate on each folder. Two processes of one program differ, and so do two moments, so each has several of both. */
async function lookUps(folders: string[], count: number): Promise<number[]> {
  const rates: number[][] = folders.map(() => []);
  for (let start = 0; start < 4; start++) {
    const servers: [at: number, server: Awaited<ReturnType<typeof startFieldgraph>>][] = [];
    for (const [at, data] of folders.entries())
      servers.push([
        at,
        await startFieldgraph(data, ['--engine', 'none', '--log-level', 'error'], undefined, 'health'),
      ]);
    for (const [, { url }] of servers) await requestRate(url, DOCUMENT, count, 4);
    for (let round = 0; round < 8; round++)
      for (const [at, { url }] of servers.reverse()) rates[at]!.push(await requestRate(url, DOCUMENT, count, 1));
    for (const [, server] of servers) await server.stop();
  }
  return rates.map((each) => Math.round(median(each)));
}

export async function* observationsBench(): AsyncGenerator<Result> {
  const count = scaled(1_000_000);
  const database = await DuckDBInstance.create(join(scratch(), 'peer.duckdb'));
  const connection = await database.connect();
  const [readings, data, without] = [
    await readingsFile(connection, count),
    await folderOf(count),
    join(scratch(), 'data'),
  ];
  await run('cp', ['-R', data, without]);
  const { seconds, mib } = await timed([
    'node',
    FIELDGRAPH,
    'observe',
    'bench',
    readings,
    '--name',
    'ndvi',
    '--data',
    data,
  ]);
  yield {
    what: `Observing ${count.toLocaleString('en')} fields on 12 dates from Parquet, peak MiB`,
    detail: `${seconds} s`,
    value: mib,
    atMost: 1024,
  };

  // Our columns are joined by numbers, so the peer's are too.
  await connection.run(`SET enable_geoparquet_conversion = false;
    CREATE TABLE readings AS SELECT * REPLACE (id::INTEGER AS id) FROM ${quotedString(readings)};
    CREATE TABLE fields AS SELECT id::INTEGER AS id, "crop:name" AS crop, "crop:code" AS code, block
      FROM read_parquet(${quotedString(await parquetOf(count))}); CHECKPOINT`);
  const server = await startOnColumns(data);
  for (const { what, sparql, sql, atMost } of QUESTIONS) {
    const [ours, theirs] = [await asked(askingServer(server), sparql), await asked(askingDuckDb(connection), sql)];
    yield {
      what: `${what}, times DuckDB ${version()}`,
      detail: `${showMs(ours.ms)}, ${showMs(theirs.ms)}; the first time ${showMs(ours.first)}, ${showMs(theirs.first)}`,
      value: ours.ms / theirs.ms,
      ...(atMost && { atMost }),
    };
    yield {
      what: 'Rows that differ',
      detail: `of ${theirs.rows.length}`,
      value: differing(ours.rows, theirs.rows),
      atMost: 0,
    };
  }
  await server.stop();
  connection.closeSync();
  database.closeSync();

  const [withSeries = 0, plain = 0] = await lookUps([data, without], count);
  yield {
    what: 'Turtle documents with the series, share of the rate without it',
    detail: `${withSeries}/s, ${plain}/s`,
    value: withSeries / plain,
    atLeast: 0.95,
  };
}
