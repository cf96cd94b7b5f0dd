import { isAscii, isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import type { Country } from '../../geo/countries.js';
import { readStart } from '../files.js';
import { hasUnicodeMark } from './decode.js';
import { guessEncoding, UNUSUAL_WORD } from './guess.js';

export interface Detected {
  /** Undefined for Unicode. */
  encoding: string | undefined;
  notes: string[];
}

const ENOUGH_WORDS = 500;

/**
 * The encoding of a text file that names none. `locate` may read it as Latin-1, which keeps its coordinates. A file
 * that is partly UTF-8 gets no guess, so that reading it names the first line that is not.
 */
export async function detectEncoding(path: string, locate: () => Promise<Country | undefined>): Promise<Detected> {
  const unicode = { encoding: undefined, notes: [] };
  if (hasUnicodeMark(await readStart(path))) return unicode;
  const words = new Set<string>();
  let rest = Buffer.alloc(0);
  const collect = (bytes: Buffer): void => {
    if (!isAscii(bytes)) for (const [word] of bytes.toString('latin1').matchAll(UNUSUAL_WORD)) words.add(word);
  };
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 18 }) as AsyncIterable<Buffer>) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = bytes.findLastIndex((byte) => byte < 64) + 1 || bytes.length;
    collect(bytes.subarray(0, end));
    rest = bytes.subarray(end);
    if (words.size >= ENOUGH_WORDS) break;
  }
  if (words.size < ENOUGH_WORDS) collect(rest);
  const samples = [...words].map((word) => Buffer.from(word, 'latin1'));
  const valid = samples.filter((word) => isUtf8(word));
  // A short word of a wide script may be UTF-8 by chance.
  const certain = valid.filter((word) => word.length > 5 || word.some((byte) => byte < 128));
  if (valid.length === samples.length || certain.length >= samples.length / 5) return unicode;
  const { encoding, note } = guessEncoding(samples, await locate());
  return { encoding, notes: [note] };
}
