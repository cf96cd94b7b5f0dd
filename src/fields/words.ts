import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { packageFile } from '../package.js';
import { remembering } from '../remember.js';

/** The keys of mappings/words/columns.yaml. `unknown` stands for any letters that are no word in it. */
export type Meaning =
  | ('crop' | 'plant' | 'use' | 'code' | 'name' | 'type' | 'english' | 'hcat' | 'original' | 'main' | 'other')
  | ('variety' | 'group' | 'aside' | 'id' | 'number' | 'own' | 'software' | 'inspire' | 'field' | 'block')
  | ('year' | 'date' | 'observed' | 'valid' | 'start' | 'end' | 'changed' | 'event')
  | ('area' | 'unit' | 'confirmed' | 'perimeter' | 'place')
  | ('person' | 'business' | 'application' | 'register' | 'identity' | 'contact' | 'plain' | 'unknown');

/** Whether a column's name has a word with any of these meanings. */
export type Says = (...meanings: Meaning[]) => boolean;

const LETTERS: Record<string, string> = { ß: 'ss', æ: 'ae', ø: 'o', ł: 'l', đ: 'd', ı: 'i', œ: 'oe', ς: 'σ' };

/** In small letters and without accents. */
export function fold(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFKD')
    .replace(/\p{M}|·/gu, '')
    .replace(/[ßæøłđıœς]/g, (letter) => LETTERS[letter]!);
}

export function readWords<T>(file: string): T {
  return parse(readFileSync(packageFile(`mappings/words/${file}.yaml`), 'utf8'));
}

/** A DBF file cuts its columns' names to this length. */
const CUT_LENGTH = 10;
const SHORT = 3;
const LONGEST_NAME = 100;

interface Dictionary {
  words: Map<string, Meaning[]>;
  /** How words begin, where all that begin so mean the same. */
  beginnings: Map<string, Meaning[]>;
  /** The first consonants of the words for a crop, as "crp". */
  skeletons: Set<string>;
}

let dictionary: Dictionary | undefined;

function readDictionary(): Dictionary {
  const words = new Map<string, Meaning[]>();
  for (const [meaning, list] of Object.entries(readWords<Record<Meaning, string>>('columns'))) {
    // Some programs drop a letter that has an accent.
    const spellings = list.split(' ').flatMap((word) => {
      const bare = word.replace(/[^a-z]/g, '');
      return bare.length > 5 ? [fold(word), bare] : fold(word);
    });
    for (const word of new Set(spellings)) words.set(word, [...(words.get(word) ?? []), meaning as Meaning]);
  }
  const beginnings = new Map<string, Meaning[]>();
  const skeletons = new Set<string>();
  for (const [word, meanings] of words) {
    for (let length = SHORT; length < word.length; length++) {
      const start = word.slice(0, length);
      beginnings.set(start, beginnings.get(start)?.filter((meaning) => meanings.includes(meaning)) ?? meanings);
    }
    if (meanings.includes('crop') && /^[^aeiou]/.test(word)) skeletons.add(word.replace(/[aeiou]/g, '').slice(0, 3));
  }
  return { words, beginnings, skeletons };
}

/** Only the long beginning of a word that was cut is enough to call a column personal. */
const NEEDS_MORE: Meaning[] = ['person', 'business', 'application', 'register', 'identity', 'contact'];

function abbreviated(start: string, cut = true): Meaning[] | undefined {
  const meanings = dictionary!.beginnings
    .get(start)
    ?.filter((one) => (cut && start.length > 5) || !NEEDS_MORE.includes(one));
  return meanings?.length ? meanings : undefined;
}

const isShort = (word: string): boolean => word.length <= SHORT && !/\p{Script=Han}/u.test(word);

