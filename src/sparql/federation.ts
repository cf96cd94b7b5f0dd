import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { quote } from '../errors.js';
import { FORM, sendRequest } from './engines/http-client.js';
import { AnswerError } from './engines/remote/answer-error.js';
import { requireSuccess, unreachable } from './engines/remote/response.js';
import { patiently } from './engines/remote/retry-after.js';
import { rowOf, solutionsOf } from './engines/remote/solutions.js';
import { userAgent } from './engines/remote/user-agent.js';
import { QueryError } from './errors.js';
import type { Limits } from './limits.js';
import type { Row, Select } from './model/query.js';
import { writeQuery } from './model/write.js';
import type { StorePlan } from './plan.js';
import { RESULTS_JSON } from './request.js';
import { MAX_TABLE_ROWS, type Session } from './rewrite/glossary.js';
import { ServiceError, tooManyRows } from './rewrite/service/fetch.js';

const MAX_REDIRECTS = 5;
/** A request whose URL would be longer is posted. A GET can be answered from the endpoint's cache. */
const MAX_URL_LENGTH = 2000;

function address(url: string): string | undefined {
  return URL.canParse(url) ? new URL(url).href.replace(/[?#].*/s, '').replace(/\/$/, '') : undefined;
}

export function requireAllowed(endpoint: string, allowed: string[]): void {
  if (!allowed.some((url) => address(url) === address(endpoint))) {
    throw new QueryError(
      'refused',
      `This server may not query ${quote(endpoint)}. Its publisher can allow that with --federate URL.`,
    );
  }
  const operation = [...new URL(endpoint).searchParams.keys()].find((name) => /^(query|update)$/i.test(name));
  if (operation)
    throw new QueryError('refused', `The address of a SERVICE may not have the parameter "${operation}". Take it out.`);
}

/** The endpoint's own parameters stay in the URL, as they were written. */
function sendQuery(endpoint: string, query: string, headers: Record<string, string>): Promise<IncomingMessage> {
  const form = new URLSearchParams({ query });
  const url = new URL(endpoint);
  url.search += `${url.search && '&'}${form}`;
  const sent =
    url.href.length <= MAX_URL_LENGTH
      ? sendRequest(url.href, 'GET', headers, '')
      : sendRequest(new URL(endpoint).href, 'POST', { ...headers, 'content-type': FORM }, String(form));
  return sent.catch((error) => Promise.reject(unreachable(error)));
}

/** The endpoint that a response redirects to, without the query that the redirect of a GET repeats. */
function redirectIn({ statusCode = 0, headers: { location } }: IncomingMessage, from: string): string | undefined {
  if (statusCode < 300 || statusCode >= 400 || !location || !URL.canParse(location, from)) return undefined;
  const url = new URL(location, from);
  const parameters = url.search.slice(1).split('&');
  url.search = parameters.filter((parameter) => !parameter.startsWith('query=')).join('&');
  return url.href;
}

/** Gives the function that asks the endpoints of a query that starts now. `base` is that query's own BASE. */
export function openFederation(base: string | undefined, plan: StorePlan, limits: Limits): Session['remoteRows'] {
  const deadline = Date.now() + limits.timeoutSeconds * 1000;
  const headers = { accept: RESULTS_JSON.mediaType, 'accept-encoding': 'gzip', 'user-agent': userAgent(plan) };

  async function send(url: string, text: string, redirects = 0): Promise<IncomingMessage> {
    requireAllowed(url, limits.federate);
    const response = await patiently(url, deadline, () => sendQuery(url, text, headers));
    const next = redirectIn(response, url);
    if (next === undefined) return requireSuccess(response);
    response.destroy();
    if (redirects === MAX_REDIRECTS) throw new AnswerError('redirects too often');
    return send(next, text, redirects + 1);
  }

  return async (endpoint, select) => {
    const url = endpoint.slice(1, -1);
    const write = (asked: Select): string => writeQuery({ head: undefined, select: asked, base });
    const question = { text: write(select), source: { select, write } };
    const names = select.projection.map(({ variable }) => variable.slice(1));
    const [rows, blankScope]: [Row[], string] = [[], randomUUID()];
    try {
      for await (const piece of solutionsOf({ url, send: (text) => send(url, text) }, question, limits.resultBytes)) {
        for (const binding of piece.bindings) rows.push(rowOf(binding, names, blankScope));
        if (rows.length > MAX_TABLE_ROWS) break;
      }
    } catch (error) {
      if (error instanceof QueryError && error.fault === 'too-large')
        throw new QueryError('too-large', `The answer of ${address(url)} is larger than a result may be.`);
      throw error instanceof AnswerError ? new ServiceError(endpoint, error) : error;
    }
    if (rows.length > MAX_TABLE_ROWS) throw tooManyRows(endpoint);
    return rows;
  };
}
