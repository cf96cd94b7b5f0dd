// Which code page some bytes are in: the one that makes words of a language, and rather of the country's own.
import chardet from 'chardet';
import iconv from 'iconv-lite';
import { quote } from '../../errors.js';
import type { Country } from '../../geo/countries.js';
import { ALPHABETS, type Alphabet, WIDE_ENCODINGS } from './alphabets.js';

export interface Guess {
  encoding: string;
  /** Says what was assumed, with an example that another code page would spell differently. */
  note: string;
  /** It makes words of the country's own language. */
  sure: boolean;
}

/** A word with a byte outside ASCII, in Latin-1. The second byte of a wide character may be any from "@" on. */
export const UNUSUAL_WORD = /(?<![@-\xff])[@-\x7f]*[\x80-\xff][@-\xff]*/g;

const MAX_WORDS = 500;

/** A language of the country wins though this share of the characters are not its own. */
const HOME_ADVANTAGE = 0.2;

const SIGNS = '°²³§€£–—‘’‚“”„«»…×µ·№\u00a0';

/** This share of the characters must be one alphabet's. */
const GOOD_FIT = 0.9;

function wordsIn(samples: Buffer[]): Buffer[] {
  const distinct = new Set(samples.flatMap((bytes) => bytes.toString('latin1').match(UNUSUAL_WORD) ?? []));
  return [...distinct].slice(0, MAX_WORDS).map((word) => Buffer.from(word.slice(0, 100), 'latin1'));
}

export function makesWords(samples: Buffer[], encoding: string): boolean {
  const words = wordsIn(samples);
  return ALPHABETS.some((alphabet) => fitOf(words, encoding, alphabet) >= GOOD_FIT);
}

export function guessEncoding(samples: Buffer[], country: Country | undefined): Guess {
  const words = wordsIn(samples);
  const ranked = ALPHABETS.flatMap((alphabet) =>
    alphabet.encodings.map((encoding, rank) => {
      const home = alphabet.countries.includes(country?.code ?? '');
      const fit = fitOf(words, encoding, alphabet);
      return { encoding, home, fit, score: fit + (home ? HOME_ADVANTAGE : 0) - Math.sign(rank) / 1000 };
    }),
  ).sort((a, b) => b.score - a.score);
  const best = ranked[0]!;
  const wide = wideEncoding(words, country, best.fit);
  const encoding = wide ?? best.encoding;
  const differences = (bytes: Buffer, other: string): number => {
    const [ours, theirs] = [iconv.decode(bytes, encoding), iconv.decode(bytes, other)];
    return [...ours].filter((char, i) => char !== theirs[i]).length;
  };
  const rival = ranked.find((other) => words.some((word) => differences(word, other.encoding) > 0))!;
  const worth = (bytes: Buffer): number => 10 * differences(bytes, 'windows-1252') + differences(bytes, rival.encoding);
  const example = samples.slice(0, MAX_WORDS).reduce((a, b) => (worth(b) > worth(a) ? b : a));
  const shown = (name: string): string => quote(iconv.decode(example, name));
  const local = wide ? wide === WIDE_ENCODINGS[country?.code ?? ''] : best.home;
  const doubt =
    !wide && best.score - rival.score < 0.0005
      ? `, though it may be ${rival.encoding}, as in ${shown(rival.encoding)}`
      : '';
  return {
    encoding,
    sure: local && (wide !== undefined || best.fit >= GOOD_FIT),
    note: `the text is not UTF-8, and is taken as ${encoding}${local ? ` (usual in ${country!.name})` : ''}, as in ${shown(encoding)}${doubt}. If that is garbled, name its encoding with --encoding`,
  };
}

/** The share of the characters outside ASCII that are the alphabet's, and stand in something like a word. */
function fitOf(words: Buffer[], encoding: string, { letters }: Alphabet): number {
  const latin = /\p{sc=Latin}/u.test(letters);
  let [fitting, all] = [0, 0];
  for (const bytes of words) {
    const word = iconv.decode(bytes, encoding);
    const unusual = [...word].filter((char) => char > '\x7f');
    const own = unusual.filter((char) => letters.includes(char) || letters.includes(char.toLowerCase())).length;
    // Latin scripts have a few such letters in a word, and other scripts have whole words of them.
    const mixed = latin ? unusual.length > 3 && unusual.length === word.length : /[a-z]/i.test(word);
    const miscased = /\p{Ll}(?![A-Z])\p{Lu}|(?![a-zß])\p{Ll}[A-Z]{2}|\p{Lu}{2}(?![a-zß])\p{Ll}/u.test(word);
    const signs = unusual.filter((char) => SIGNS.includes(char)).length;
    fitting +=
      (mixed ? 0 : miscased ? own / 2 : own) +
      (/\p{L}\P{L}\p{L}/u.test(word.replace(/[’_–\u00a0]/g, '')) ? 0 : signs * 0.99);
    all += unusual.length;
  }
  return fitting / all;
}

/** Chinese, Japanese or Korean: by the country if its encoding can read the bytes, or else if no alphabet fits. */
function wideEncoding(words: Buffer[], country: Country | undefined, bestFit: number): string | undefined {
  const reads = (encoding: string): boolean =>
    words.filter((word) => iconv.decode(word, encoding).includes('\ufffd')).length <= words.length / 10;
  const home = WIDE_ENCODINGS[country?.code ?? ''];
  const text = Buffer.concat(words.flatMap((word) => [word, Buffer.from(' ')]));
  if (text.filter((byte) => byte > 127).length < text.length / 4) return undefined;
  const found = chardet
    .analyse(text)
    .map(({ name }) => name.toLowerCase())
    .filter((name) => /^(shift_jis|euc-..|gb18030|big5)$/.test(name));
  if (home) return [home, ...found].find(reads);
  return bestFit < GOOD_FIT ? found.find(reads) : undefined;
}
