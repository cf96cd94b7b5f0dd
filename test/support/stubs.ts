import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { later } from './files.js';
import { portOf } from './ports.js';

export const JSON_RESULTS = { 'content-type': 'application/sparql-results+json' };

/** A server of our own on loopback, which records what it is asked. `answer` is also given the SPARQL query. */
export async function stub(answer) {
  const requests: { method: string; url: string; headers: object; query: string }[] = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = await text(request);
    const query = new URLSearchParams(method === 'GET' ? url!.replace(/^[^?]*/, '') : body).get('query') ?? '';
    requests.push({ method: method!, url: url!, headers, query });
    answer(request, response, query);
  }).listen(0, '127.0.0.1');
  later(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${portOf(server)}/` as const, requests };
}
