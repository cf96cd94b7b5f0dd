import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';
import { codeOf, DamageError, isDiskFull, messageOf } from '../errors.js';
import { errorPage } from '../pages/error.js';
import type { Format } from '../rdf/formats.js';
import { QueryError, type QueryFault } from '../sparql/errors.js';
import { HTML, negotiate } from './negotiate.js';
import { send } from './send.js';
import type { Service } from './service.js';

export class HttpError extends Error {
  override name = 'HttpError';
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function notAcceptable(formats: Format[]): HttpError {
  const types = formats.map(({ mediaType }) => mediaType).join(', ');
  return new HttpError(406, `None of the accepted media types is available. There are: ${types}.`);
}

const QUERY_STATUS: Record<QueryFault, number> = {
  invalid: 400,
  refused: 403,
  'not-acceptable': 406,
  'too-large': 422,
  remote: 502,
  busy: 503,
  unavailable: 503,
  timeout: 504,
};

const TEXT: Format = { extension: 'txt', mediaType: 'text/plain', label: 'Text', aliases: [] };
const PROBLEM: Format = {
  extension: 'json',
  mediaType: 'application/problem+json',
  label: 'JSON',
  aliases: ['application/json'],
};

export function asHttpError(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (error instanceof QueryError) return new HttpError(QUERY_STATUS[error.fault], error.message);
  if (error instanceof DamageError || codeOf(error) === 'SQLITE_CORRUPT')
    return new HttpError(503, 'A file of the data is damaged. Its publisher can find it with "fieldgraph check".');
  if (isDiskFull(error)) return new HttpError(507, "The server's disk is full, so this file cannot be written.");
  if (error instanceof URIError)
    return new HttpError(400, 'The URL has a "%" that does not start the code of a UTF-8 character.');
  // Express and its middleware give their errors a status.
  const status = Number(Object(error).status);
  return status >= 400 && status < 500 ? new HttpError(status, `${messageOf(error)}.`) : undefined;
}

/** Answers with the error's message: as text, as a page, or as problem details (RFC 9457). */
export function errorHandler(service: Service): ErrorRequestHandler {
  return (thrown, request, response, _next) => {
    if (response.destroyed) return;
    const error = asHttpError(thrown) ? thrown : (service.damage() ?? thrown);
    const known = asHttpError(error);
    const expected = error instanceof QueryError || response.hasHeader('Retry-After');
    if (!known || (known.status >= 500 && !expected))
      service.log.error({ err: error, url: request.originalUrl }, 'A request failed');
    // The client can no longer be told why.
    if (response.headersSent && error instanceof QueryError)
      service.log.warn({ reason: error.message }, 'A result was broken off');
    if (response.headersSent) return void response.destroy();
    const { status, message } =
      known ?? new HttpError(500, "The server could not answer. The reason is in the server's log.");
    const title = STATUS_CODES[status] ?? 'Error';
    const format = negotiate(request.headers.accept, [TEXT, HTML, PROBLEM]) ?? TEXT;
    for (const header of ['ETag', 'Link', 'Content-Location', 'Content-Disposition']) response.removeHeader(header);
    response.status(status).vary('Accept').set('Cache-Control', 'no-store');
    if (error instanceof QueryError && error.fault === 'busy') response.set('Retry-After', '5');
    const position = error instanceof QueryError ? error.position : undefined;
    if (response.locals.sendError) response.locals.sendError(response, message);
    else if (format === HTML) send(response, format, errorPage(service.publication.site, status, title, message).text);
    else
      send(
        response,
        format,
        format === PROBLEM ? JSON.stringify({ title, status, detail: message, ...position }) : `${message}\n`,
      );
  };
}