/** The meanings of a compound that is wholly made of known words, of which a cut may have shortened the last. */
function wholly(text: string, cut: boolean, shortLeft = 2): Meaning[] | undefined {
  const { words } = dictionary!;
  for (let length = text.length; length > 0; length--) {
    const [word, rest] = [text.slice(0, length), text.slice(length)];
    const meanings = words.get(word);
    if (!meanings || (isShort(word) && (shortLeft === 0 || length === 1))) continue;
    if (!rest) return meanings;
    const left = shortLeft - Number(isShort(word));
    const joined = !isShort(word) && /^[sn]./.test(rest) ? [rest, rest.slice(1)] : [rest];
    for (const tail of joined) {
      const more = wholly(tail, cut, left) ?? (cut && !isShort(word) ? cutOff(tail) : undefined);
      if (more) return [...meanings, ...more];
    }
  }
  return undefined;
}

/** Three letters begin many words, of which a name most often ends in these. */
function cutOff(tail: string): Meaning[] | undefined {
  if (tail.length !== SHORT) return abbreviated(tail);
  const found = [...dictionary!.words].filter(([word]) => word.startsWith(tail)).flatMap(([, meanings]) => meanings);
  const usual = (['year', 'code', 'name', 'area', 'number'] as const).find((meaning) => found.includes(meaning));
  return usual ? [usual] : abbreviated(tail);
}

/** The longest known word inside the text, and then those on either side of it. */
function partly(text: string): Meaning[] {
  const { words } = dictionary!;
  if (text.length < 2) return words.get(text)?.filter(() => !isShort(text)) ?? [];
  for (let length = Math.min(text.length, 20); length > 0; length--) {
    for (let at = 0; at + length <= text.length; at++) {
      const word = text.slice(at, at + length);
      const atEdge = at === 0 || at + length === text.length;
      if (!words.has(word) || (isShort(word) ? length < text.length : length === 4 && !atEdge)) continue;
      return [...partly(text.slice(0, at)), ...words.get(word)!, ...partly(text.slice(at + length))];
    }
  }
  return ['unknown', ...(words.get(/(id|nr|kod|cod)$/.exec(text)?.[1] ?? '') ?? [])];
}

/** Joins what is one word, as "cover crop" is. */
function compounded(tokens: string[]): string[] {
  const joined: string[] = [];
  for (const token of tokens) {
    const both = `${joined.at(-1)}${token}`;
    if (joined.length > 0 && both.length > 5 && dictionary!.words.has(both)) joined[joined.length - 1] = both;
    else joined.push(token);
  }
  return joined;
}

/** What the words in a column's name mean. It may be a compound, abbreviated, or cut to ten letters. */
export const meaningsOf: (name: string) => Set<Meaning> = remembering((name: string) => {
  dictionary ??= readDictionary();
  const spaced = name.slice(0, LONGEST_NAME).replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu}{2})(?=\p{Lu}\p{Ll}{2})/gu, ' ');
  const tokens = compounded(fold(spaced).match(/k?m2|\p{L}{1,40}/gu) ?? []);
  const meanings = tokens.flatMap((token, index): Meaning[] => {
    if (tokens.length === 1 && /^[a-z]$/.test(token)) return ['unknown'];
    const cut = name.length === CUT_LENGTH && index === tokens.length - 1;
    const known = dictionary!.words.get(token) ?? (token.length > SHORT ? abbreviated(token, cut) : undefined);
    const found = known ?? wholly(token, cut) ?? (cut && index > 0 ? cutOff(token) : undefined);
    return found ?? (token.length === 1 ? ['unknown'] : partly(token));
  });
  const skeleton = tokens.some((token) => dictionary!.skeletons.has(token.replace(/(?<=^...)[ck]ode?$/, '')));
  const isCrop = skeleton && meanings.includes('unknown') && (meanings.includes('code') || meanings.includes('name'));
  return new Set<Meaning>(isCrop ? [...meanings, 'crop'] : meanings);
});

export function saysOf(name: string): Says {
  const meanings = meaningsOf(name);
  return (...wanted) => wanted.some((meaning) => meanings.has(meaning));
}
