import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { BASE } from '../support/engines.js';
import { squares } from '../support/files.js';
import { runs } from '../support/mutations.js';
import { useNativeOxigraph } from '../support/outside.js';
import { cli, get, ingestContent, post, rawRequest, select, spawnServe, startServer } from '../support/product.js';

const RUNAWAY = 'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }';
const count = async (url: string) => Number((await select(url, 'SELECT (COUNT(*) AS ?n) { ?field a fg:Field }'))[0]!.n);
const onDisk = (data: string, limits = {}) =>
  startServer(data, { base: BASE, limits: { engine: 'disk', columns: false, workers: 1, ...limits } });
const stores = (data: string) =>
  readdirSync(join(data, 'cache'))
    .filter((name) => name.startsWith('disk-'))
    .map((name) => join(data, 'cache', name));
const tables = (store: string) =>
  readdirSync(store)
    .filter((name) => name.endsWith('.sst'))
    .map((name) => join(store, name));
const eventually = (value: () => unknown) => expect.poll(value, { timeout: 60_000 });

/** The processes that serve a store of this data folder. */
function children(data: string) {
  const lines = execFileSync('ps', ['-ww', '-eo', 'pid,args'], { encoding: 'utf8' }).split('\n');
  return lines
    .filter((line) => line.includes(join(data, 'cache')) && !line.includes('keeper'))
    .map((line) => Number.parseInt(line, 10));
}

beforeAll(() => {
  useNativeOxigraph();
});

it('without columns, data past the embedded limit goes to disk, and the store is kept across restarts', async () => {
  const { data } = await ingestContent(squares(50));
  const start = async () => {
    let loaded = 0;
    const server = await startServer(data, {
      base: BASE,
      limits: { columns: false, storeBytes: 1000 },
      onProgress: () => loaded++,
    });
    expect([server.service.engine.choice, await count(server.url)]).toEqual([
      expect.stringMatching(/too large.*disk engine/),
      50,
    ]);
    return loaded > 0;
  };
  expect([await start(), await start()]).toEqual([true, false]);
});

it('a new release is swapped in with no failed request, and an unchanged graph is not loaded again', async () => {
  const { data } = await ingestContent(squares(3000));
  const { url } = await onDisk(data);
  const inodes = () => tables(stores(data)[0]!).map((path) => statSync(path).ino);
  const before = inodes();
  await ingestContent(squares(10), { data, collection: 'small' });
  const seen = new Set<number>();
  while (!seen.has(3010)) seen.add(await count(url));
  await eventually(() => stores(data).length).toBe(1);
  expect(inodes().filter((inode) => before.includes(inode)).length).toBeGreaterThan(0);
  const ingesting = ingestContent(squares(20), { data });
  while (!seen.has(30)) seen.add(await count(url));
  await ingesting;
  expect([...seen].filter((n) => n !== 3000)).toEqual([3010, 30]);
  await eventually(() => children(data).length).toBe(1);
});

it('a query that the index answers whole needs no child, and one that reads a triple does', async () => {
  const { data } = await ingestContent(squares(50));
  const { url } = await onDisk(data, { timeoutSeconds: 3 });
  const at =
    '{ ?f geo:hasGeometry ?g . ?g geo:asWKT ?w FILTER (geof:sfContains(?w, "POINT (5.0005 52.0005)"^^geo:wktLiteral)) }';
  expect(await (await post(url, `DESCRIBE ?f ${at}`, 'text/turtle')).text()).toContain('hasMetricArea');
  process.kill(children(data)[0]!, 'SIGSTOP');
  expect(await select(url, `SELECT ?f ${at}`)).toEqual([{ f: `${BASE}id/field/fields/1` }]);
  expect((await post(url, `SELECT ?w ${at}`)).status).toBe(504);
});

