import { type Cells, distinctOf } from '../../fields/together.js';
import { type Meaning, meaningsOf, type Says, saysOf } from '../../fields/words.js';
import { type ColumnProfile, type ProfiledRow, valueIn } from '../profile.js';
import type { Rule } from '../schema.js';

/** What the rules of a draft know about a column. */
export interface Evidence extends Pick<ColumnProfile, 'name' | 'type' | 'measures'> {
  says: Says;
  meanings: Set<Meaning>;
  cells: Cells;
  /** The distinct ones. */
  values: string[];
  /** The share of rows that have a value. */
  filled: number;
  /** Its values that stand for no value. */
  markers: string[];
}

/** A line of the draft. */
export interface Choice {
  target: string;
  rule: Rule;
  /** The source's columns that it takes. */
  columns: string[];
  why: string;
  /** It is too unsure to be more than a comment. */
  perhaps?: boolean | undefined;
}

const MARKER = /^(\*+|-+|\?+|n\/a|#n\/a|null|<null>|nan)$/i;

export function evidenceOf(rows: ProfiledRow[], { name, type, measures }: ColumnProfile): Evidence {
  const markers = new Set<string>();
  const cells = rows.map((row) => {
    const value = valueIn(row, name);
    const text = typeof value === 'object' ? '' : String(value).trim();
    if (!MARKER.test(text)) return text || null;
    markers.add(text);
    return null;
  });
  const filled = cells.filter((cell) => cell !== null).length / (rows.length || 1);
  const words = { says: saysOf(name), meanings: meaningsOf(name) };
  return { name, type, measures, ...words, cells, values: distinctOf(cells), filled, markers: [...markers] };
}

/** Takes the column, without its markers of no value. */
export function choose(target: string, { name, markers }: Evidence, why: string, steps: Rule = {}): Choice {
  const nulls = [...markers, ...(steps.nulls ?? [])];
  return { target, rule: { from: name, ...steps, nulls: nulls.length > 0 ? nulls : undefined }, columns: [name], why };
}

export function perhaps(choice: Choice): Choice {
  return { ...choice, perhaps: true };
}

/** The sum of the weights of what the column's name says. */
export function weigh({ meanings }: Evidence, weights: Partial<Record<Meaning, number>>): number {
  return [...meanings].reduce((sum, meaning) => sum + (weights[meaning] ?? 0), 0);
}

/** Best first. Of two that score alike, the one that comes first in the file. */
export function ranked<T>(items: T[], score: (item: T) => number): T[] {
  return items
    .map((item) => ({ item, points: score(item) }))
    .sort((a, b) => b.points - a.points)
    .map(({ item }) => item);
}
