import type { IncomingMessage } from 'node:http';
import { QueryError } from '../../errors.js';
import { MAX_STEP_BYTES } from '../../limits.js';
import { RESULTS_JSON } from '../../request.js';
import type { Binding } from '../../results/solutions.js';
import { FORM, sendRequest } from '../http-client.js';
import { AnswerError } from './answer-error.js';
import { type Account, digestSigner, type Signer } from './digest.js';
import { requireSuccess, unreachable } from './response.js';
import { patiently } from './retry-after.js';
import { type Server, solutionsOf } from './solutions.js';
import { PRODUCT } from './user-agent.js';

/** A store that the publisher runs. Its address and credentials stay out of what visitors are told. */
export interface Endpoint {
  url: string;
  account: Account | undefined;
  token: string | undefined;
}

/** How long a request may take. */
export interface Patience {
  /** As `Date.now()` counts. The store is not waited for if it asks for a pause that ends later. */
  deadline: number;
  signal?: AbortSignal | undefined;
}

export function patienceFor(ms: number, stop?: AbortSignal): Patience {
  const timeout = AbortSignal.timeout(ms);
  return { deadline: Date.now() + ms, signal: stop ? AbortSignal.any([timeout, stop]) : timeout };
}

export function endpointAt(url: string): Endpoint {
  const {
    FIELDGRAPH_ENGINE_USER: user,
    FIELDGRAPH_ENGINE_PASSWORD: password = '',
    FIELDGRAPH_ENGINE_TOKEN: token,
  } = process.env;
  return token ? { url, account: undefined, token } : { url, account: user ? { user, password } : undefined, token };
}

export class StoreError extends QueryError {
  /** The store's HTTP status, if it answered. */
  readonly status: number | undefined;

  constructor(problem: string, status?: number) {
    super(status === 400 ? 'invalid' : 'remote', `The SPARQL store ${problem}.`);
    this.status = status;
  }
}

/** Throws the error again, with the store's name if it is about the store's answer. */
export function blameStore(error: unknown): never {
  throw error instanceof AnswerError ? new StoreError(error.message, error.status) : error;
}

/** The last Digest challenge of each origin, which spares sending each body twice. */
const signers = new Map<string, Signer>();

function authorization({ url, account, token }: Endpoint, method: string): Record<string, string> {
  if (token) return { authorization: `Bearer ${token.trim()}` };
  if (!account) return {};
  const digest = signers.get(new URL(url).origin)?.(method, url);
  return { authorization: digest ?? `Basic ${Buffer.from(`${account.user}:${account.password}`).toString('base64')}` };
}

/** Virtuoso says which scheme it wants only to a request that has no credentials. */
async function challengeAt(url: string, signal: AbortSignal | undefined): Promise<string> {
  const response = await sendRequest(url, 'GET', { 'user-agent': PRODUCT }, '', signal);
  return response.destroy().headers['www-authenticate'] ?? '';
}

/** Gives the store's response if its status is a success. */
export async function exchange(
  endpoint: Endpoint,
  method: string,
  headers: Record<string, string>,
  body: string,
  { deadline, signal }: Patience,
): Promise<IncomingMessage> {
  const { url, account } = endpoint;
  const send = (): Promise<IncomingMessage> =>
    sendRequest(url, method, { ...headers, 'user-agent': PRODUCT, ...authorization(endpoint, method) }, body, signal);
  async function sendSigned(): Promise<IncomingMessage> {
    const response = await send();
    if (response.statusCode !== 401 || !account) return response;
    const signer = digestSigner(response.headers['www-authenticate'] ?? (await challengeAt(url, signal)), account);
    // Without a new challenge, the store has gone over to Basic.
    if (signer) signers.set(new URL(url).origin, signer);
    else if (!signers.delete(new URL(url).origin)) return response;
    response.destroy();
    return send();
  }
  const response = await patiently(url, deadline, sendSigned, signal).catch((error) => {
    if (signal?.aborted) throw new StoreError('does not answer');
    return blameStore(error instanceof AnswerError ? error : unreachable(error));
  });
  const { statusCode: status } = response;
  if (status !== 401 && status !== 403) return requireSuccess(response).catch(blameStore);
  response.destroy();
  throw new StoreError(
    `refuses the credentials (${status}). They are FIELDGRAPH_ENGINE_USER and FIELDGRAPH_ENGINE_PASSWORD, or FIELDGRAPH_ENGINE_TOKEN`,
    status,
  );
}

export function serverAt(endpoint: Endpoint, patience: Patience): Server {
  const headers = { 'content-type': FORM, accept: RESULTS_JSON.mediaType };
  return {
    url: endpoint.url,
    send: (query) => exchange(endpoint, 'POST', headers, String(new URLSearchParams({ query })), patience),
  };
}

/** All the rows of a short answer. */
export async function select(endpoint: Endpoint, text: string, patience: Patience): Promise<Binding[]> {
  const pieces: Binding[][] = [];
  try {
    for await (const { bindings } of solutionsOf(serverAt(endpoint, patience), { text }, MAX_STEP_BYTES))
      pieces.push(bindings);
  } catch (error) {
    blameStore(error);
  }
  return pieces.flat();
}
