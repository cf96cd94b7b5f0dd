import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { removeCollection } from '../../src/index.js';
import { later, squares } from '../support/files.js';
import { portOf } from '../support/ports.js';
import { get, ingestContent, post, select, startServer, stored } from '../support/product.js';

const RUNAWAY = 'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }';
const COUNT = 'SELECT (COUNT(*) AS ?n) { ?field a fg:Field }';
const count = async (url: string) => Number((await select(url, COUNT))[0]!.n);

let data: string;

beforeAll(async () => {
  ({ data } = await ingestContent(squares(50)));
});

describe.each([true, false])('with columns %s, a runaway query', (columns) => {
  it('leaves look-ups and other queries alone while it runs, and stops when its client goes', async () => {
    const { url } = await startServer(data, { limits: { columns, timeoutSeconds: 1000 } });
    // More rounds than workers: had a query gone on, no worker would be left.
    for (let round = 0; round < 3; round++) {
      const client = new AbortController();
      const runaway = post(url, RUNAWAY, undefined, { signal: client.signal }).catch((error) => error.name);
      await sleep(300);
      expect((await get(`${url}id/field/fields/1`)).status).toBe(200);
      expect(await count(url)).toBe(50);
      client.abort();
      expect(await runaway).toBe('AbortError');
    }
  });

  it('is stopped at the timeout, and its worker is replaced', async () => {
    const { url } = await startServer(data, { limits: { columns, timeoutSeconds: 1.5, workers: 1 } });
    const response = await post(url, RUNAWAY);
    expect([response.status, await response.text()]).toEqual([504, expect.stringContaining('stopped after 1.5 s')]);
    expect(await count(url)).toBe(50);
  });

  it('has its worker replaced without the files that the next ingest deletes', async () => {
    const own = (await ingestContent(squares(5))).data;
    await ingestContent(squares(6), { data: own });
    const { url } = await startServer(own, { limits: { columns, timeoutSeconds: 1.5, workers: 1 } });
    expect(await count(url)).toBe(6);
    const folder = join(own, 'releases/fields');
    rmSync(join(folder, readdirSync(folder).find((name) => name.endsWith('.records'))!));
    expect((await post(url, RUNAWAY)).status).toBe(504);
    expect(await count(url)).toBe(6);
  });

  it('fills the queue only up to its bound', async () => {
    const { url } = await startServer(data, { limits: { columns, workers: 1, queueLength: 2 } });
    const client = new AbortController();
    const refused = await Promise.any(
      Array.from({ length: 4 }, () => post(url, RUNAWAY, undefined, { signal: client.signal })),
    );
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '5']);
    client.abort();
    await expect.poll(() => count(url).catch(() => 0), { timeout: 30_000 }).toBe(50);
  });
});

it.each([true, false])(
  'with columns %s, a result or a query past its limit is refused whole, and later queries are answered',
  async (columns) => {
    const limits = { columns, workers: 1, resultBytes: 2 ** 16, queryMemoryBytes: 2 ** 20 };
    const { url } = await startServer(data, { limits });
    const cases = [
      ['SELECT * { ?s ?p ?o }', 'result is larger than'],
      ['SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?b ?e ?h', 'needs more memory'],
      [`ASK { FILTER (${'1 + '.repeat(100_000)}1) }`, /too complex|needs more memory/],
    ] as const;
    for (const [query, message] of cases) {
      const response = await post(url, query);
      expect([response.status, await response.text()]).toEqual([422, expect.stringMatching(message)]);
      expect(await count(url)).toBe(50);
    }
  },
);

it('a running server takes up a new release and a removal with no failed request', async () => {
  const own = (await ingestContent(squares(10))).data;
  const { url, service } = await startServer(own);
  const tag = (await get(`${url}id/field/fields/1`)).headers.get('etag')!;
  const seen = new Set<number>();
  const ingesting = ingestContent(squares(2000), { data: own });
  const client = async () => {
    while (!seen.has(2000)) {
      seen.add(await count(url));
      for (const path of ['id/field/fields/1', 'dump/fields.nt']) {
        expect(await (await get(url + path)).text()).toContain('POLYGON');
      }
    }
  };
  await Promise.all([client(), client(), ingesting]);
  expect([...seen]).toEqual([10, 2000]);
  expect((await get(`${url}doc/field/fields/1.ttl`, '*/*', { headers: { 'if-none-match': tag } })).status).toBe(200);

  const dump = await get(`${url}dump/fields.nt`);
  removeCollection(own, 'fields');
  await service.settled();
  expect([(await get(`${url}id/field/fields/1`)).status, await count(url)]).toEqual([404, 0]);
  expect((await dump.text()).match(/POLYGON/g)).toHaveLength(2001);
});

