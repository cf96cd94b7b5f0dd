// What the status line, the headers and the framing of another server's response say about it.
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { codeOf, messageOf, quote } from '../../../errors.js';
import { MIB } from '../../limits.js';
import { readUpTo } from '../http-client.js';
import { AnswerError, reasonIn } from './answer-error.js';

const DECODERS = new Map([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

export function unreachable(error: unknown): AnswerError {
  return new AnswerError(`cannot be reached (${codeOf(error) ?? messageOf(error)})`);
}

/** The decoded body. It fails if the connection or the compressed data ends early. */
export async function* bodyOf(response: IncomingMessage): AsyncGenerator<Uint8Array> {
  const coding = response.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  const decoder = DECODERS.get(coding);
  if (!decoder && coding !== 'identity') throw new AnswerError(`answers in the unknown encoding ${quote(coding)}`);
  try {
    yield* decoder ? pipeline(response, decoder(), () => {}) : response;
  } catch {
    throw new AnswerError('broke off its answer');
  }
}

export async function requireSuccess(response: IncomingMessage): Promise<IncomingMessage> {
  const { statusCode: status = 0, statusMessage } = response;
  if (status >= 200 && status < 300) return response;
  const text = String(await readUpTo(bodyOf(response), MIB).catch(() => '')).trim();
  response.destroy();
  const reason = reasonIn(text, text.startsWith('<') ? '' : text.split('\n')[0]);
  throw new AnswerError(`answers ${status} ${statusMessage}${reason}`, status);
}

/** Virtuoso answers a query that it has interrupted with what it has found so far, even a count or a "no". */
export function refusePartial({ statusCode, headers, trailers }: IncomingMessage): void {
  const { 'x-sql-state': state, 'x-sql-message': message = '' } = { ...headers, ...trailers };
  if (statusCode !== 206 && (state === undefined || state === '00000')) return;
  const reason = reasonIn('', String(message).replace(/^RC\.+: |\s*Activity:.*/g, ''));
  throw new AnswerError(`gives only a part of the answer (${state ?? statusCode})${reason}. Narrow the query`);
}

/** The most rows that the server gives, if it says so. */
export function capOf({ headers }: IncomingMessage): number | undefined {
  return Number.parseInt(String(headers['x-sparql-maxrows']), 10) || undefined;
}
