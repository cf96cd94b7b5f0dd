import type { Response } from 'express';

/** `url` must start with our base URL. */
export function movedTo(response: Response, url: string): void {
  // After a 301 clients send a POST again as a GET, without its body.
  const status = response.req.method === 'POST' ? 308 : 301;
  // A browser would otherwise keep it for ever, and go round in circles once a collection gets its name back.
  response.writeHead(status, { Location: encodeUrl(url), 'Cache-Control': 'no-cache', 'Content-Length': 0 }).end();
}

/** Node reads a request's bytes as Latin-1. */
function encodeUrl(url: string): string {
  return url.replace(
    /[^!#-;=?-[\]_a-z~]/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
}

/** The path, and the query with its "?". */
export function splitTarget(target: string): [path: string, search: string] {
  const mark = target.indexOf('?');
  return mark < 0 ? [target, ''] : [target.slice(0, mark), target.slice(mark)];
}