it('without columns, data too large for the store is not loaded: URIs work, and the endpoint says why', async () => {
  const { url } = await startServer(data, { limits: { columns: false, engine: 'embedded', storeBytes: 1000 } });
  expect((await get(`${url}id/field/fields/1`)).status).toBe(200);
  for (const response of [await post(url, COUNT), await get(`${url}ready`)]) {
    expect([response.status, await response.text()]).toEqual([
      503,
      expect.stringContaining('too large for the embedded SPARQL store'),
    ]);
  }
  expect(await (await get(`${url}sparql`, 'text/html')).text()).toContain('too large for the embedded SPARQL store');
  expect((await get(`${url}health`)).status).toBe(200);
});

it('a restart restores the saved store, and loads again if that is damaged', async () => {
  const own = (await ingestContent(squares(5))).data;
  const start = async () => {
    const events: any[] = [];
    const record = (details) => details.engine ?? events.push(details);
    const { url } = await startServer(own, {
      base: 'https://example.org/',
      limits: { columns: false, workers: 1 },
      log: { info: record, warn: record, error: record },
    });
    expect(await count(url)).toBe(5);
    return { events, uuid: (await select(url, 'SELECT (UUID() AS ?u) {}'))[0]!.u };
  };
  const runs = [await start(), await start(), await start()];
  expect(runs.map(({ events }) => events[0].restored)).toEqual([false, true, true]);
  expect(new Set(runs.map(({ uuid }) => uuid)).size).toBe(3);

  const file = join(own, 'cache', readdirSync(join(own, 'cache')).find((name) => name.startsWith('store-'))!);
  writeFileSync(file, readFileSync(file).fill(7, 2_000_000, 2_000_100));
  expect((await start()).events).toMatchObject([{ reason: 'its checksum is wrong' }, { restored: false }]);
});

it('without columns and the program, the disk engine says how to install it, and everything else works', async () => {
  vi.stubEnv('FIELDGRAPH_OXIGRAPH', join(data, 'missing'));
  const { url } = await startServer(data, { limits: { columns: false, storeBytes: 1000 } }).finally(() =>
    vi.unstubAllEnvs(),
  );
  const response = await post(url, COUNT);
  expect([response.status, await response.text()]).toEqual([503, expect.stringContaining('pip install oxigraph')]);
  expect((await get(`${url}id/field/fields/1`)).status).toBe(200);
});

it("a remote store's result reaches the client before its end, and the store is left when the client goes", async () => {
  const release = `http://example.org/id/release/fields/${stored(data).fields!.info.id}`;
  let left = false;
  const store = createServer(async (request, response) => {
    const query = await text(request);
    const bindings = query.includes('hasCurrentVersion') ? [{ release: { type: 'uri', value: release } }] : [];
    response.setHeader('content-type', request.headers.accept!);
    if (!query.includes('COUNT')) return response.end(JSON.stringify({ head: { vars: [] }, results: { bindings } }));
    response.on('close', () => {
      left = true;
    });
    response.write('{"head":{"vars":["n"]},"results":{"bindings":[{"n":{"type":"literal","value":"1"}},');
  }).listen(0, '127.0.0.1');
  await once(store, 'listening');
  later(() => store.close().closeAllConnections());
  const engine = `http://127.0.0.1:${portOf(store)}/` as const;
  const { url } = await startServer(data, { base: 'http://example.org/', limits: { engine, timeoutSeconds: 1000 } });
  const reader = (await post(url, COUNT, 'text/csv')).body!.getReader();
  expect(Buffer.from((await reader.read()).value!).toString()).toBe('n\r\n1\r\n');
  await reader.cancel();
  await expect.poll(() => left, { timeout: 30_000 }).toBe(true);
});
