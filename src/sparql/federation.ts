import { randomUUID } from 'node:crypto';
import { messageOf, quote } from '../errors.js';
import { comunicaRows } from './comunica.js';
import { QueryError } from './errors.js';
import type { Row, Select } from './model/query.js';

const MAX_REDIRECTS = 5;

function address(url: string): string | undefined {
  return URL.canParse(url) ? new URL(url).href.replace(/[?#].*/s, '').replace(/\/$/, '') : undefined;
}

export function requireAllowed(endpoint: string, allowed: string[]): void {
  if (allowed.some((url) => address(url) === address(endpoint))) return;
  throw new QueryError(
    'refused',
    `This server may not query ${quote(endpoint)}. Its publisher can allow that with --federate URL.`,
  );
}

/** Evaluates a query at an allowed endpoint. Its blank nodes become IRIs that start with urn:blank:. */
export async function remoteRows(
  endpoint: string,
  select: Select,
  allowed: string[],
  maxBytes: number,
): Promise<Row[]> {
  let refusal: unknown;
  const guarded: typeof fetch = (input, init) =>
    fetchAllowed(String(input), init, allowed, maxBytes).catch((error) => {
      if (error instanceof QueryError) refusal = error;
      throw error;
    });
  try {
    const source = { type: 'sparql', value: endpoint };
    return await comunicaRows(
      select,
      { sources: [source], fetch: guarded, extensionFunctionsAlwaysPushdown: true },
      randomUUID(),
    );
  } catch (error) {
    if (refusal || error instanceof QueryError) throw refusal ?? error;
    throw new QueryError('remote', `The SERVICE <${endpoint}> failed: ${messageOf(error).slice(0, 400).trim()}`);
  }
}

async function fetchAllowed(
  start: string,
  init: RequestInit | undefined,
  allowed: string[],
  maxBytes: number,
): Promise<Response> {
  let url = start;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    requireAllowed(url, allowed);
    const response = await fetch(url, { ...init, redirect: 'manual' });
    const location = response.status >= 300 && response.status < 400 ? response.headers.get('location') : null;
    if (location === null) return new Response(await readUpTo(response, maxBytes), response);
    await response.body?.cancel();
    url = new URL(location, url).href;
  }
  throw new Error('it redirects too often');
}

async function readUpTo({ body, url }: Response, maxBytes: number): Promise<Blob> {
  const chunks: BlobPart[] = [];
  let bytes = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array<ArrayBuffer>>) {
    bytes += chunk.length;
    if (bytes > maxBytes)
      throw new QueryError('too-large', `The answer of ${address(url)} is larger than a result may be.`);
    chunks.push(chunk);
  }
  return new Blob(chunks);
}
