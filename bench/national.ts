import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { packageFile } from '../src/package.js';
import { freePort } from '../src/ports.js';
import { parquetOf } from './data.js';
import {
  FIELDGRAPH,
  median,
  type Result,
  run,
  scaled,
  scratch,
  startFieldgraph,
  startServer,
  timed,
} from './harness.js';
import { refusal } from './limits.js';
import { type Answer, ask, medianMs, showMs, warmUp } from './spatial-client.js';
import { randomPlaces, standardForm, WINDOW } from './spatial-questions.js';

const [WARM_UPS, ROUNDS, LOOKUPS] = [300, 101, 2001];
const NATIVE_LIMIT_MS = 120_000;
const WORLD = '"POLYGON ((-180 -90, 180 -90, 180 90, -180 90, -180 -90))"^^geo:wktLiteral';

const show = (count: number): string => count.toLocaleString('en');

async function megabytes(path: string): Promise<number> {
  return Number.parseInt((await run('du', ['-sm', path])).stdout, 10);
}

async function ingested(fields: number): Promise<{ fields: number; data: string; seconds: number; mib: number }> {
  const data = join(scratch(), 'data');
  return { fields, data, ...(await timed(['node', FIELDGRAPH, 'ingest', await parquetOf(fields), '--data', data])) };
}

async function lookUp(url: string, fields: number): Promise<number> {
  const began = performance.now();
  const [response] = (await once(
    get(`${url}doc/field/bench/${Math.ceil(Math.random() * fields)}.ttl`),
    'response',
  )) as [IncomingMessage];
  await buffer(response);
  if (response.statusCode !== 200) throw new Error(`A look-up gave ${response.statusCode}`);
  return performance.now() - began;
}

