import { codeOf, DamageError, isDiskFull, messageOf } from '../errors.js';
import type { Format } from '../rdf/write/formats.js';
import { QueryError, type QueryFault } from '../sparql/errors.js';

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
