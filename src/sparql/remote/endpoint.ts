import type { IncomingMessage } from 'node:http';
import { codeOf, messageOf } from '../../errors.js';
import { printable } from '../../fields/value.js';
import { FORM, readUpTo, sendRequest } from '../client.js';
import { QueryError } from '../errors.js';
import { MAX_STEP_BYTES, MIB } from '../limits.js';
import { type JsonResults, RESULTS_JSON } from '../request.js';

/** A store that the publisher runs. Its address and credentials stay out of what visitors are told. */
export interface Endpoint {
  url: string;
  authorization: string | undefined;
}

export function endpointAt(url: string): Endpoint {
  const {
    FIELDGRAPH_ENGINE_USER: user,
    FIELDGRAPH_ENGINE_PASSWORD: password = '',
    FIELDGRAPH_ENGINE_TOKEN: token,
  } = process.env;
  const basic = user && `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
  return { url, authorization: token ? `Bearer ${token.trim()}` : basic || undefined };
}

export class StoreError extends QueryError {
  /** The store's HTTP status, if it answered. */
  readonly status: number | undefined;

  constructor(problem: string, status?: number) {
    super(status === 400 ? 'invalid' : 'remote', `The SPARQL store ${problem}.`);
    this.status = status;
  }
}

/** Gives the store's answer if that is a good one. */
export async function exchange(
  { url, authorization }: Endpoint,
  method: string,
  headers: Record<string, string>,
  body: string,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  const response = await sendRequest(
    url,
    method,
    { ...headers, ...(authorization && { authorization }) },
    body,
    signal,
  ).catch((error) => {
    throw new StoreError(
      signal?.aborted ? 'does not answer' : `cannot be reached (${codeOf(error) ?? messageOf(error)})`,
    );
  });
  const { statusCode: status = 0 } = response;
  if (status >= 200 && status < 300) return response;
  const text = String(await readUpTo(response, MIB).catch(() => ''));
  if (status === 401 || status === 403) {
    throw new StoreError(
      `refuses the credentials (${status}). They are FIELDGRAPH_ENGINE_USER and FIELDGRAPH_ENGINE_PASSWORD, or FIELDGRAPH_ENGINE_TOKEN`,
      status,
    );
  }
  const said = /^\s*</.test(text) ? '' : printable(text.trim().split('\n')[0]!.slice(0, 300)).replace(/\.$/, '');
  throw new StoreError(`answers ${status} ${response.statusMessage}${said && `: ${said}`}`, status);
}

/** The answer to a query, as it arrives. */
export async function* ask(
  endpoint: Endpoint,
  query: string,
  accept: string,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const response = await exchange(
    endpoint,
    'POST',
    { 'content-type': FORM, accept },
    String(new URLSearchParams({ query })),
    signal,
  );
  const type = response.headers['content-type']?.split(';')[0]?.trim().toLowerCase();
  if (type !== accept && !(accept.endsWith('json') && type === 'application/json')) {
    response.destroy();
    throw new StoreError(`answers with ${type ?? 'no media type'} where ${accept} is wanted`);
  }
  try {
    yield* response;
  } catch {
    throw new StoreError('broke off its answer');
  }
}

export async function select(
  endpoint: Endpoint,
  query: string,
  signal?: AbortSignal,
): Promise<Required<Omit<JsonResults, 'boolean'>>> {
  const text = String(await readUpTo(ask(endpoint, query, RESULTS_JSON.mediaType, signal), MAX_STEP_BYTES));
  try {
    const results = JSON.parse(text);
    if (Array.isArray(results.head.vars) && Array.isArray(results.results.bindings)) return results;
  } catch {
    // The message below covers it.
  }
  throw new StoreError('answers with something that is no SPARQL result');
}
