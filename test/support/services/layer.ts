// What the mocks of services share: made-up fields, and the ways in which a server pages them badly.
import { readFileSync } from 'node:fs';
import { identify } from '../../../src/ingest/inputs.js';
import type { Finding } from '../../../src/ingest/report.js';
import { square } from '../files.js';
import { newData } from '../product.js';
import { stub } from '../stubs.js';

export interface Quirks {
  count?: number;
  /** The most that a page holds. */
  cap?: number;
  ignoresOffset?: boolean;
  noTotal?: boolean;
  /** Counts no further than the cap, as MapServer does. */
  cappedTotal?: boolean;
  /** Each request that names no order gets another. */
  unstable?: boolean;
  /** Loses a field after each page. */
  shrinking?: boolean;
  /** Answers a request for a page in the service's place, if it gives true. */
  fail?: (response, offset: number, body: string) => unknown;
}

export const idsUpTo = (count: number) => Array.from({ length: count }, (_, n) => `f${String(n).padStart(4, '0')}`);

export function madeUpLayer({ count = 25, cap = 10, ...quirks }: Quirks) {
  const fields = idsUpTo(count).map((id, n) => ({
    number: 3 * n + 1,
    properties: { id, crop: n % 2 ? 'Blé & <orge>' : 'rye', code: '011', ha: n + 0.5 },
    ring: square(n).coordinates[0]!,
  }));
  let pages = 0;
  const matching = (crop?: string | null) => fields.filter(({ properties }) => !crop || properties.crop === crop);
  const total = (all: unknown[]) =>
    quirks.noTotal ? undefined : Math.min(all.length, quirks.cappedTotal ? cap : Infinity);
  const page = (all: typeof fields, asked: number, limit: number, sorted = false) => {
    const offset = quirks.ignoresOffset ? 0 : asked;
    const turn = quirks.unstable && !sorted ? (all.length - (pages++ % 3) * 2) % all.length : 0;
    const some = [...all.slice(turn), ...all.slice(0, turn)].slice(offset, offset + Math.min(limit, cap));
    if (quirks.shrinking) fields.shift();
    return { some, more: offset + some.length < all.length };
  };
  return { fields, matching, total, page };
}

/** `answer` gives a status, a media type and a body, and for a page its offset. Parameters' names are in lower case. */
export function mock(
  quirks: Quirks,
  answer: (url: URL, query: URLSearchParams, request) => [number, string, string, number?],
) {
  return stub((request, response) => {
    const url = new URL(request.url, `http://${request.headers.host}`);
    const query = new URLSearchParams(
      [...url.searchParams].map(([name, value]): [string, string] => [name.toLowerCase(), value]),
    );
    const [status, type, body, offset] = answer(url, query, request);
    if (offset === undefined || !quirks.fail?.(response, offset, body))
      response.writeHead(status, { 'content-type': type }).end(body);
  });
}

/** Fetches a URL without publishing it, and finds the made-up ids in what has come. */
export async function fetched(url: string, options = {}) {
  const notes: Finding[] = [];
  const [file] = await identify([url], { data: newData(), retries: 0, ...options }, notes);
  const text = readFileSync(file!.path, 'utf8');
  const ids = [...text.matchAll(/(?:"id":"|:id>)(f\d{4})/g)].map(([, id]) => id).sort();
  return { ...file!, text, ids, notes: notes.map(({ message }) => message) };
}
