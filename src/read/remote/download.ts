import { hash, randomUUID } from 'node:crypto';
import { createWriteStream, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { isIntact, recordChecksum } from '../../checksum.js';
import { InputError, messageOf } from '../../errors.js';

interface Cached {
  name: string;
  etag: string | null;
  modified: string | null;
}

export function isUrl(source: string): boolean {
  return /^https?:\/\//i.test(source);
}

/** Gives the path of a URL's content in the cache. It is fetched again only if the server says that it has changed. */
export async function download(
  url: string,
  cache: string,
  signal: AbortSignal | undefined,
  note: (message: string) => void,
): Promise<string> {
  const folder = join(cache, 'downloads', hash('sha256', url).slice(0, 24));
  const record = `${folder}.json`;
  const known = cachedIn(folder, record);
  const conditions = Object.entries({ 'if-none-match': known?.etag, 'if-modified-since': known?.modified });
  const draft = `${folder}.${randomUUID()}`;
  try {
    const response = await fetch(url, {
      headers: conditions.filter((pair): pair is [string, string] => Boolean(pair[1])),
      signal: signal ?? null,
    });
    if (known && response.status === 304) return join(folder, known.name);
    if (!response.ok || !response.body)
      throw new InputError(`Cannot download ${url}: the server answers ${response.status} ${response.statusText}.`);
    const fresh: Cached = {
      name: fileNameOf(response),
      etag: response.headers.get('etag'),
      modified: response.headers.get('last-modified'),
    };
    mkdirSync(folder, { recursive: true });
    await pipeline(response.body as AsyncIterable<Uint8Array>, createWriteStream(draft));
    renameSync(draft, join(folder, fresh.name));
    recordChecksum(join(folder, fresh.name));
    writeFileSync(record, JSON.stringify(fresh));
    return join(folder, fresh.name);
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    const why = messageOf(Object(error).cause ?? error);
    if (!known) throw new InputError(`Cannot download ${url}: ${why}.`, { cause: error });
    note(`the server cannot be reached (${why}), so the copy in the cache is used`);
    return join(folder, known.name);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** A copy that is damaged counts as none. */
function cachedIn(folder: string, record: string): Cached | undefined {
  try {
    const cached: Cached = JSON.parse(readFileSync(record, 'utf8'));
    return isIntact(join(folder, cached.name)) ? cached : undefined;
  } catch {
    return undefined;
  }
}

function fileNameOf({ headers, url }: Response): string {
  const { pathname, hostname } = new URL(url);
  const offered = /filename="?([^";]+)/.exec(headers.get('content-disposition') ?? '')?.[1];
  const name = offered ?? new URLSearchParams(`n=${pathname.split('/').findLast(Boolean) ?? hostname}`).get('n')!;
  return (
    name
      .replace(/[^\p{L}\d_.()-]+/gu, '_')
      .replace(/^\.+/, '')
      .slice(-100) || 'download'
  );
}
