import type { Row, Select } from '../model/query.js';
import { patternsIn } from '../model/walk.js';

export const WORD_BITS = 32;

/**
 * Pairs of a key and a field, as bits: for `keys[i]`, bit b of `masks[i]` is the field with the number
 * `32 * words[i] + b`. Fields that lie together are numbered together, so a province takes a few thousand words.
 */
export interface FieldSet {
  keys: number[];
  words: number[];
  masks: number[];
  /** The geometries that are not fields', each with its key as a term. */
  others: Row[];
  /** How many pairs have a field. */
  size: number;
}

/** A query's sets, each under a made-up property. `?geometry <property> ?key` matches its pairs, and only the columns can answer that. */
export type FieldSets = Map<string, FieldSet>;

export const SET_PROPERTY = '<urn:fieldgraph:found:';

export function holdsSet(select: Select): boolean {
  return patternsIn([select]).some(
    (pattern) => pattern.kind === 'triple' && pattern.predicate.startsWith(SET_PROPERTY),
  );
}

export function emptySet(): FieldSet {
  return { keys: [], words: [], masks: [], others: [], size: 0 };
}

/** Adds the fields from `first` to before `end`. For one key they must come in their order. */
export function addFields(set: FieldSet, key: number, first: number, end: number): void {
  const { keys, words, masks } = set;
  set.size += end - first;
  for (let number = first; number < end; ) {
    const [word, bit] = [Math.floor(number / WORD_BITS), number % WORD_BITS];
    const count = Math.min(WORD_BITS - bit, end - number);
    const mask = ((-1 >>> (WORD_BITS - count)) << bit) >>> 0;
    if (keys.at(-1) === key && words.at(-1) === word) masks[masks.length - 1]! += mask;
    else {
      keys.push(key);
      words.push(word);
      masks.push(mask);
    }
    number += count;
  }
}
