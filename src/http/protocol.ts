import { isUtf8 } from 'node:buffer';
import { promisify } from 'node:util';
import express from 'express';
import { FORM } from '../sparql/engines/http-client.js';
import { QueryError, UPDATES_REFUSED } from '../sparql/errors.js';
import { MAX_QUERY_BYTES, MIB } from '../sparql/limits.js';
import type { QueryRequest } from '../sparql/request.js';
import { HttpError } from './errors.js';
import type { Exchange } from './route.js';

export const SPARQL_QUERY = 'application/sparql-query';

export interface ProtocolRequest {
  query: string | undefined;
  dataset: QueryRequest['dataset'];
  infer: boolean;
  format: string | undefined;
}

/** Percent-encoding can make a query three times as long. */
const parseBody = promisify(express.raw({ type: () => true, limit: 3 * MAX_QUERY_BYTES + 2 ** 16 }));

/** Reads a request as https://www.w3.org/TR/sparql11-protocol/#query-operation defines it. */
export async function readProtocol(exchange: Exchange): Promise<ProtocolRequest> {
  const posted = exchange.request.method === 'POST';
  const parameters = new URLSearchParams([...exchange.query, ...(posted ? await readPost(exchange) : [])]);
  if (parameters.has('update')) throw new QueryError('refused', UPDATES_REFUSED);
  const [query, second] = parameters.getAll('query');
  if (second !== undefined) throw new HttpError(400, 'The request has more than one query. Send one at a time.');
  if (posted && query === undefined) throw new HttpError(400, 'The form has no "query".');
  // A form with an empty box for a graph sends an empty value.
  const defaultGraphs = parameters.getAll('default-graph-uri').filter(Boolean);
  const namedGraphs = parameters.getAll('named-graph-uri').filter(Boolean);
  return {
    query: query?.replace(/^\ufeff/, ''),
    dataset:
      defaultGraphs.length + namedGraphs.length > 0
        ? { defaultGraphs: [...new Set(defaultGraphs)], namedGraphs: [...new Set(namedGraphs)] }
        : undefined,
    infer: parameters.get('infer') !== 'false',
    format: parameters.get('format') ?? undefined,
  };
}

async function readPost(exchange: Exchange): Promise<Iterable<[string, string]>> {
  const header = exchange.request.headers['content-type']?.toLowerCase() ?? '';
  const type = header.split(';')[0]!.trim();
  if (type === 'application/sparql-update') throw new QueryError('refused', UPDATES_REFUSED);
  if (type !== FORM && type !== SPARQL_QUERY)
    throw new HttpError(415, `Post a query with the Content-Type ${SPARQL_QUERY} or ${FORM}.`);
  if (/charset="?utf-?(16|32)/.test(header)) throw new HttpError(415, 'Post the query in UTF-8.');
  const body = await readBody(exchange);
  if (typeof body !== 'string') return body;
  return type === FORM ? new URLSearchParams(body) : [['query', body]];
}

export async function readForm(exchange: Exchange): Promise<Iterable<[string, string]>> {
  const body = await readBody(exchange);
  return typeof body === 'string' ? new URLSearchParams(body) : body;
}

/** The body as text, or as pairs if the application that mounts us has already parsed the form. */
async function readBody({ request, response }: Exchange): Promise<string | [string, string][]> {
  await parseBody(request, response).catch((error: { status?: number }) => {
    throw error.status === 413 ? new HttpError(413, `The query is longer than ${MAX_QUERY_BYTES / MIB} MiB.`) : error;
  });
  const body: unknown = request.body ?? '';
  if (typeof body === 'string') return body;
  if (!Buffer.isBuffer(body))
    return Object.entries(Object(body)).flatMap(([name, values]) =>
      [values].flat().map((value): [string, string] => [name, String(value)]),
    );
  if (!isUtf8(body)) throw new HttpError(400, 'The query is not UTF-8.');
  return body.toString();
}
