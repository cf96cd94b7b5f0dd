import { once } from 'node:events';
import { Agent, get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { parquetOf } from './data.js';
import { FIELDGRAPH, folderOf, median, type Result, run, scaled, scratch, startFieldgraph } from './harness.js';
import { randomPlaces, standardForm, WINDOW } from './spatial-questions.js';

const FIELDS = 10_000;
const RUNAWAY = 'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }';
const CLASSES = 'SELECT ?class (COUNT(*) AS ?n) { [] sosa:hasSimpleResult ?class } GROUP BY ?class';

/** Thirty minutes of every kind of request, while releases are swapped and a series is observed. */
export async function* soakBench(): AsyncGenerator<Result> {
  const [data, files] = [await folderOf(FIELDS), [await parquetOf(FIELDS, 10), await parquetOf(FIELDS)]];
  const raster = join(scratch(), 'crops.tif');
  const fieldgraph = (...args: string[]): Promise<unknown> => run('node', [FIELDGRAPH, ...args, '--data', data]);
  const observe = (month: number): Promise<unknown> =>
    fieldgraph(
      'observe',
      'bench',
      raster,
      '--name',
      'crops',
      '--classes',
      '--time',
      `2025-${String(month).padStart(2, '0')}`,
    );
  await fieldgraph('export', 'bench', '--resolution', '10', '--output', raster);
  await observe(12);
  const server = await startFieldgraph(data, ['--timeout', '3']);
  const { url } = server;
  const places = await randomPlaces(url, FIELDS, 200);
  const agent = new Agent({ keepAlive: true });
  const until = performance.now() + scaled(30 * 60_000);
  const any = <T>(choices: T[]): T => choices[Math.floor(Math.random() * choices.length)]!;
  const id = (): number => Math.ceil(Math.random() * FIELDS);
  const sparql = (query: string): string => `sparql?query=${encodeURIComponent(query)}`;
  const tally: Record<string, Record<string, number>> = {};
  const memory: number[] = [];

  async function request(path: string, patienceMs = 60_000): Promise<string> {
    try {
      const sent = get(url + path, { agent, signal: AbortSignal.timeout(patienceMs) }).on('error', () => {});
      const [response] = (await once(sent, 'response')) as [IncomingMessage];
      await finished(response.resume());
      return String(response.statusCode);
    } catch {
      return 'left';
    }
  }
  async function repeat(kind: string, pauseMs: number, work: (round: number) => Promise<string>): Promise<void> {
    const counts: Record<string, number> = {};
    tally[kind] = counts;
    for (let round = 0; performance.now() < until; round++) {
      const outcome = await work(round);
      counts[outcome] = (counts[outcome] ?? 0) + 1;
      await sleep(Math.min(pauseMs, Math.max(0, until - performance.now())));
    }
  }

  const pages = (): string[] => {
    const { x, y } = any(places);
    const tile = [((x + 180) / 360) * 2 ** 14, (1 - Math.asinh(Math.tan((y * Math.PI) / 180)) / Math.PI) * 2 ** 13].map(
      Math.floor,
    );
    return [
      '?format=html',
      'doc/collection/bench.html',
      `doc/field/bench/${id()}.html`,
      `search?q=${y},${x}`,
      `tiles/bench/14/${tile.join('/')}.mvt`,
      `features/collections/bench/items?bbox=${[x, y, x + 0.01, y + 0.01]}`,
      'oai?verb=ListIdentifiers&metadataPrefix=oai_dc',
      'metrics',
    ];
  };
  await Promise.all([
    repeat('look-ups', 5, () => request(`doc/field/bench/${id()}.${any(['ttl', 'jsonld', 'nt', 'rdf', 'geojson'])}`)),
    repeat('pages', 200, () => request(any(pages()))),
    repeat('windows', 200, () => request(sparql(standardForm(WINDOW, any(places))))),
    repeat('runaway queries', 20_000, (round) => request(sparql(RUNAWAY), round % 2 ? 500 : 60_000)),
    repeat('downloads', 30_000, (round) =>
      request(`dump/bench.${any(['ttl', 'parquet', 'fgb'])}`, round % 2 ? 200 : 60_000),
    ),
    repeat('releases', 60_000, (round) => fieldgraph('ingest', files[round % 2]!).then(() => 'swapped')),
    repeat('dates', 100_000, (round) => observe(1 + (round % 12)).then(() => 'observed')),
    repeat('observations', 200, () =>
      request(
        any([
          `doc/observations/bench/crops/${id()}.ttl`,
          'doc/series/bench/crops.html',
          `dap/bench.${any(['das', 'dods', 'ascii?id[0:999],area[0:999]'])}`,
          sparql(CLASSES),
        ]),
      ),
    ),
    repeat('samples', 5000, async () => {
      memory.push(Number((await run('ps', ['-o', 'rss=', '-p', String(server.process.pid)])).stdout) / 1024);
      return 'taken';
    }),
  ]);
  agent.destroy();

  const expected: Record<string, string[]> = {
    'look-ups': ['200'],
    pages: ['200'],
    windows: ['200'],
    'runaway queries': ['504', 'left'],
    downloads: ['200', 'left'],
    releases: ['swapped'],
    dates: ['observed'],
    observations: ['200'],
  };
  for (const [kind, good] of Object.entries(expected)) {
    const outcomes = Object.entries(tally[kind]!);
    yield {
      what: `Failed ${kind}`,
      detail: outcomes.map(([outcome, count]) => `${count} ${outcome}`).join(', '),
      value: outcomes.reduce((sum, [outcome, count]) => sum + (good.includes(outcome) ? 0 : count), 0),
      atMost: 0,
    };
  }
  const sixths = [0, 1, 2, 3, 4, 5].map((i) =>
    median(memory.slice((memory.length * i) / 6, (memory.length * (i + 1)) / 6)),
  );
  yield {
    what: 'Resident memory in the last sixth of the time, times that in the second',
    detail: `${sixths.map(Math.round).join(', ')} MiB; at most ${Math.round(Math.max(...memory))}`,
    value: sixths[5]! / sixths[1]!,
    atMost: 1.15,
  };
}
