import type { IncomingMessage } from 'node:http';
import { pipeline, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createUnzip } from 'node:zlib';
import { codeOf, messageOf } from '../../errors.js';
import { isObject, type Properties, parseJson } from '../../fields/value.js';
import { errorIn } from '../json/paging.js';
import { Failure, serviceError } from './failure.js';
import { exceptionIn, parseXml } from './xml.js';

const MAX_ERROR_BYTES = 2 ** 20;

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** An answer's content. It fails unless that reaches its end. */
export async function* contentOf(message: IncomingMessage): AsyncGenerator<Buffer> {
  const decoder = DECODERS.get(message.headers['content-encoding']?.trim().toLowerCase() ?? '');
  try {
    yield* decoder ? pipeline(message, decoder(), () => {}) : message;
  } catch (error) {
    throw brokenOff(error);
  } finally {
    if (!message.complete) message.destroy();
  }
}

export function brokenOff(error: unknown): Failure {
  const why = ['ECONNRESET', 'Z_BUF_ERROR'].includes(codeOf(error) ?? '') ? '' : ` (${messageOf(error)})`;
  return new Failure(`the answer broke off before its end${why}`, { kind: 'passing' });
}

export async function readUpTo(chunks: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer> {
  const all: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw new Failure(`the answer is larger than ${maxBytes / 2 ** 20} MiB`, { kind: 'refused' });
    all.push(chunk);
  }
  return Buffer.concat(all);
}

export function jsonIn(bytes: Buffer): Properties | undefined {
  try {
    const value = parseJson(new TextDecoder().decode(bytes));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The failure that a JSON answer stands for, if it is an error. ArcGIS gives those the status 200, and the real one inside. */
export function failureIn(members: Properties): Failure | undefined {
  const text = errorIn(members);
  if (text === undefined) return undefined;
  const status = isObject(members.error) ? Number(members.error.code) : undefined;
  const failure = serviceError(text, status);
  if (status === 429 || status! >= 500) Object.assign(failure.facts, { kind: 'passing', retries: undefined });
  if ([401, 403, 404, 498, 499].includes(status!)) failure.facts.retries = 0;
  if (status === 499) failure.message += '. Add token=… to the URL';
  return failure;
}

/** Fails unless the status is 200, with the server's own words if it has any. */
export async function requireOk(message: IncomingMessage): Promise<void> {
  const { statusCode: status = 0, statusMessage } = message;
  if (status === 200 || status === 203) return;
  const body = await readUpTo(contentOf(message), MAX_ERROR_BYTES).catch(() => Buffer.alloc(0));
  const words = errorIn(jsonIn(body) ?? {}) ?? exceptionIn(parseXml(body));
  const said = words ? `: ${JSON.stringify(words.replace(/\s+/g, ' ').trim().slice(0, 400))}` : '';
  const passing = [408, 425, 429].includes(status) || (status >= 500 && status !== 501);
  throw new Failure(`the server answers ${`${status} ${statusMessage ?? ''}`.trim()}${said}`, {
    kind: passing ? 'passing' : 'refused',
    status,
    pauseMs: passing ? pauseIn(message) : undefined,
  });
}

/** RFC 9110, section 10.2.3. A date is by the server's clock. */
function pauseIn({ headers }: IncomingMessage): number {
  const text = headers['retry-after']?.trim() ?? '';
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  return Date.parse(text) - (Date.parse(headers.date ?? '') || Date.now()) || 0;
}
