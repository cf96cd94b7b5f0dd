// The workload's questions on as many fields as fiboa's largest dataset has.
// FIELDGRAPH_BENCH_PARTS=ingest or =server runs only that part. The data folder is kept for the next run.

import { existsSync, rmSync, statSync } from 'node:fs';
import { cached } from '../data.js';
import { type Result, scaled } from '../harness.js';
import { checkedAgainstSource } from './duckdb.js';
import { landOf } from './land.js';
import { ingestInto, mibOfColumns, releaseIn, serveAndAsk } from './ours.js';
import { questionsFor } from './questions.js';
import { timesOf } from './times.js';

/** With these, the source, the staged rows and the release together fit in 60 GB. */
const VERTICES = 17;

const MAX_MIB = 4096;

const gigabytes = (file: string): string => `${(statSync(file).size / 1e9).toPrecision(3)} GB`;

async function* ingested(count: number, parquet: string, data: string): AsyncGenerator<Result> {
  rmSync(data, { recursive: true, force: true });
  const ingest = await ingestInto(data, parquet);
  yield {
    what: `Seconds to ingest ${count.toLocaleString('en')} fields`,
    detail: `${VERTICES} vertices each; ${ingest.cpuSeconds} s of CPU; from ${gigabytes(parquet)} to ${gigabytes(releaseIn(data))}`,
    value: ingest.seconds,
  };
  yield { what: "The ingest's peak MiB", detail: 'resident', value: ingest.mib, atMost: MAX_MIB };
}

export async function* continentBench(): AsyncGenerator<Result> {
  const [count, parts] = [scaled(29_000_000), process.env.FIELDGRAPH_BENCH_PARTS?.split(',') ?? ['ingest', 'server']];
  const [parquet, data] = [await landOf(count, VERTICES), cached(`land-${count}-data`)];
  if (parts.includes('ingest') || !existsSync(data)) yield* ingested(count, parquet, data);
  if (!parts.includes('server')) return;
  const { seconds, mib, answers } = await serveAndAsk(data, questionsFor(count));
  yield { what: 'Seconds from a start to the first SPARQL answer', detail: 'a count of the fields', value: seconds };
  yield* timesOf(answers);
  yield { what: "The server's peak MiB", detail: 'after all the questions', value: mib, atMost: MAX_MIB };
  yield { what: 'MiB of columns', detail: 'in cache/columns', value: mibOfColumns(data) || 0 };
  yield await checkedAgainstSource(answers, parquet);
}
