import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { pipeline, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { freePort } from '../src/ports.js';
import { CAPPED_HEAP, FIELDGRAPH, onCleanUp, type Result, startServer } from './harness.js';

const RUNAWAY = 'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }';
const allOf = (endpoint: string): string => `SELECT * { SERVICE <${endpoint}> { ?s ?p ?o } }`;

/** A SPARQL endpoint whose answer never ends. Each row has this IRI. */
async function startEndless(iri: string): Promise<string> {
  function* answer(): Generator<string> {
    yield '{"head":{"vars":["s"]},"results":{"bindings":[';
    while (true) yield `{"s":{"type":"uri","value":"${iri}"}},`.repeat(1000);
  }
  const port = await freePort();
  const server = createServer((_request, response) => {
    response.setHeader('content-type', 'application/sparql-results+json');
    pipeline(Readable.from(answer()), response, () => {});
  }).listen(port, '127.0.0.1');
  onCleanUp(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${port}/sparql`;
}

/** The limits that only a server has. Each is passed on a server of its own with a heap of 1 GiB, for at most two minutes. */
export async function* servedLimits(data: string): AsyncGenerator<Result> {
  const port = await freePort();
  const [short, long] = [await startEndless('urn:x:a'), await startEndless(`urn:x:${'a'.repeat(1000)}`)];
  const url = `http://127.0.0.1:${port}/`;
  const ask = async (query: string, signal: AbortSignal): Promise<string> =>
    (await fetch(`${url}sparql?${new URLSearchParams({ query })}`, { signal })).text();
  const atOnce = (count: number, signal: AbortSignal): Promise<string> =>
    Promise.any(Array.from({ length: count }, () => ask(RUNAWAY, signal)));
  const raw = (request: string, signal: AbortSignal): Promise<string> => {
    const socket = connect({ port, host: '127.0.0.1', signal });
    socket.write(request);
    return text(socket);
  };
  async function inTurn(count: number, signal: AbortSignal): Promise<string> {
    for (let sent = 1; sent < count; sent++) await ask('ASK {}', signal);
    return ask('ASK {}', signal);
  }

  const cases: Record<string, [options: string[], (signal: AbortSignal) => Promise<string>, RegExp]> = {
    "A request's headers": [[], (signal) => raw(`GET / HTTP/1.1\r\nX: ${'x'.repeat(70_000)}`, signal), / 431 /],
    "A client's requests a minute": [['--rate-limit', '300'], (signal) => inTurn(301, signal), /300 costly requests/],
    "A client's requests at once": [['--rate-limit', '300'], (signal) => atOnce(100, signal), /8 costly requests/],
    'Waiting queries': [[], (signal) => atOnce(500, signal), /Too many queries are waiting/],
    'A client that stops sending': [[], (signal) => raw('GET / HTTP/1.1\r\n', signal), / 408 /],
    "A SERVICE's rows": [['--federate', short], (signal) => ask(allOf(short), signal), /too many rows/],
    "A SERVICE's answer": [['--federate', long], (signal) => ask(allOf(long), signal), /larger than a result may be/],
  };
  for (const [what, [options, pass, message]] of Object.entries(cases)) {
    const command = ['node', CAPPED_HEAP, FIELDGRAPH, 'serve', '--data', data, '--port', String(port), ...options];
    const server = await startServer(command, `${url}ready`);
    const began = performance.now();
    const answer = await pass(AbortSignal.timeout(120_000)).catch(String);
    const seconds = (performance.now() - began) / 1000;
    const refused = message.test(answer) && (await fetch(`${url}doc/field/bench/1.ttl`)).ok;
    const kib = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.process.pid}/status`, 'utf8'))![1]);
    await server.stop();
    yield {
      what: `${what}: peak MiB until it is refused`,
      detail: refused ? `${seconds.toFixed(1)} s` : answer.slice(0, 300),
      value: refused ? kib / 1024 : Infinity,
      atMost: 2048,
    };
  }
}
