import { hash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { ingest } from '../../src/index.js';
import { later, squares, tempFile } from '../support/files.js';
import { portOf } from '../support/ports.js';
import { ingestFile, newData, stored } from '../support/product.js';
import { fetched } from '../support/services/layer.js';
import { stub } from '../support/stubs.js';

const FIELDS = JSON.stringify(squares(200));
const ZIPPED = gzipSync(FIELDS);
const CUT = ZIPPED.subarray(0, ZIPPED.length / 2);
const raw = (headers: string, body: string | Buffer) => (response) =>
  response.socket.end(
    Buffer.concat([Buffer.from(`HTTP/1.1 200 OK\r\nETag: "1"\r\n${headers}\r\n\r\n`), Buffer.from(body)]),
  );
const named = (name: string) => ({ 'content-disposition': `attachment; ${name}` });

describe('a download', () => {
  it('is made once, and taken from the cache when the server is gone', async () => {
    const [requests, data] = [[] as string[], newData()];
    const server = createServer((request, response) => {
      const status = request.url === '/missing' ? 404 : request.headers['if-none-match'] === '"1"' ? 304 : 200;
      requests.push(`${request.url} ${status} ${request.headers['user-agent']!.split('/')[0]}`);
      response
        .writeHead(status, { etag: '"1"', ...named('filename="../Parcels.gz"') })
        .end(status === 200 ? ZIPPED : undefined);
    }).listen(0, '127.0.0.1');
    const stop = () => server.close().closeAllConnections();
    later(stop);
    await once(server, 'listening');
    const url = `http://127.0.0.1:${portOf(server)}/`;
    expect((await ingestFile(`${url}get?id=1`, { data })).report.collections[0]).toMatchObject({
      slug: '_parcels',
      fields: 200,
    });
    expect((await ingestFile(`${url}get?id=1`, { data })).report.unchanged).toBe(true);
    await expect(ingestFile(`${url}missing`)).rejects.toThrow('the server answers 404');
    expect(requests).toEqual(['/get?id=1 200 Fieldgraph', '/get?id=1 304 Fieldgraph', '/missing 404 Fieldgraph']);
    stop();
    expect((await fetched(`${url}get?id=1`, { data })).notes[0]).toContain('copy in the cache');
  });

  it.each([
    ['its last chunk', raw('Transfer-Encoding: chunked', '3\r\nabc\r\n')],
    ['its last chunk, with Connection: close', raw('Transfer-Encoding: chunked\r\nConnection: close', '3\r\nabc\r\n')],
    ['some of its length', raw('Content-Length: 9\r\nConnection: close', 'abc')],
    ['the end of its gzip encoding', (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(CUT)],
    ['that, with Connection: close', raw('Content-Encoding: gzip\r\nConnection: close', CUT)],
    ['the end of a gzip file', raw('Connection: close', CUT)],
    ['more bytes for too long', (response) => response.writeHead(200).write('abc')],
  ])('that lacks %s is an error, is not cached, and is not hidden by an older copy', async (_, fault) => {
    let broken = true;
    const { url } = await stub((_, response) =>
      broken ? fault(response) : response.writeHead(200, { 'content-encoding': 'gzip' }).end(ZIPPED),
    );
    const data = newData();
    await expect(fetched(url, { data, stallTimeout: 1 })).rejects.toThrow(/Cannot download .*broke off/);
    expect(existsSync(data)).toBe(false);
    broken = false;
    expect((await fetched(url, { data })).text).toBe(FIELDS);
    broken = true;
    await expect(fetched(url, { data, stallTimeout: 1 })).rejects.toThrow('broke off');
  });

  it('whose end is not marked gets a note, and is never taken for current', async () => {
    const [{ url, requests }, data] = [
      await stub((_, response) => raw('Connection: close', FIELDS)(response)),
      newData(),
    ];
    expect((await fetched(url, { data })).notes[0]).toContain('does not mark where the file ends');
    await fetched(url, { data });
    expect(requests[1]!.headers).not.toHaveProperty('if-none-match');
  });

  it('is tried again after as long as the server asks for, unless that is too long', async () => {
    const faults = [
      (response) => response.socket.destroy(),
      (response) => response.writeHead(429, { 'retry-after': '2' }).end(),
    ];
    const { url } = await stub(({ url }, response) => {
      if (url === '/busy') response.writeHead(503, { 'retry-after': '7200' }).end();
      else (faults.shift() ?? (() => response.end(FIELDS)))(response);
    });
    const labels: string[] = [];
    expect((await fetched(url, { retries: 2, onProgress: ({ label }) => labels.push(label) })).text).toBe(FIELDS);
    expect(labels.flatMap((label) => /again in (\d)/.exec(label)?.[1] ?? [])).toEqual(['1', '2']);
    await expect(fetched(`${url}busy`, { retries: 2 })).rejects.toThrow('asks to wait for 120 minutes');
  });

  it('gives up on a server that never answers', async () => {
    await expect(fetched((await stub(() => {})).url, { stallTimeout: 0.2 })).rejects.toThrow(
      'has sent nothing for 0.2 s',
    );
  });

  it('sends a password to its own host only, and shows it nowhere', async () => {
    const other = await stub((_, response) => response.end(FIELDS));
    const own = await stub((_, response) => response.writeHead(302, { location: other.url }).end());
    const { label } = await fetched(`${own.url.replace('//', '//ann:s%40same@')}?id=1&access_token=sesame`);
    expect(label).toBe(`${own.url}?id=1&access_token=***`);
    expect(own.requests[0]!.headers).toHaveProperty('authorization', `Basic ${btoa('ann:s@same')}`);
    expect(other.requests[0]!.headers).not.toHaveProperty('authorization');
  });
});

describe("a URL's collection", () => {
  it.each([
    ['get', `filename="x.json"; filename*=UTF-8''Schl%C3%A4ge%202024.geojson`, 'Schläge_2024'],
    ['get', `filename="${Buffer.from('Schläge.json').toString('latin1')}"`, 'Schläge'],
    ['get', 'filename=parcels_2024-03-04T10-20-30.geojson', 'parcels'],
    ['get', 'filename=parcels-123e4567-e89b-12d3-a456-426614174000.json', 'parcels'],
    ['get?day=20240304', 'filename=parcels_20240304.json', 'parcels_20240304'],
  ])('is named by the file, without what changes (%#)', async (path, name, stem) => {
    const { url } = await stub((_, response) => response.writeHead(200, named(name)).end(Buffer.from(FIELDS)));
    expect((await fetched(url + path)).remote!.stem).toBe(stem);
  });

  it('stays the same when a redirect leads to a new name, even if the cache is cleared', async () => {
    let edition = 0;
    const { url } = await stub(({ url }, response) =>
      url.startsWith('/latest')
        ? response.writeHead(302, { location: `/export-${++edition}.json` }).end()
        : response.end(JSON.stringify(squares(Math.min(edition, 2)))),
    );
    const { data } = await ingestFile(`${url}latest?token=a`);
    rmSync(join(data, 'cache'), { recursive: true });
    expect((await ingestFile(`${url}latest?token=b`, { data })).report.collections).toMatchObject([
      { slug: 'export-1', fields: 2 },
    ]);
    expect((await ingestFile(`${url}latest?token=b`, { data })).report.unchanged).toBe(true);
  });

  it('is the one that an earlier version of Fieldgraph made from it', async () => {
    const { url } = await stub((_, response) =>
      response.writeHead(200, named('filename=parcels_2024-03-05.json')).end(FIELDS),
    );
    const { data } = await ingestFile(tempFile(squares(1), 'parcels_2024-03-04.json'));
    mkdirSync(join(data, 'cache/downloads'), { recursive: true });
    const record = join(data, 'cache/downloads', `${hash('sha256', url).slice(0, 24)}.json`);
    writeFileSync(record, JSON.stringify({ name: 'parcels_2024-03-04.json', etag: null, modified: null }));
    await fetched(url, { data });
    await ingest([url], { data });
    expect(Object.keys(stored(data))).toEqual(['parcels_2024-03-04']);
  });

  it("is not that of another URL, whose file's name differs only in its date", async () => {
    const { url } = await stub(({ url }, response) =>
      response.writeHead(200, named(`filename=parcels_202${url.at(-1)}-01-01.json`)).end(FIELDS),
    );
    const data = newData();
    await ingest([`${url}1`, `${url}2`], { data });
    await ingest([`${url}3`], { data });
    expect(Object.keys(stored(data))).toEqual(['parcels', 'parcels_2022-01-01', 'parcels_2023-01-01']);
  });
});

describe('a proxy', () => {
  afterEach(() => vi.unstubAllEnvs());
  const use = (settings: Record<string, string>) => {
    for (const name of ['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy']) {
      for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, '');
    }
    for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
  };

  it('in HTTP_PROXY is asked, except for the hosts in NO_PROXY', async () => {
    const [origin, proxy] = [
      await stub((_, response) => response.end('direct')),
      await stub((_, response) => response.end('proxied')),
    ];
    use({ HTTP_PROXY: proxy.url });
    expect([(await fetched(`${origin.url}a`)).text, proxy.requests[0]!.url]).toEqual(['proxied', `${origin.url}a`]);
    use({ HTTP_PROXY: proxy.url, NO_PROXY: 'localhost,127.0.0.1' });
    expect((await fetched(origin.url)).text).toBe('direct');
  });

  it('in HTTPS_PROXY is asked for a tunnel, also if it is written without a scheme', async () => {
    const [origin, tunnels] = [new URL((await stub(() => {})).url).host, [] as unknown[]];
    const proxy = createServer().listen(0, '127.0.0.1');
    later(() => proxy.close());
    proxy.on('connect', ({ url, headers }, socket) => {
      tunnels.push([url, headers['proxy-authorization']]);
      socket.end('HTTP/1.1 407 Proxy Authentication Required\r\nContent-Length: 0\r\n\r\n');
    });
    await once(proxy, 'listening');
    use({ HTTPS_PROXY: `ann:sesame@127.0.0.1:${portOf(proxy)}` });
    await expect(fetched(`https://${origin}/a`)).rejects.toThrow('407');
    expect(tunnels).toEqual([[origin, `Basic ${btoa('ann:sesame')}`]]);
  });
});
