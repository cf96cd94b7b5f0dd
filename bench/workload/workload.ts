// An analyst's questions about a country, beside Virtuoso, DuckDB and PostGIS.
// FIELDGRAPH_BENCH_PARTS=sql,postgis runs only those parts. Without "ingest", the last run's data folder is used again.

import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, geoPackageOf } from '../data.js';
import { type Result, scaled, scratch, type Timed, timed } from '../harness.js';
import { besideSql, checkedAgainstSql } from './duckdb.js';
import { FURTHER } from './further.js';
import { landOf } from './land.js';
import { ingestInto, mibOfColumns, releaseIn, serveAndAsk } from './ours.js';
import { type Region, regionsOf, regionsTurtle } from './places.js';
import { besidePostgis } from './postgis.js';
import { type Question, questionsFor, REGIONS } from './questions.js';
import { timesOf } from './times.js';
import { besideVirtuoso } from './virtuoso.js';

const SELECTIVE_MS = 25;

/** The parts, and the questions that each asks of Fieldgraph. */
const PARTS: Record<string, (question: Question) => boolean> = {
  ingest: () => false,
  further: () => false,
  server: () => true,
  sql: ({ sql }) => sql !== undefined,
  virtuoso: ({ spatial }) => !spatial,
  postgis: ({ postgis }) => postgis !== undefined,
};

function chosenParts(): string[] {
  const all = Object.keys(PARTS);
  const parts = process.env.FIELDGRAPH_BENCH_PARTS?.split(',') ?? all;
  const unknown = parts.find((part) => !all.includes(part));
  if (unknown !== undefined) throw new Error(`The workload has no part "${unknown}". It has: ${all.join(', ')}.`);
  return parts;
}

/** Makes the data folder anew, and gives what the fields took. */
async function publish(data: string, parquet: string, regions: Region[]): Promise<Timed> {
  const [unfinished, turtle] = [`${data}.new`, join(scratch(), 'regions.ttl')];
  for (const folder of [data, unfinished]) rmSync(folder, { recursive: true, force: true });
  const ingest = await ingestInto(unfinished, parquet);
  writeFileSync(turtle, regionsTurtle(regions));
  await ingestInto(unfinished, turtle);
  renameSync(unfinished, data);
  return ingest;
}

async function besideOgr2ogr(ours: Timed, parquet: string, count: number): Promise<Result> {
  const output = join(scratch(), 'out.gpkg');
  const theirs = await timed(['ogr2ogr', '-makevalid', '-t_srs', 'EPSG:4326', output, await geoPackageOf(parquet)]);
  rmSync(output);
  const shown = ({ seconds, cpuSeconds }: Timed): string => `${seconds} s with ${cpuSeconds} s of CPU`;
  return {
    what: `The ingest of ${count.toLocaleString('en')} fields, times ogr2ogr's time`,
    detail: `${shown(ours)} and ${ours.mib} MiB, ${shown(theirs)}`,
    value: ours.seconds / theirs.seconds,
    atMost: 1.3,
  };
}

async function* further(data: string, parquet: string): AsyncGenerator<Result> {
  const { mib, answers } = await serveAndAsk(data, FURTHER);
  yield* timesOf(answers);
  const slow = [...answers].filter(([, { ms }]) => ms >= 1000).map(([{ name }]) => name);
  yield {
    what: `Of these ${answers.size} further questions, those that take a second`,
    detail: `${slow.join(', ') || 'none'}; the server's peak was ${Math.round(mib)} MiB`,
    value: slow.length,
    atMost: 3,
  };
  yield await checkedAgainstSql(answers, parquet, releaseIn(data));
}

export async function* workloadBench(): AsyncGenerator<Result> {
  const parts = chosenParts();
  const count = scaled(1_400_000);
  const [parquet, regions, data] = [await landOf(count), regionsOf(count), cached(`land-${count}-data`)];
  if (parts.includes('ingest')) yield await besideOgr2ogr(await publish(data, parquet, regions), parquet, count);
  else if (!existsSync(data)) await publish(data, parquet, regions);

  if (parts.includes('further')) yield* further(data, parquet);

  const questions = [...questionsFor(count), REGIONS].filter((question) =>
    parts.some((part) => PARTS[part]!(question)),
  );
  if (questions.length === 0) return;
  const { seconds, mib, answers } = await serveAndAsk(data, questions);
  if (parts.includes('server')) {
    yield {
      what: 'Seconds from a start to the first SPARQL answer',
      detail: 'a count of the fields',
      value: seconds,
      atMost: 3,
    };
    yield* timesOf(answers, SELECTIVE_MS);
    yield { what: "The server's peak MiB", detail: 'after all the questions', value: mib, atMost: 1536 };
    yield { what: 'MiB of columns', detail: 'in cache/columns', value: mibOfColumns(data), atMost: 100 };
  }
  if (parts.includes('sql')) yield* besideSql(answers, parquet, releaseIn(data));
  if (parts.includes('virtuoso')) yield* besideVirtuoso(answers, data, count);
  if (parts.includes('postgis')) yield* besidePostgis(answers, releaseIn(data), regions);
}
