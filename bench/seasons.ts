// A second and a third season of a million fields, and a question about all three.

import { join } from 'node:path';
import { DuckDBInstance, quotedString, version } from '@duckdb/node-api';
import { asked, askingDuckDb, askingServer, startOnColumns } from './asking.js';
import { FIELDGRAPH, type Result, scaled, scratch, type Timed, timed } from './harness.js';
import { rotationFile, seasonFile, YEARS } from './seasons-data.js';
import { showMs } from './spatial-client.js';

const MOST_MIB = 1536;

const SEQUENCES = `SELECT ?a ?b ?c (COUNT(*) AS ?n) WHERE {
  ?field fg:cultivation [ fg:season ${YEARS[0]} ; fg:grew ?a ], [ fg:season ${YEARS[1]} ; fg:grew ?b ], [ fg:season ${YEARS[2]} ; fg:grew ?c ] .
} GROUP BY ?a ?b ?c ORDER BY DESC(?n) ?a ?b ?c`;

const SEQUENCES_IN_SQL = `SELECT a.crop AS a, b.crop AS b, c.crop AS c, count(*) AS n
  FROM grown a JOIN grown b USING (field) JOIN grown c USING (field)
  WHERE a.season = ${YEARS[0]} AND b.season = ${YEARS[1]} AND c.season = ${YEARS[2]} GROUP BY ALL ORDER BY n DESC, 1, 2, 3`;

const TOP = ' LIMIT 20';

const ingest = (file: string, data: string, ...options: string[]): Promise<Timed> =>
  timed(['node', FIELDGRAPH, 'ingest', file, '--data', data, ...options]);

async function askFieldgraph(data: string): ReturnType<typeof asked> {
  const server = await startOnColumns(data);
  return asked(askingServer(server), SEQUENCES, TOP).finally(server.stop);
}

async function askDuckDb(rotations: string): ReturnType<typeof asked> {
  const database = await DuckDBInstance.create(join(scratch(), 'grown.duckdb'));
  const connection = await database.connect();
  await connection.run(`CREATE TABLE grown AS FROM read_parquet(${quotedString(rotations)}); CHECKPOINT`);
  const answer = await asked(askingDuckDb(connection), SEQUENCES_IN_SQL, TOP);
  connection.closeSync();
  database.closeSync();
  return answer;
}

export async function* seasonsBench(): AsyncGenerator<Result> {
  const count = scaled(1_000_000);
  const files: string[] = [];
  for (const year of YEARS) files.push(await seasonFile(count, year));
  const [rotations, data] = [await rotationFile(count), join(scratch(), 'data')];
  const add = (season: number): Promise<Timed> =>
    ingest(files[season]!, data, '--identity', 'land', '--season', String(YEARS[season]));
  await add(0);
  const plain = await ingest(files[1]!, join(scratch(), 'data'));
  for (const [season, name] of [
    [1, 'second'],
    [2, 'third'],
  ] as const) {
    const { seconds, mib } = await add(season);
    yield {
      what: `A ${name} season of ${count.toLocaleString('en')} fields, times a plain ingest`,
      detail: `${seconds} s, ${plain.seconds} s`,
      value: seconds / plain.seconds,
      ...(season === 1 && { atMost: 2.5 }),
    };
    yield { what: 'Its peak MiB', detail: `a plain ingest has ${plain.mib}`, value: mib, atMost: MOST_MIB };
  }
  const [ours, theirs] = [await askFieldgraph(data), await askDuckDb(rotations)];
  yield {
    what: `The commonest three-year sequences, times DuckDB ${version()}`,
    detail: `${showMs(ours.ms)}, ${showMs(theirs.ms)}; the first time ${showMs(ours.first)}, ${showMs(theirs.first)}`,
    value: ours.ms / theirs.ms,
    atMost: 10,
  };
  yield {
    what: 'Sequences whose count or rank is not the planted one',
    detail: `of ${theirs.rows.length}`,
    value:
      theirs.rows.filter((row, i) => row !== ours.rows[i]).length + Math.max(0, ours.rows.length - theirs.rows.length),
    atMost: 0,
  };
}
