// A file on a server, read by ranges. What has been fetched stays in the scratch folder, so no range is fetched twice.
import { existsSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { InputError } from '../../errors.js';
import { parseUrl, scrubbed, shown } from '../remote/address.js';
import { brokenOff, contentOf, readUpTo, requireOk } from '../remote/answer.js';
import { download } from '../remote/download.js';
import { Failure, retrying } from '../remote/failure.js';
import { send } from '../remote/request.js';
import type { Session } from '../remote/session.js';
import { type Bytes, fileBytes, readOnce, scratchPath, writeWhole } from './bytes.js';
import type { RasterOptions } from './raster.js';

/** Small reads are for a header, whose parts lie together. They are served from blocks of this size. */
const BLOCK = 2 ** 14;

interface Version {
  size: number;
  etag?: string | undefined;
}

export function sessionFor(source: string, options: RasterOptions, notes: string[]): Session {
  const url = parseUrl(source);
  return {
    url,
    options,
    reached: false,
    note: (message) => notes.push(`${shown(url)}: ${message}.`),
    progress: (done, total) => options.onTransfer?.(url.host, done, total),
    waiting: (_, pauseMs) =>
      options.onTransfer?.(`${url.host} has failed, and is asked again in ${Math.ceil(pauseMs / 1000)} s`, 0, 0),
  };
}

async function ask(session: Session, offset: number, length: number): Promise<IncomingMessage> {
  const headers = { range: `bytes=${offset}-${offset + length - 1}`, 'accept-encoding': 'identity' };
  const { message } = await send(session, { url: session.url, headers, anyHost: true });
  if (message.statusCode !== 206) await requireOk(message);
  return message;
}

/** Undefined if the server would send the whole file instead. */
function fetchRange(session: Session, offset: number, length: number): Promise<[Buffer, Version] | undefined> {
  return retrying(session, async () => {
    const message = await ask(session, offset, length);
    const { etag, 'content-range': range = '', 'content-encoding': encoding = 'identity' } = message.headers;
    const [, first, last, size] = (/^bytes (\d+)-(\d+)\/(\d+)$/.exec(range) ?? []).map(Number);
    const isAsked = first === offset && last === Math.min(offset + length, size!) - 1;
    if (message.statusCode !== 206 || !isAsked || encoding !== 'identity') return void message.destroy();
    const bytes = await readUpTo(contentOf(message), length);
    if (bytes.length <= last - first) throw brokenOff(new Error('it is shorter than its range'));
    return [bytes, { size: size!, etag }];
  });
}

function explained<T>({ url }: Session, work: Promise<T>): Promise<T> {
  return work.catch((error) => {
    if (!(error instanceof Failure)) throw error;
    throw new InputError(`Cannot read ${shown(url)}: ${scrubbed(error.message, url)}.`);
  });
}

/** Enough of a URL's content to tell its format. */
export function startOfUrl(source: string, options: RasterOptions): Promise<Buffer> {
  const session = sessionFor(source, options, []);
  const attempt = async (): Promise<Buffer> => {
    let start = Buffer.alloc(0);
    for await (const chunk of contentOf(await ask(session, 0, 1024))) {
      start = Buffer.concat([start, chunk]);
      if (start.length >= 1024) break;
    }
    return start;
  };
  return explained(session, retrying(session, attempt));
}

export async function urlBytes(source: string, options: RasterOptions, notes: string[]): Promise<Bytes> {
  const session = sessionFor(source, options, notes);
  const pathOf = (...key: unknown[]): string => scratchPath(options.scratch!, source, ...key);
  const [whole, described] = [pathOf('whole'), pathOf('version')];
  if (!existsSync(whole) && !existsSync(described)) {
    const [start, version] = (await explained(session, fetchRange(session, 0, BLOCK))) ?? [];
    if (start) {
      await writeWhole(pathOf(0, start.length), (draft) => writeFile(draft, start));
      await writeWhole(described, (draft) => writeFile(draft, JSON.stringify(version)));
    } else {
      session.note('the server does not send ranges, so the whole file was downloaded');
      await writeWhole(whole, async (draft) => void (await explained(session, download(session, draft, undefined))));
    }
  }
  if (existsSync(whole)) return fileBytes(whole);
  const { size, etag }: Version = JSON.parse(readFileSync(described, 'utf8'));
  session.reached = true;

  async function keep(path: string, offset: number, length: number): Promise<void> {
    const [bytes, version] = (await fetchRange(session, offset, length)) ?? [];
    if (!bytes) throw new Failure('the server has stopped sending ranges. Download the file', { kind: 'refused' });
    if (version!.size !== size || version!.etag !== etag)
      throw new Failure('the file changed while it was read. Try again', { kind: 'refused' });
    await writeWhole(path, (draft) => writeFile(draft, bytes));
  }

  return {
    size,
    async read(offset, length) {
      if (offset >= size || length === 0) return Buffer.alloc(0);
      const isSmall = (offset % BLOCK) + length <= BLOCK;
      const start = isSmall ? offset - (offset % BLOCK) : offset;
      const count = Math.min(size - start, isSmall ? BLOCK : length);
      const path = pathOf(start, count);
      if (!existsSync(path)) await explained(session, keep(path, start, count));
      return readOnce(path, offset - start, length);
    },
    close() {},
  };
}