it('a query is stopped at the limits of time and memory, and a child that dies is replaced', async () => {
  const { data } = await ingestContent(squares(50));
  const { url } = await onDisk(data, { timeoutSeconds: 1.5 });
  const [first] = children(data);
  expect([(await post(url, RUNAWAY)).status, await count(url)]).toEqual([504, 50]);
  await eventually(() => children(data).includes(first!)).toBe(false);
  const [second] = children(data);
  process.kill(second!, 'SIGKILL');
  await eventually(() => children(data).filter((pid) => pid !== second).length).toBe(1);
  expect(await count(url)).toBe(50);

  const small = await onDisk(data, { queryMemoryBytes: 2 ** 20 });
  const response = await post(small.url, 'SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?c');
  expect([response.status, await response.text(), await count(small.url)]).toEqual([
    422,
    expect.stringContaining('more memory'),
    50,
  ]);
});

it('children that are killed under load fail no look-up, and a query at most with 503', {
  timeout: runs(120_000),
}, async () => {
  const { data } = await ingestContent(squares(50));
  const { url } = await onDisk(data, { workers: 2 });
  const seen = { sparql: new Set<number>(), doc: new Set<number>() };
  let killing = true;
  const client = async (kind: 'sparql' | 'doc', path: string) => {
    while (killing) seen[kind].add((await rawRequest(url, path)).status);
  };
  const clients = [
    client('doc', '/doc/field/fields/1.ttl'),
    ...[1, 2].map(() => client('sparql', '/sparql?query=SELECT*%7B?s?p?o%7D')),
  ];
  const killed: number[] = [];
  while (killed.length < runs(4)) {
    await sleep(400);
    const pid = children(data).find((other) => !killed.includes(other));
    if (pid && process.kill(pid, 'SIGKILL')) killed.push(pid);
  }
  killing = false;
  await Promise.all(clients);
  expect([[...seen.doc], [...seen.sparql].filter((status) => status !== 200 && status !== 503)]).toEqual([[200], []]);
  await eventually(() => count(url).catch(() => 0)).toBe(50);
});

it.each(['SIGTERM', 'SIGKILL'] as const)('no child is left after %s', async (signal) => {
  const { data } = await ingestContent(squares(5));
  const { child, url, printed } = await spawnServe(data, ['--no-columns', '--engine', 'disk']);
  expect([printed, await count(url)]).toEqual([expect.stringContaining('runs on the disk engine'), 5]);
  expect(children(data).length).toBeGreaterThan(0);
  child.kill(signal);
  await eventually(() => children(data)).toEqual([]);
});

it.each([
  ['cut short', (path: string) => truncateSync(path, 100)],
  [
    'overwritten',
    (path: string) => writeFileSync(path, readFileSync(path).fill(7, 20, Math.min(60, statSync(path).size))),
  ],
])('a store that sync has built ahead, and whose files are %s, is built again', async (_, damage) => {
  const { data } = await ingestContent(squares(500));
  expect(await cli('sync', '--data', data, '--engine', 'disk', '--base', BASE)).toMatchObject({ code: 0 });
  for (const path of tables(stores(data)[0]!)) {
    chmodSync(path, 0o644);
    damage(path);
  }
  const { url } = await onDisk(data);
  expect((await get(`${url}doc/field/fields/1.ttl`)).status).toBe(200);
  await eventually(() => count(url).catch(({ message }) => expect(message).toContain('damaged'))).toBe(500);
});

it('behind columns, the store is built only once a query needs it, and that query is answered', async () => {
  const { data } = await ingestContent(squares(600));
  const { url, service } = await startServer(data, { base: BASE, limits: { storeBytes: 1000, timeoutSeconds: 100 } });
  expect([service.engine.choice, await count(url), stores(data)]).toEqual([
    expect.stringContaining('once a query needs'),
    600,
    [],
  ]);
  const nodes = 'SELECT (COUNT(DISTINCT ?node) AS ?n) { ?a a fg:Field . ?b a fg:Field BIND (BNODE() AS ?node) }';
  expect(await select(url, nodes)).toEqual([{ n: '360000' }]);
  expect([stores(data).length, await count(url)]).toEqual([1, 600]);
});
