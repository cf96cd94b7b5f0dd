import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFile } from '../src/package.js';
import { freePort } from '../src/ports.js';
import { CACHE } from './data.js';
import { folderOf, median, type Result, requestRate, run, scratch, startFieldgraph, startServer } from './harness.js';

const FIELDS = 100_000;
const DOCUMENT = '/doc/field/bench/%d.ttl';

export async function* lookupBench(): AsyncGenerator<Result> {
  const { url } = await startFieldgraph(await folderOf(FIELDS));
  const servers = [
    [url, DOCUMENT],
    [await startExpress(await (await fetch(`${url}doc/field/bench/1.ttl`)).text()), DOCUMENT],
    [await startTrifid(url), '/id/field/bench/%d'],
  ] as const;
  const rates: number[][] = [[], [], []];
  for (let round = 0; round < 4; round++) {
    for (const [i, [address, path]] of servers.entries()) rates[i]!.push(await requestRate(address, path, FIELDS, 5));
  }
  // The first round warms each server up.
  const [ours = 0, express = 0, trifid = 0] = rates.map((each) => Math.round(median(each.slice(1))));
  yield {
    what: "Turtle documents, times Trifid's rate",
    detail: `${ours}/s, ${trifid}/s`,
    value: ours / trifid,
    atLeast: 12,
  };
  yield {
    what: "Turtle documents, share of bare Express's rate",
    detail: `${ours}/s, ${express}/s`,
    value: ours / express,
    atLeast: 0.4,
  };
}

/** One route that sends the same document every time. */
async function startExpress(document: string): Promise<string> {
  const port = await freePort();
  const script = `require('express')().disable('etag')
    .get('/doc/field/bench/:id', (_, response) => response.type('text/turtle').send(process.argv[1])).listen(${port}, '127.0.0.1')`;
  const url = `http://127.0.0.1:${port}/`;
  await startServer(['node', '-e', script, document], `${url}doc/field/bench/1`, packageFile(''));
  return url;
}

/** Trifid with its embedded Oxigraph, holding Fieldgraph's dump. */
async function startTrifid(fieldgraph: string): Promise<string> {
  const home = join(CACHE, 'trifid');
  if (!existsSync(join(home, 'node_modules/trifid'))) {
    mkdirSync(home, { recursive: true });
    writeFileSync(join(home, 'package.json'), '{}');
    await run('npm', ['install', '--ignore-scripts', 'trifid@5.3.0'], { cwd: home });
  }
  // Trifid gives up on a store that takes over 30 s to load, as this one may. Nothing else of it is changed.
  const handler = join(home, 'node_modules/trifid-handler-fetch/index.js');
  writeFileSync(handler, readFileSync(handler, 'utf8').replace(' 30000,', ' 600000,'));
  const port = await freePort();
  const url = `http://127.0.0.1:${port}/`;
  const dump = join(scratch(), 'bench.ttl');
  await writeFile(dump, (await (await fetch(`${fieldgraph}dump/bench.ttl`)).text()).replaceAll(fieldgraph, url));
  const store = {
    url: dump,
    contentType: 'text/turtle',
    baseIRI: url,
    graphName: `${url}graph`,
    unionDefaultGraph: true,
  };
  const config = {
    server: { logLevel: 'error', listener: { port, host: '127.0.0.1' } },
    globals: { endpoints: { default: { url: '/query' } } },
    plugins: {
      'entity-renderer': { module: '@zazuko/trifid-entity-renderer' },
      'fetch-handler': { module: 'trifid-handler-fetch', paths: '/query', config: store },
    },
  };
  writeFileSync(join(home, 'config.json'), JSON.stringify(config));
  await startServer(
    ['node', 'node_modules/trifid/server.js', '--config', 'config.json'],
    `${url}id/field/bench/1`,
    home,
  );
  return url;
}
