import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';
import { errorPage } from '../pages/error.js';
import type { Format } from '../rdf/write/formats.js';
import { QueryError } from '../sparql/errors.js';
import { asHttpError, HttpError } from './errors.js';
import { HTML, negotiate } from './negotiate.js';
import { send } from './send.js';
import type { Service } from './service.js';

const TEXT: Format = { extension: 'txt', mediaType: 'text/plain', label: 'Text', aliases: [] };

const PROBLEM: Format = {
  extension: 'json',
  mediaType: 'application/problem+json',
  label: 'JSON',
  aliases: ['application/json'],
};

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
