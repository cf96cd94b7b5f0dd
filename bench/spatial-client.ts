import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { median } from './harness.js';

export const LIMIT_MS = 60_000;

const PREFIXES = `PREFIX geo: <http://www.opengis.net/ont/geosparql#>
PREFIX geof: <http://www.opengis.net/def/function/geosparql/>
PREFIX uom: <http://www.opengis.net/def/uom/OGC/1.0/>
PREFIX spatial: <http://jena.apache.org/spatial#>
PREFIX spatialF: <http://jena.apache.org/function/spatial#>
`;

export interface Answer {
  /** From sending the query until the last byte of its answer. */
  ms: number;
  rows: Record<string, { value: string } | undefined>[];
}

/** Rejects with an AbortError when the time is up. */
export async function ask(endpoint: string, query: string, limitMs = LIMIT_MS): Promise<Answer> {
  const headers = { 'content-type': 'application/sparql-query', accept: 'application/sparql-results+json' };
  const signal = AbortSignal.timeout(limitMs);
  const began = performance.now();
  const sent = request(endpoint, { method: 'POST', headers, signal }).end(PREFIXES + query);
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  const body = await buffer(response).catch((error) => {
    throw signal.aborted ? new DOMException('The time is up.', 'AbortError') : error;
  });
  const ms = performance.now() - began;
  if (response.statusCode !== 200) throw new Error(`${endpoint} gave ${response.statusCode} ${body} for\n${query}`);
  return { ms, rows: JSON.parse(body.toString()).results.bindings };
}

export async function askEach(endpoint: string, queries: string[]): Promise<Answer[]> {
  const answers = [];
  for (const query of queries) answers.push(await ask(endpoint, query));
  return answers;
}

/** Asks the queries over and over for 6 s, so that the compilers of the JVM and V8 have done their work. */
export async function warmUp(endpoint: string, queries: string[]): Promise<void> {
  const until = performance.now() + 6000;
  for (let i = 0; performance.now() < until; i++) await ask(endpoint, queries[i % queries.length]!);
}

export function medianMs(answers: { ms: number }[]): number {
  return median(answers.map(({ ms }) => ms));
}

export function showMs(ms: number): string {
  return `${Number(ms.toPrecision(3))} ms`;
}
