import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { beforeAll, expect, it } from 'vitest';
import { removeCollection } from '../../src/index.js';
import { startFuseki } from '../support/engines.js';
import { later, squares, tempFile } from '../support/files.js';
import { portOf } from '../support/ports.js';
import { BIN, get, ingestContent, post, runProgram, select, spawnServe } from '../support/product.js';

const COUNT = 'SELECT (COUNT(*) AS ?n) { ?field a fg:Field }';
const env = { ...process.env, FIELDGRAPH_ENGINE_USER: 'publisher', FIELDGRAPH_ENGINE_PASSWORD: 'made-up' };
let fuseki: Awaited<ReturnType<typeof startFuseki>>;

beforeAll(async () => {
  fuseki = await startFuseki('--passwd', tempFile('publisher: made-up\n', 'passwords'), '--auth', 'basic');
}, 600_000);

const runSync = (data: string, engine: string, base: string, more = {}) =>
  runProgram(process.execPath, [BIN, 'sync', '--data', data, '--engine', engine, '--base', base, '--json'], {
    env: { ...env, ...more },
  });

it('wrong credentials, a wrong address and credentials in the URL each get their own message', async () => {
  const { data } = await ingestContent(squares(2));
  const cases = [
    [fuseki.url, { FIELDGRAPH_ENGINE_PASSWORD: 'wrong' }, 1, 'refuses the credentials (401)'],
    [fuseki.url, { FIELDGRAPH_GRAPH_STORE: fuseki.url.replace('sparql', 'nothing') }, 1, '--graph-store'],
    [fuseki.url.replace('//', '//publisher:made-up@'), {}, 2, 'Leave the credentials out'],
  ] as const;
  for (const [url, more, code, message] of cases) {
    const result = await runSync(data, url, 'http://wrong.example/', more);
    expect(result).toMatchObject({ code, stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toContain('made-up');
  }
});

it('sync goes on from where it failed, and then sends only what has changed', async () => {
  const base = 'http://resumed.example/';
  const { data } = await ingestContent(squares(6000));
  const writes: string[] = [];
  let failAt = 3;
  const proxy = createServer(async (request, response) => {
    const url = new URL(request.url!, fuseki.url);
    const { accept = '*/*', authorization = '', 'content-type': type = '' } = request.headers;
    const body = await buffer(request);
    if (url.searchParams.get('graph') === `${base}id/collection/fields`) {
      if (writes.length + 1 === failAt) return response.writeHead(500).end();
      writes.push(request.method!);
    }
    const answer = await fetch(url, {
      method: request.method,
      body,
      headers: { accept, authorization, 'content-type': type },
    });
    response
      .writeHead(answer.status, { 'content-type': answer.headers.get('content-type') ?? '' })
      .end(await answer.text());
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  later(() => proxy.close().closeAllConnections());
  const engine = `http://127.0.0.1:${portOf(proxy)}/ds/sparql`;
  const synced = async () => JSON.parse((await runSync(data, engine, base)).stdout);

  expect(await runSync(data, engine, base)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Run sync again'),
  });
  failAt = 0;
  await synced();
  expect(writes).toEqual(['PUT', 'POST', 'POST']);
  const { url } = await spawnServe(data, ['--base', base, '--engine', engine], { env });
  expect(await select(url, COUNT)).toEqual([{ n: '6000' }]);
  expect((await synced()).sent).toEqual([]);

  await ingestContent(squares(3), { data, collection: 'more' });
  for (const response of [await get(`${url}ready`), await post(url, COUNT)])
    expect([response.status, await response.text()]).toEqual([503, expect.stringContaining('fieldgraph sync')]);
  expect(await synced()).toMatchObject({
    sent: expect.arrayContaining([`${base}id/collection/more`]),
    unchanged: expect.arrayContaining([`${base}id/collection/fields`]),
  });
  expect(await select(url, COUNT)).toEqual([{ n: '6003' }]);
  removeCollection(data, 'more');
  expect((await synced()).removed).toEqual([`${base}id/collection/more`]);
  expect([await select(url, COUNT), (await get(`${url}ready`)).status, writes.length]).toEqual([
    [{ n: '6000' }],
    200,
    3,
  ]);
}, 240_000);

it('when the store goes down, queries get 502 and URIs still work', async () => {
  const base = 'http://down.example/';
  const { data } = await ingestContent(squares(2));
  await runSync(data, fuseki.url, base);
  const { url } = await spawnServe(data, ['--base', base, '--engine', fuseki.url], { env });
  await fuseki.stop();
  const response = await post(url, COUNT);
  expect([response.status, await response.text()]).toEqual([
    502,
    expect.stringContaining('cannot be reached (ECONNREFUSED)'),
  ]);
  expect([(await get(`${url}ready`)).status, (await get(`${url}doc/field/fields/1.ttl`)).status]).toEqual([503, 200]);
});
