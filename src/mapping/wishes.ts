// What a mapping says about the types of the source's columns. It counts before the format, and before any guess.
import { isKnown, KNOWN_PROPERTIES } from '../fields/fiboa.js';
import type { Wish } from '../read/source.js';
import type { Column, Mapping } from './mapping.js';
import type { Rule } from './schema.js';

/** A placeholder in a template: a column's name, and the width that it is padded to. */
const PLACEHOLDER = /\{([^{}]+?)(?::(\d\d?))?\}/g;

/** The source's columns that a rule reads. */
export function columnsRead({ from = [], template }: Rule): string[] {
  const named = [...(template?.matchAll(PLACEHOLDER) ?? [])].map(([, name]) => name!);
  return [...[from].flat().map(String), ...named.filter((name) => name !== 'variant')];
}

/** Whether a rule starts from a value as it was typed, and not from the number or date that a reader makes of it. */
export function takesText(column: Column): boolean {
  const { name, template, extract, split, pad, pairs, date, type, language, scheme, iri } = column;
  if ([template, extract, split, pad, pairs, date, language, scheme, iri].some((step) => step !== undefined))
    return true;
  return !takesNumber(column) && (type === 'string' || name === 'id' || knownType(name) === 'string');
}

function takesNumber({ name, unit, decimal, type }: Column): boolean {
  return (unit ?? decimal) !== undefined || /int|float|double/.test(type ?? '') || knownType(name) === 'double';
}

const knownType = (name: string): string | undefined => (isKnown(name) ? KNOWN_PROPERTIES[name].type : undefined);

/** Gives the wish for a source column, in any letter case, or undefined if the mapping does not name it. */
export function wishesOf({ columns, filter, nulls = [] }: Mapping): (column: string) => Wish | undefined {
  const wishes = new Map<string, Wish>();
  const wishFor = (name: string | number): Wish => {
    const key = String(name).toLowerCase();
    return (
      wishes.get(key) ??
      wishes.set(key, { number: false, decimal: undefined, nulls: nulls.map(String), guessed: false }).get(key)!
    );
  };
  for (const column of columns) {
    for (const wish of columnsRead(column).map(wishFor)) {
      wish.nulls.push(...(column.nulls ?? []).map(String));
      if (takesText(column)) continue;
      wish.guessed = true;
      wish.number ||= takesNumber(column);
      wish.decimal ??= column.decimal;
    }
  }
  for (const { column, min, max } of filter) {
    const wish = wishFor(column);
    if ((min ?? max) !== undefined) wish.number = wish.guessed = true;
  }
  return (name) => wishes.get(name.toLowerCase());
}
