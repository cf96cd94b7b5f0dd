import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { parse } from 'content-disposition';
import { readStart } from '../files.js';
import { decoded } from './address.js';
import { brokenOff, contentOf, requireOk } from './answer.js';
import type { Cached, Fetched } from './cache.js';
import { retrying } from './failure.js';
import { type Answer, send } from './request.js';
import type { Session } from './session.js';

/** Writes the content of the session's URL to `draft`. Gives undefined if the server says that `known` is still current. */
export function download(session: Session, draft: string, known: Fetched | undefined): Promise<Cached | undefined> {
  const conditions = Object.entries({ 'if-none-match': known?.etag, 'if-modified-since': known?.modified });
  const headers = Object.fromEntries(conditions.filter((pair): pair is [string, string] => Boolean(pair[1])));
  return retrying(session, async () => {
    const answer = await send(session, { url: session.url, headers, anyHost: true });
    const { message } = answer;
    if (known && message.statusCode === 304) return void message.resume();
    await requireOk(message);
    const { etag, 'last-modified': modified, 'content-length': length, 'content-encoding': encoding } = message.headers;
    // A write stream may open its file only after an early failure has been cleaned up.
    await writeFile(draft, reported(contentOf(message), encoding ? 0 : Number(length ?? 0), session));
    const name = fileNameOf(answer);
    if ((await isWholeGzip(draft)) || length || encoding || message.headers['transfer-encoding'])
      return { name, etag, modified };
    // Without its tag and date, a copy that may be cut is never taken for the current one.
    session.note('the server does not mark where the file ends, so a download that broke off may go unnoticed');
    return { name };
  });
}

async function* reported(chunks: AsyncIterable<Buffer>, total: number, session: Session): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    session.progress(Math.ceil(bytes / 1000), Math.ceil(total / 1000), 'kB');
    yield chunk;
  }
}

/** False if it is no gzip file. Fails if it is one that lacks its end. */
async function isWholeGzip(path: string): Promise<boolean> {
  if ((await readStart(path)).toString('hex', 0, 3) !== '1f8b08') return false;
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  await pipeline(createReadStream(path), createGunzip(), nowhere).catch((error) => Promise.reject(brokenOff(error)));
  return true;
}

function fileNameOf({ message, url }: Answer): string {
  const header = Buffer.from(message.headers['content-disposition'] ?? '', 'latin1');
  // Servers put UTF-8 where the standard has Latin-1, and some leave out the word "attachment".
  const text = header.toString(isUtf8(header) ? 'utf8' : 'latin1').replace(/^(?=\s*filename)/i, 'attachment;');
  return parse(text).parameters.filename || decoded(url.pathname.split('/').findLast(Boolean) ?? url.hostname);
}
