import { connect } from 'node:net';
import { beforeAll, expect, it } from 'vitest';
import { squares } from '../support/files.js';
import { get, ingestContent, spawnServe, startServer } from '../support/product.js';

const RUNAWAY = 'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }';
const NONE = { limits: { engine: 'none' } } as const;
let data: string;

beforeAll(async () => {
  ({ data } = await ingestContent(squares(4000)));
});

const from = (client?: string) => ({ headers: client ? { 'x-forwarded-for': client } : {} });

async function statuses(url: string, clients: (string | undefined)[], path = 'search?q=x') {
  const all: number[] = [];
  for (const client of clients) all.push((await get(url + path, '*/*', from(client))).status);
  return all;
}

const metric = (url: string, name: string) =>
  expect.poll(
    async () =>
      (await (await get(`${url}metrics`)).text())
        .split('\n')
        .find((line) => line.startsWith(`${name} `))
        ?.split(' ')[1],
    { timeout: 60_000 },
  );

it('costly requests are limited for each client, whatever it claims to be, and look-ups are not', async () => {
  const { url } = await startServer(data, { ...NONE, rateLimit: 2 });
  expect(await statuses(url, ['192.0.2.1', '192.0.2.1:5000', '192.0.2.9, ::ffff:192.0.2.1', '192.0.2.2'])).toEqual([
    200, 200, 429, 200,
  ]);
  expect(await statuses(url, ['2001:db8::1', '2001:db8::2', '[2001:db8::3]:80'])).toEqual([200, 200, 429]);
  expect(await statuses(url, ['192.0.2.1'], 'doc/field/fields/1.ttl')).toEqual([200]);
  expect(Number((await get(`${url}oai`, '*/*', from('192.0.2.1'))).headers.get('retry-after'))).toBeGreaterThan(0);
  const untrusting = await startServer(data, { ...NONE, rateLimit: 2, trustProxy: '10.0.0.0/8' });
  expect(await statuses(untrusting.url, ['192.0.2.1', '192.0.2.2', '192.0.2.3'])).toEqual([200, 200, 429]);
  await expect(startServer(data, { ...NONE, trustProxy: 'nginx' })).rejects.toThrow('"nginx" names no proxy');
});

it('by default loopback is not limited, but a client behind a proxy on loopback is', async () => {
  const { url } = await startServer(data, NONE);
  const last = async (client?: string) => (await statuses(url, Array(301).fill(client), 'oai')).slice(-2);
  expect([await last(), await last('192.0.2.1')]).toEqual([
    [200, 200],
    [200, 503],
  ]);
});

it('small plain pages of features and ranges of a file are not limited, since a GIS asks for hundreds', async () => {
  const { url } = await startServer(data, { ...NONE, rateLimit: 1 });
  const twice = (client: string, query: string) =>
    statuses(url, [client, client], `features/collections/fields/items?${query}`);
  expect([
    await twice('192.0.2.1', 'limit=10&after=10&bbox=5,52,6,53'),
    await twice('192.0.2.2', 'limit=101'),
    await twice('192.0.2.3', 'datetime=2024-01-01'),
  ]).toEqual([
    [200, 200],
    [200, 429],
    [200, 429],
  ]);
  const range = { headers: { 'x-forwarded-for': '192.0.2.3', range: 'bytes=0-9' } };
  expect((await get(`${url}dump/fields.fgb`, '*/*', range)).status).toBe(206);
});

it('one client cannot fill the queue, and what it held is free when it goes', async () => {
  const { url } = await startServer(data, { limits: { workers: 1, timeoutSeconds: 1000 } });
  const client = new AbortController();
  const send = (query: string) =>
    get(`${url}sparql?query=${encodeURIComponent(query)}`, '*/*', { ...from('192.0.2.1'), signal: client.signal });
  expect((await Promise.any(Array.from({ length: 9 }, () => send(RUNAWAY)))).status).toBe(429);
  await metric(url, 'fieldgraph_queries{state="waiting"}').toBe('7');
  client.abort();
  await metric(url, 'fieldgraph_requests_total{route="sparql",status="499"}').toBe('8');
  await metric(url, 'fieldgraph_queries{state="running"}').toBe('0');
  expect((await get(`${url}sparql?query=ASK{}`, '*/*', from('192.0.2.1'))).status).toBe(200);
});

it.each([
  ['stops reading a dump', 'GET /dump/fields.nt HTTP/1.1\r\nHost: x\r\n\r\n', 'dump'],
  ['stops reading a result', 'GET /sparql?query=SELECT*%7B?s?p?o%7D HTTP/1.1\r\nHost: x\r\n\r\n', 'sparql'],
  [
    'never sends its query',
    'POST /sparql HTTP/1.1\r\nHost: x\r\nContent-Type: application/sparql-query\r\nContent-Length: 99\r\n\r\nASK',
    'sparql',
  ],
])('a client that %s is dropped', async (_, request, route) => {
  const { url } = await startServer(data, { stallSeconds: 0.5, limits: { workers: 1 }, base: 'http://example.org/' });
  const socket = connect(Number(new URL(url).port), '127.0.0.1')
    .pause()
    .on('error', () => {});
  socket.write(request);
  await metric(url, `fieldgraph_requests_total{route="${route}",status="499"}`).toBe('1');
  socket.destroy();
});

it('SIGTERM lets a download finish and ends with 0, and the log is lines of JSON without the query', async () => {
  const args = ['--log-level', 'debug', '--workers', '1', '--base', 'http://example.org/'];
  const { url, child, ended, logged } = await spawnServe(data, args);
  await metric(url, 'fieldgraph_fields{collection="fields"}').toBe('4000');
  await get(`${url}search?q=secret`);
  const dump = await get(`${url}dump/fields.nt`, '*/*', { headers: { 'accept-encoding': 'identity' } });
  child.kill('SIGTERM');
  expect([(await dump.text()).match(/POLYGON/g)!.length, await ended]).toEqual([4001, [0, null]]);
  expect(
    logged()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toContainEqual(expect.objectContaining({ level: 'debug', path: '/search', status: 200 }));
  expect(logged()).not.toContain('secret');
});
