import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { quote } from '../../errors.js';
import type { Country } from '../../geo/countries.js';
import { inPractice } from './decode.js';
import { guessEncoding, makesWords } from './guess.js';

/** The code pages of a DBF's language byte. 0x57, "ANSI", says nothing: programs write it whatever the text is. */
const LANGUAGE_BYTES: Record<number, string> = {
  ...{ 1: 'cp437', 2: 'cp850', 3: 'cp1252', 19: 'cp932', 38: 'cp866', 77: 'cp936', 78: 'cp949', 79: 'cp950' },
  ...{ 80: 'cp874', 88: 'cp1252', 89: 'cp1252', 100: 'cp852', 101: 'cp866', 120: 'cp950', 121: 'cp949', 122: 'cp936' },
  ...{
    123: 'cp932',
    124: 'cp874',
    125: 'cp1255',
    126: 'cp1256',
    200: 'cp1250',
    201: 'cp1251',
    202: 'cp1254',
    203: 'cp1253',
    204: 'cp1257',
  },
};

export interface EncodingHint {
  stated: string | undefined;
}

export function dbfEncodingHint(start: Buffer, cpg: string | undefined): EncodingHint {
  const name = cpg
    ?.trim()
    .replace(/^(ANSI|OEM) ?/i, '')
    .replace(/^8859-?(?=\d)/, 'iso-8859-');
  return { stated: name && iconv.encodingExists(name) ? name : LANGUAGE_BYTES[start[29] ?? 0] };
}

export interface Decoding {
  decode(bytes: Buffer): string;
  /** Says what was assumed, if the file's own word was not taken. */
  note?: string | undefined;
}

/** Bytes outside ASCII that form UTF-8 are UTF-8, whatever the file says: nothing else does so by chance. */
export async function chooseDecoding(
  samples: Buffer[],
  { stated }: EncodingHint,
  given: string | undefined,
  locate: () => Promise<Country | undefined>,
): Promise<Decoding> {
  const decoding = (name: string, note?: (example: string) => string): Decoding => {
    const decode = (bytes: Buffer): string => iconv.decode(bytes, inPractice(name));
    return { decode, note: samples[0] && note?.(quote(decode(samples[0]))) };
  };
  if (given !== undefined) return decoding(given);
  const statesUtf8 = /^(utf-?8|65001)$/i.test(stated ?? '');
  if (samples.length === 0) return decoding(stated ?? 'utf-8');
  // A DBF cuts text at a number of bytes, which may be inside a character.
  const whole = samples.filter((bytes) => isUtf8(bytes));
  if (
    whole.length > 0 &&
    samples.every((bytes) => [0, 1, 2, 3].some((cut) => isUtf8(bytes.subarray(0, bytes.length - cut)))) &&
    whole.length >= samples.length / 2
  ) {
    return decoding(
      'utf-8',
      stated && !statesUtf8
        ? (example) => `the file says that its text is ${stated}, but it is UTF-8, as in ${example}`
        : undefined,
    );
  }
  const claimed = statesUtf8 ? undefined : stated;
  if (claimed && makesWords(samples, inPractice(claimed))) return decoding(claimed);
  const { encoding, note, sure } = guessEncoding(samples, await locate());
  if (!claimed) return decoding(encoding, () => note);
  // Programs write the code page of the computer that they run on.
  const differs = samples.some((bytes) => iconv.decode(bytes, encoding) !== iconv.decode(bytes, inPractice(claimed)));
  return sure && differs
    ? decoding(encoding, () => `it says that it is in ${claimed}, which makes no words of it; ${note}`)
    : decoding(claimed);
}