/** Five million fields on the disk engine, without columns. It takes most of an hour, and 45 GiB of disk. */
export async function* nationalBench(): AsyncGenerator<Result> {
  process.env.FIELDGRAPH_OXIGRAPH ??= packageFile('.cache/venv/bin/oxigraph');
  const [few, some, many] = [
    await ingested(scaled(100_000)),
    await ingested(scaled(500_000)),
    await ingested(scaled(5_000_000)),
  ];
  yield {
    what: `Peak MiB of ingesting ${show(many.fields)}`,
    detail: `${await megabytes(many.data)} MiB on disk`,
    value: many.mib,
    atMost: 1536,
  };
  yield {
    what: `Its rate, as a share of the rate at ${show(some.fields)}`,
    detail: `${many.seconds} s, ${some.seconds} s`,
    value: many.fields / many.seconds / (some.fields / some.seconds),
    atLeast: 0.7,
  };

  const servers = [];
  for (const { fields, data } of [few, many]) {
    const port = await freePort();
    const { seconds, mib } = await timed([
      'node',
      FIELDGRAPH,
      'sync',
      '--engine',
      'disk',
      '--data',
      data,
      '--base',
      `http://127.0.0.1:${port}/`,
    ]);
    yield {
      what: `Seconds to load ${show(fields)} on disk`,
      detail: `${mib} MiB at most, ${await megabytes(join(data, 'cache'))} MiB on disk`,
      value: seconds,
    };
    const server = await startFieldgraph(data, ['--engine', 'disk', '--no-columns'], port);
    const queries = (await randomPlaces(server.url, fields, 2 * ROUNDS + WARM_UPS)).map((place) =>
      standardForm(WINDOW, place),
    );
    servers.push({ ...server, fields, port, queries, answers: [] as Answer[], lookups: [] as number[] });
  }
  for (const { sparql, queries } of servers) await warmUp(sparql, queries.slice(2 * ROUNDS));
  for (let round = 0; round < LOOKUPS; round++)
    for (const { url, fields, lookups } of servers) lookups.push(await lookUp(url, fields));
  for (let round = 0; round < ROUNDS; round++)
    for (const { sparql, queries, answers } of servers) answers.push(await ask(sparql, queries[round]!));
  const [small, large] = [servers[0]!, servers[1]!];
  const [lookup, window] = [
    servers.map(({ lookups }) => median(lookups)),
    servers.map(({ answers }) => medianMs(answers)),
  ];
  const against = `over ${show(many.fields)}, times its time over ${show(few.fields)}`;
  yield {
    what: `A look-up ${against}`,
    detail: lookup.toReversed().map(showMs).join(', '),
    value: lookup[1]! / lookup[0]!,
    atMost: 2,
  };
  const rows = median(large.answers.map((answer) => answer.rows.length));
  yield {
    what: `A window ${against}`,
    detail: `${window.toReversed().map(showMs).join(', ')}; ${rows} rows`,
    value: window[1]! / window[0]!,
    atMost: 2,
  };
  const withAreas = servers.map((): Answer[] => []);
  for (let round = ROUNDS; round < 2 * ROUNDS; round++) {
    for (const [i, { sparql, queries }] of servers.entries())
      withAreas[i]!.push(
        await ask(sparql, queries[round]!.replace('?field {', '?field ?m2 { ?field geo:hasMetricArea ?m2 .')),
      );
  }
  yield {
    what: `A window with each field's area ${against}`,
    detail: withAreas.map(medianMs).toReversed().map(showMs).join(', '),
    value: medianMs(withAreas[1]!) / medianMs(withAreas[0]!),
  };
  const memory = await run('sh', [
    '-c',
    `ps -ww -eo rss,args | grep -F "$0" | awk '{ kib += $1 } END { print kib }'`,
    many.data,
  ]);
  yield {
    what: 'MiB that the server and its children then hold',
    detail: 'resident',
    value: Number(memory.stdout) / 1024,
  };

  await small.stop();
  await large.stop();
  const again = await startFieldgraph(
    many.data,
    ['--engine', 'disk', '--no-columns'],
    large.port,
    'doc/field/bench/1.ttl',
  );
  const { ms } = await ask(again.sparql, large.queries[0]!);
  yield {
    what: 'Seconds from a restart until a URI answers',
    detail: `a window ${showMs(ms)} later`,
    value: again.seconds,
    atMost: 3,
  };
  await again.stop();

  yield await refusal(
    'The embedded store',
    many.data,
    ['query', 'ASK {}', '--engine', 'embedded', '--no-columns'],
    /too large/,
  );
  const everywhere = `ASK { ?g geo:asWKT ?w FILTER (geof:sfIntersects(?w, ${WORLD})) }`;
  const onDisk = ['query', everywhere, '--engine', 'disk', '--no-columns', '--base', large.url];
  yield await refusal("A search's geometries", many.data, onDisk, /2,000,000 geometries/);

  const store = join(
    many.data,
    'cache',
    readdirSync(join(many.data, 'cache')).find((name) => name.startsWith('disk-'))!,
  );
  const address = `127.0.0.1:${await freePort()}`;
  const native = `http://${address}/query`;
  await startServer(
    [process.env.FIELDGRAPH_OXIGRAPH, 'serve-read-only', '--union-default-graph', '-l', store, '-b', address],
    `${native}?query=ASK%7B%7D`,
  );
  const alone = await ask(native, large.queries[0]!, NATIVE_LIMIT_MS).catch((error) => {
    if (error.name !== 'AbortError') throw error;
  });
  if (alone && alone.rows.length !== large.answers[0]!.rows.length)
    throw new Error('Native Oxigraph finds other fields');
  yield {
    what: 'That window, times as fast as on native Oxigraph alone',
    detail: `${showMs(window[1]!)}, ${alone ? '' : 'over '}${showMs(alone?.ms ?? NATIVE_LIMIT_MS)}`,
    value: (alone?.ms ?? NATIVE_LIMIT_MS) / window[1]!,
    atLeast: 1000,
  };
}
