// The files of a Zarr store, in a folder or at a URL.
import { existsSync } from 'node:fs';
import { open, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RangeQuery } from 'zarrita';
import { codeOf, InputError, messageOf } from '../../../errors.js';
import { isUrl, scrubbed, shown, withPath } from '../../remote/address.js';
import { contentOf, readUpTo, requireOk } from '../../remote/answer.js';
import { Failure, retrying } from '../../remote/failure.js';
import { send } from '../../remote/request.js';
import type { Session } from '../../remote/session.js';
import { readOnce, scratchPath, writeWhole } from '../bytes.js';
import { sessionFor } from '../ranges.js';
import type { RasterOptions } from '../raster.js';

/** Of a chunk, as the floats that it is read into. */
export const MAX_CHUNK_BYTES = 2 ** 28;
/** Compression may make noise a little longer. */
const MAX_FILE_BYTES = MAX_CHUNK_BYTES + 2 ** 22;
const MAX_KEPT_BYTES = 2 ** 26;

/** Paths start at what the user named, have "/" between their parts, and may start with "..". */
export interface Files {
  labelOf(path: string): string;
  /** Undefined if there is no such file. It is shorter than the range if the file is. */
  read(path: string, range?: RangeQuery): Promise<Buffer | undefined>;
  /** The folders in one. A server has no such list. */
  list?(path: string): Promise<string[]>;
}

/** A user may name the file that describes a store. */
const DESCRIPTION = /(?:(?:^|[/\\])(?:zarr\.json|\.zmetadata|\.zgroup|\.zarray|\.zattrs)|(?<=.)[/\\]+)$/;

export function filesOf(source: string, options: RasterOptions): Files {
  return isUrl(source) ? filesAt(sessionFor(source, options, [])) : filesIn(source.replace(DESCRIPTION, '') || '.');
}

function filesIn(folder: string): Files {
  const labelOf = (path: string): string => (path ? join(folder, path) : folder);
  return {
    labelOf,
    async read(path, range) {
      try {
        const file = await open(labelOf(path));
        try {
          const [start, end] = spanOf(range, (await file.stat()).size);
          if (end - start > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_CHUNK_BYTES / 2 ** 20} MiB`);
          const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(end - start), 0, end - start, start);
          return buffer.subarray(0, bytesRead);
        } finally {
          await file.close();
        }
      } catch (cause) {
        if (['ENOENT', 'ENOTDIR'].includes(codeOf(cause) ?? '')) return undefined;
        throw new InputError(`Cannot read ${labelOf(path)}: ${messageOf(cause)}.`, { cause });
      }
    },
    list: async (path) =>
      (await readdir(labelOf(path), { withFileTypes: true }))
        .flatMap((entry) => (entry.isFile() ? [] : entry.name))
        .sort(),
  };
}

function spanOf(range: RangeQuery | undefined, size: number): [start: number, end: number] {
  if (!range) return [0, size];
  if ('suffixLength' in range) return [Math.max(0, size - range.suffixLength), size];
  return [Math.min(range.offset, size), Math.min(range.offset + range.length, size)];
}

function filesAt(session: Session): Files {
  const { url } = session;
  /** The latest shards of a server that knows no ranges, which would send all of one for each of its chunks. */
  const shards = new Map<string, Buffer>();
  const base = url.pathname.replace(DESCRIPTION, '').replace(/\/$/, '');
  // The query stays, since it may hold a token.
  const urlOf = (path: string): URL =>
    withPath(url, [base, ...path.split('/').filter(Boolean).map(encodeURIComponent)].join('/'));
  const fetch = async (path: string, range: RangeQuery | undefined): Promise<Buffer | undefined> => {
    const known = shards.get(path);
    if (known) return known.subarray(...spanOf(range, known.length));
    const bytes =
      range &&
      ('suffixLength' in range ? `-${range.suffixLength}` : `${range.offset}-${range.offset + range.length - 1}`);
    const headers = bytes ? { range: `bytes=${bytes}`, 'accept-encoding': 'identity' } : undefined;
    const { message } = await send(session, { url: urlOf(path), headers: { ...headers }, anyHost: true });
    const status = message.statusCode;
    if (status === 404 || (range && status === 416)) {
      message.resume();
      return status === 404 ? undefined : Buffer.alloc(0);
    }
    if (status !== 206 || !range) await requireOk(message);
    const content = await readUpTo(contentOf(message), MAX_FILE_BYTES);
    if (status === 206 || !range) return content;
    if ([...shards.values()].reduce((sum, { length }) => sum + length, content.length) > MAX_KEPT_BYTES) shards.clear();
    shards.set(path, content);
    return content.subarray(...spanOf(range, content.length));
  };
  /** A chunk is read for each batch of fields that lies in it, and fetched once. */
  const fetchOnce = async (path: string, range: RangeQuery | undefined): Promise<Buffer | undefined> => {
    const { scratch }: RasterOptions = session.options;
    const copy = scratch && scratchPath(scratch, urlOf(path).href, range);
    if (copy && existsSync(copy)) return readOnce(copy, 0, MAX_FILE_BYTES);
    const content = await retrying(session, () => fetch(path, range));
    if (copy && content) await writeWhole(copy, (draft) => writeFile(draft, content));
    return content;
  };
  return {
    labelOf: (path) => shown(urlOf(path)),
    read: (path, range) =>
      fetchOnce(path, range).catch((cause) => {
        if (!(cause instanceof Failure)) throw cause;
        throw new InputError(`Cannot read ${shown(urlOf(path))}: ${scrubbed(cause.message, url)}.`, { cause });
      }),
  };
}
