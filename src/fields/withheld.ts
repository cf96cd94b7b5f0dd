import { EXACT } from './extensions.js';
import { EARLIER_NAMES } from './fiboa.js';

/** A column that a collection does not publish. */
export interface Withheld {
  name: string;
  /** The source's columns that a mapping made it from. */
  sources: string[];
  /** Its values are gone, and not only hidden. */
  erased: boolean;
}

const TWIN = new RegExp(`^(source:|${EXACT})`);

/** Agencies change the case of a name from year to year. */
export function columnKey(name: string): string {
  return name.trim().toLowerCase();
}

/**
 * Tells whether a column is one of these, or the twin that has the values which did not fit one. What no mapping has
 * been through has the source's names too.
 */
export function amongWithheld(withheld: Withheld[], mapped: boolean): (column: string) => boolean {
  const keys = new Set(withheld.flatMap(({ name, sources }) => [name, ...(mapped ? [] : sources)]).map(columnKey));
  return (column) => {
    const key = columnKey(column);
    return [key, key.replace(TWIN, ''), EARLIER_NAMES.get(key) ?? key].some((spelling) => keys.has(spelling));
  };
}

/** Likewise for columns that are known only by their published names. */
export function amongColumns(names: string[]): (column: string) => boolean {
  return amongWithheld(
    names.map((name) => ({ name, sources: [], erased: false })),
    true,
  );
}

export function erasedOf(withheld: Withheld[]): Withheld[] {
  return withheld.filter(({ erased }) => erased);
}

export function namesOf(withheld: Withheld[]): { hidden: string[]; erased: string[] } {
  const names = (erased: boolean): string[] =>
    withheld.flatMap((column) => (column.erased === erased ? column.name : []));
  return { hidden: names(false), erased: names(true) };
}
