import { isUtf8 } from 'node:buffer';
import { chooseDecoding, type EncodingHint } from '../text/encodings.js';

/** What the format that a GeoPackage was made from leaves to be done. */
export interface Origin {
  /** Each character of its text stands for a byte in an unknown encoding. */
  bytes?: EncodingHint | undefined;
  /** Its numbers are text. */
  untyped?: boolean;
}

const NOT_ASCII = /\P{ASCII}/u;

interface TextReader {
  rename(name: string): string;
  unpack(packed: unknown): (string | null)[];
}

/** Decodes the text of a table's rows, each packed as JSON. `unusual` gives packed rows that have text outside ASCII. */
export function textReader(
  unusual: () => unknown[][],
  names: string[],
  origin: Origin,
  encoding: string | undefined,
  notes: string[],
): TextReader {
  const parse = (bytes: Buffer, as: BufferEncoding): (string | null)[] => JSON.parse(bytes.toString(as)).flat();
  const raw = (text: string): Buffer => Buffer.from(text, 'latin1');
  const rawStrings = (bytes: Buffer): (string | null)[] => parse(bytes, origin.bytes ? 'utf8' : 'latin1');
  let decode: ((bytes: Buffer) => string) | undefined;
  const recode = (text: string): string => {
    if (!NOT_ASCII.test(text)) return text;
    if (!decode) {
      const rows = unusual()
        .map(([bytes]) => bytes as Buffer)
        .filter((bytes) => origin.bytes || !isUtf8(bytes));
      const values = [...rows.flatMap(rawStrings), ...(origin.bytes ? names : []), text];
      const samples = [...new Set(values)].flatMap((value) => (value && NOT_ASCII.test(value) ? raw(value) : []));
      const decoding = chooseDecoding(samples, origin.bytes ?? { stated: undefined }, encoding);
      if (decoding.note) notes.push(decoding.note);
      decode = decoding.decode;
    }
    return decode(raw(text));
  };
  return {
    rename: (name: string): string => (origin.bytes ? recode(name) : name),
    unpack: (packed: unknown): (string | null)[] => {
      const bytes = packed as Buffer;
      return !origin.bytes && isUtf8(bytes)
        ? parse(bytes, 'utf8')
        : rawStrings(bytes).map((text) => text && recode(text));
    },
  };
}
