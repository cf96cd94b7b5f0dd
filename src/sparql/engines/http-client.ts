// Requests to an engine. They do not use fetch(), which gives up on an answer that takes over five minutes.
import { once } from 'node:events';
import { request as http, type IncomingMessage } from 'node:http';
import { request as https } from 'node:https';
import { codeOf } from '../../errors.js';
import { resultTooLarge } from '../errors.js';

export const FORM = 'application/x-www-form-urlencoded';

/** It follows no redirect. */
export async function sendRequest(
  url: string,
  method: string,
  headers: Record<string, string>,
  body: string,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  const request = (url.startsWith('https:') ? https : http)(url, { method, headers, signal });
  try {
    // An error that comes after the response has begun ends that too.
    return (await once(request.on('error', () => {}).end(body), 'response'))[0];
  } catch (error) {
    // The other side closed an idle connection just as it was used again.
    if (request.reusedSocket && codeOf(error) === 'ECONNRESET') return sendRequest(url, method, headers, body, signal);
    throw error;
  }
}

export async function* upTo(chunks: AsyncIterable<Uint8Array>, maxBytes: number): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw resultTooLarge(maxBytes);
    yield chunk;
  }
}

export async function readUpTo(chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Buffer> {
  const all: Uint8Array[] = [];
  for await (const chunk of upTo(chunks, maxBytes)) all.push(chunk);
  return Buffer.concat(all);
}
