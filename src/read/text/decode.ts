import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import iconv from 'iconv-lite';
import { InputError, quote, UsageError } from '../../errors.js';
import { readStart } from '../files.js';

/** UTF-16 if the first bytes show it, by a byte-order mark or by the zero half of an ASCII character. */
export function unicodeEncoding([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8';
}

export function hasUnicodeMark(start: Buffer): boolean {
  return unicodeEncoding(start) !== 'utf-8' || start.toString('hex', 0, 3) === 'efbbbf';
}

/** What is called Latin-1 is Windows' superset of it in practice. */
export function inPractice(encoding: string): string {
  return /^(iso-?8859-?1|latin-?1)$/i.test(encoding) ? 'windows-1252' : encoding;
}

/** Streams a text file without its byte-order mark. Bytes that are not Unicode need a named encoding. */
export async function* readText(
  path: string,
  encoding: string | undefined,
  label = path,
  advice = 'Name its encoding, for example --encoding windows-1252',
): AsyncGenerator<string> {
  if (encoding !== undefined && !iconv.encodingExists(encoding)) {
    throw new UsageError(`${quote(encoding)} is not a known encoding. An example is --encoding windows-1252.`);
  }
  let decode: ((bytes?: Buffer) => string) | undefined;
  try {
    for await (const bytes of createReadStream(path, { highWaterMark: 2 ** 18 })) {
      decode ??= decoderFor(bytes, encoding);
      yield decode(bytes);
    }
    if (decode) yield decode();
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    const place = `${label}, line ${await firstLineNotUtf8(path)}`;
    throw new InputError(`${place}: the text is not UTF-8. ${advice}.`, {
      cause,
    });
  }
}

/** The encoding that an XML file declares. */
export async function declaredEncoding(path: string): Promise<string> {
  return (
    /^(?:\xef\xbb\xbf)?\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec((await readStart(path)).toString('latin1'))?.[1] ??
    'utf-8'
  );
}

function decoderFor(start: Buffer, encoding: string | undefined): (bytes?: Buffer) => string {
  if (encoding !== undefined && !hasUnicodeMark(start) && !/^utf-?8$/i.test(encoding)) {
    const decoder = iconv.getDecoder(inPractice(encoding));
    return (bytes) => (bytes ? decoder.write(bytes) : (decoder.end() ?? ''));
  }
  const decoder = new TextDecoder(unicodeEncoding(start), { fatal: true });
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

async function firstLineNotUtf8(path: string): Promise<number> {
  let line = 1;
  let carried = '';
  for await (const chunk of createReadStream(path, 'latin1')) {
    const lines = `${carried}${chunk}`.split('\n');
    for (const [index, text] of lines.entries()) {
      // A character may straddle two chunks.
      carried = index === lines.length - 1 ? (/[\xc0-\xff][\x80-\xbf]{0,2}$/.exec(text)?.[0] ?? '') : '';
      if (!isUtf8(Buffer.from(text.slice(0, text.length - carried.length), 'latin1'))) return line + index;
    }
    line += lines.length - 1;
  }
  return line;
}
