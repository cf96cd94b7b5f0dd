import { fold, readWords } from '../../fields/words.js';

/** What the words for crops tell about a column's values. */
export interface CropWords {
  /** The shares of the values that name a crop, and that name a crop or a kind of land. */
  crops: number;
  known: number;
  /** Values that name different crops, or else different kinds of land. */
  examples: string[];
  /** How many different crops are named. */
  kinds: number;
  /** Undefined unless one language fits clearly better than the others. */
  language: string | undefined;
}

interface Language {
  tag: string;
  crops: RegExp;
  land: RegExp;
}

let languages: Language[] | undefined;

/** Values are searched with a space at each end, and with spaces for all that is no letter. */
function patternOf(list: string): RegExp {
  const words = fold(list)
    .replaceAll('-', '_')
    .split(' ')
    .map((word) => {
      const stem = word.replaceAll('*', '').replaceAll('_', ' ');
      return stem.length >= 5 ? stem : `${word.startsWith('*') ? '' : ' '}${stem}${word.endsWith('*') ? '' : ' '}`;
    });
  return new RegExp(words.sort((a, b) => b.length - a.length).join('|'));
}

const SEARCHED = 100;

export function cropWordsIn(all: string[]): CropWords {
  languages ??= Object.entries(readWords<Record<string, { crops: string; land: string }>>('crops')).map(
    ([tag, { crops, land }]) => ({ tag, crops: patternOf(crops), land: patternOf(land) }),
  );
  const values = all.slice(0, SEARCHED);
  const texts = values.map((value) => ` ${fold(value.slice(0, 200)).replace(/\P{L}+/gu, ' ')} `);
  // A column is in one language, so a word that means a crop in another is no evidence.
  const [best, next] = languages
    .map(({ tag, crops, land }) => {
      const found = texts.map((text) => [crops.exec(text)?.[0].trim(), land.exec(text)?.[0].trim()]);
      return { tag, found, letters: found.flat().join('').length };
    })
    .sort((a, b) => b.letters - a.letters);
  const { tag, found, letters } = best!;
  const naming = (kind: 0 | 1): Map<string, string> =>
    new Map(found.flatMap((words, at) => (words[kind] ? [[words[kind], values[at]!] as const] : [])));
  return {
    crops: found.filter(([crop]) => crop).length / (values.length || 1),
    known: found.filter(([crop, land]) => crop ?? land).length / (values.length || 1),
    examples: [...new Set([...naming(0).values(), ...naming(1).values()])]
      .sort((a, b) => a.length - b.length)
      .slice(0, 2),
    kinds: naming(0).size,
    language: letters >= 8 && letters > 1.25 * next!.letters ? tag : undefined,
  };
}
