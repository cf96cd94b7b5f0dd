import { isAscii, isUtf8 } from 'node:buffer';
import type { Country } from '../../geo/countries.js';
import { chooseDecoding, type EncodingHint } from '../text/encodings.js';

const NOT_ASCII = /\P{ASCII}/u;

export interface TableText {
  /** Gives packed rows that have text outside ASCII. */
  unusual(): Buffer[];
  names: string[];
  /** If it is given, each character of the table's text stands for a byte in an unknown encoding. */
  bytes: EncodingHint | undefined;
  locate(): Promise<Country | undefined>;
  notes: string[];
}

interface TextReader {
  names: string[];
  /** Settles the encoding at the first rows that need one. They can be unpacked afterwards. */
  prepare(packed: Buffer[]): Promise<void>;
  unpack(packed: Buffer): (string | null)[];
}

/** Decodes the text of a table's rows, each packed as JSON. */
export async function textReader(
  { unusual, names, bytes, locate, notes }: TableText,
  encoding: string | undefined,
): Promise<TextReader> {
  const parse = (packed: Buffer, as: BufferEncoding): (string | null)[] => JSON.parse(packed.toString(as)).flat();
  const raw = (text: string): Buffer => Buffer.from(text, 'latin1');
  const rawStrings = (packed: Buffer): (string | null)[] => parse(packed, bytes ? 'utf8' : 'latin1');
  const isPlain: (packed: Buffer) => boolean = bytes ? isAscii : isUtf8;
  let decode: ((text: Buffer) => string) | undefined;
  const settle = async (seen: Buffer[]): Promise<void> => {
    const rows = [...seen, ...unusual()].filter((packed) => !isPlain(packed));
    const values = new Set([...rows.flatMap(rawStrings), ...(bytes ? names : [])]);
    const samples = [...values].flatMap((value) => (value && NOT_ASCII.test(value) ? raw(value) : []));
    const decoding = await chooseDecoding(samples, bytes ?? { stated: undefined }, encoding, locate);
    if (decoding.note) notes.push(decoding.note);
    decode = decoding.decode;
  };
  const recode = (text: string): string => (NOT_ASCII.test(text) ? decode!(raw(text)) : text);
  if (bytes && NOT_ASCII.test(names.join())) await settle([]);
  return {
    names: bytes ? names.map(recode) : names,
    async prepare(packed) {
      if (!decode && !packed.every((row) => isPlain(row))) await settle(packed);
    },
    unpack: (packed) =>
      isPlain(packed) ? parse(packed, 'utf8') : rawStrings(packed).map((text) => text && recode(text)),
  };
}
