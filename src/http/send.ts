import { statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import type { Request, Response } from 'express';
import type { Format } from '../rdf/write/formats.js';

/** The media types that are worth compressing. */
export const COMPRESSED = /^text\/|json|xml|n-triples|vector-tile/;

export function setFormat(response: Response, { mediaType, parameters }: Format): void {
  response.setHeader(
    'Content-Type',
    mediaType + (parameters ?? (mediaType.startsWith('text/') ? '; charset=utf-8' : '')),
  );
  // What a browser may run: a page, an SVG logo, and the map's worker.
  if (/html|svg|javascript/.test(mediaType))
    response.setHeader('Content-Security-Policy', response.app.locals.contentSecurityPolicy());
}

export function send(response: Response, format: Format, body: string | Uint8Array): void {
  setFormat(response, format);
  const bytes = Buffer.byteLength(body);
  response.setHeader('Content-Length', bytes);
  // The system takes a small body at once.
  if (bytes > 2 ** 14) dropIfStalled(response);
  response.end(body);
}

/**
 * Tags the response with the version of the site, which is all that a URL's content depends on beside its format.
 * Answers 304 and returns true if the client has that version.
 */
export function isUnchanged(request: Request, response: Response, version: string, { extension }: Format): boolean {
  const tag = `"${version}-${extension}"`;
  // Weak, because compression changes the bytes.
  response.setHeader('ETag', `W/${tag}`);
  response.setHeader('Cache-Control', 'no-cache');
  // Not `request.fresh`: fetch() adds "Cache-Control: no-cache" to a conditional request, which that takes as a reload.
  const known = request.headers['if-none-match'];
  if (known === undefined || (known !== '*' && !known.includes(tag))) return false;
  response.status(304).end();
  return true;
}

/** Drops a client that stops reading, and so frees what its response holds. */
export function dropIfStalled(response: Response): void {
  response.setTimeout(response.app.locals.stallMs, () => response.destroy());
}

/** Sends chunks no faster than the client takes them, and lets other requests in between. */
export async function sendStream(
  request: Request,
  response: Response,
  format: Format,
  chunks: Generator<string | Uint8Array>,
  gzipped = false,
): Promise<void> {
  setFormat(response, format);
  if (request.method === 'HEAD') return void response.end();
  dropIfStalled(response);
  async function* paced(): AsyncGenerator<string | Uint8Array> {
    for (const chunk of chunks) {
      yield chunk;
      await setImmediate();
    }
  }
  try {
    await (gzipped ? pipeline(paced, createGzip({ level: 4 }), response) : pipeline(paced, response));
  } finally {
    chunks.return(undefined);
  }
}

/** Sends a file, or the range of it that is asked for. */
export function sendFile(response: Response, format: Format, path: string): Promise<void> {
  setFormat(response, format);
  dropIfStalled(response);
  const { headers, method } = response.req;
  const { size, mtime } = statSync(path);
  // If-Range needs a strong tag. A file that may be sent compressed cannot have one.
  const tag = `${COMPRESSED.test(format.mediaType) ? 'W/' : ''}"${size}-${mtime.getTime()}"`;
  response.setHeader('ETag', tag);
  // Express takes the "no-cache" of fetch() for a reload, and is laxer with ranges than RFC 9110, section 13.1.5.
  delete headers['cache-control'];
  const validator = String(headers['if-range'] ?? mtime.toUTCString());
  if (method !== 'GET' || validator.startsWith('W/') || ![tag, mtime.toUTCString()].includes(validator))
    delete headers.range;
  return new Promise((resolve, reject) =>
    response.sendFile(path, { dotfiles: 'allow' }, (error) => (error ? reject(error) : resolve())),
  );
}
