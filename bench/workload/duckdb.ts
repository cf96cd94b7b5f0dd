// Hand-written SQL, in this process.

import { randomUUID } from 'node:crypto';
import { type DuckDBConnection, DuckDBInstance, quotedString, version } from '@duckdb/node-api';
import { openImmutable } from '../../src/store/sqlite.js';
import { onCleanUp, type Result, scratch } from '../harness.js';
import { showMs } from '../spatial-client.js';
import { type Answer, type Answers, checked, measured, shown } from './answers.js';

/** What a query over HTTP may cost beyond the SQL. */
const ALLOWANCE_MS = 5;

const attributesOf = (parquet: string): string => `(
  SELECT id, "crop:code" AS crop, "crop:name" AS name, "hcat:code" AS hcat,
    make_timestamp(epoch_us("determination:datetime")) AS time, district, holding, organic, soil, slope, altitude
  FROM read_parquet(${quotedString(parquet)}))`;

async function connect(): Promise<DuckDBConnection> {
  const database = await DuckDBInstance.create(`${scratch()}/${randomUUID()}.duckdb`);
  const connection = await database.connect();
  onCleanUp(() => {
    connection.closeSync();
    database.closeSync();
  });
  await connection.run('SET enable_geoparquet_conversion = false');
  return connection;
}

async function ask(connection: DuckDBConnection, sql: string): Promise<Answer> {
  const began = performance.now();
  const rows = (await connection.runAndReadAll(sql)).getRowObjectsJS();
  return { ms: performance.now() - began, rows };
}

/** The attributes come from the source, and the areas and cells from the release. */
async function load(connection: DuckDBConnection, parquet: string, release: string): Promise<void> {
  await connection.run('CREATE TEMP TABLE measures (fid INTEGER, id VARCHAR, area DOUBLE, cell BIGINT)');
  const appender = await connection.createAppender('measures');
  const database = openImmutable(release);
  for (const row of database.prepare('SELECT fid, id, area, cell FROM fields').raw().iterate([])) {
    const [fid, id, area, cell] = row as [number, string, number, string];
    appender.appendInteger(fid);
    appender.appendVarchar(id);
    appender.appendDouble(area);
    appender.appendBigInt(BigInt(`0x${cell}`));
    appender.endRow();
  }
  appender.closeSync();
  database.close();
  await connection.run(`CREATE TABLE fields AS SELECT * FROM ${attributesOf(parquet)} JOIN measures USING (id) ORDER BY fid;
    DROP TABLE measures; CHECKPOINT`);
}

const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export async function* besideSql(ours: Answers, parquet: string, release: string): AsyncGenerator<Result> {
  const connection = await connect();
  await load(connection, parquet, release);
  const theirs: Answers = new Map();
  for (const [question, mine] of ours) {
    const { sql, name } = question;
    if (sql === undefined) continue;
    const answer = await measured(() => ask(connection, sql));
    if (answer.refusal !== undefined) throw new Error(`DuckDB refused ${name}: ${answer.refusal}`);
    theirs.set(question, answer);
    yield {
      what: `${name}, times SQL's time plus ${ALLOWANCE_MS} ms`,
      detail: `${shown(mine)}, ${shown(answer)}`,
      value: mine.ms / (answer.ms + ALLOWANCE_MS),
    };
  }
  const mine = geometricMean([...theirs.keys()].map((question) => ours.get(question)!.ms));
  const allowed = geometricMean([...theirs.values()].map(({ ms }) => ms + ALLOWANCE_MS));
  yield {
    what: `The geometric mean of these ${theirs.size}, times that of DuckDB ${version()}`,
    detail: `${showMs(mine)}, ${showMs(allowed)}`,
    value: mine / allowed,
    atMost: 3,
  };
  yield checked('SQL', ours, theirs);
}

export async function checkedAgainstSql(ours: Answers, parquet: string, release: string): Promise<Result> {
  const connection = await connect();
  await load(connection, parquet, release);
  const theirs: Answers = new Map();
  for (const question of ours.keys()) theirs.set(question, await ask(connection, question.sql!));
  return checked('SQL', ours, theirs);
}

/** Checks what the source file alone can tell. */
export async function checkedAgainstSource(ours: Answers, parquet: string): Promise<Result> {
  const connection = await connect();
  await connection.run(`CREATE VIEW fields AS SELECT *, NULL::DOUBLE AS area FROM ${attributesOf(parquet)}`);
  const theirs: Answers = new Map();
  for (const question of ours.keys()) if (question.inSource) theirs.set(question, await ask(connection, question.sql!));
  return checked('DuckDB on the source file', ours, theirs, { columnsOf: ({ inSource }) => inSource });
}
