// A column's type comes from the mapping, then from the format, and only then from a guess.
import type { Wish } from '../source.js';
import type { Evidence, Kind, Sign } from './evidence.js';
import { namesDate, roleOf } from './names.js';

/**
 * What the format says of a column. `text or date` is text in a format that has no dates. `quoted` is set apart from
 * the file's numbers, as text is, but also a measure that was pasted in. `typed` values have been read already.
 */
export type Stated = 'text' | 'text or date' | 'quoted' | 'number' | 'integer' | 'boolean' | 'typed';

export interface Facts {
  name: string;
  evidence: Evidence;
  stated: Stated | undefined;
  wish: Wish | undefined;
}

const CODE_SIGNS: Sign[] = ['letter', 'twin', 'rounded', 'outlandish'];

/** What a column's values are, if the format, its name and all of them allow it. */
export function kindOf({ name, evidence: { counts, signs }, stated, wish }: Facts): Kind | undefined {
  if (wish?.number) return 'number';
  // No program writes the number 7 as 007, so then the schema is wrong about a code.
  if (stated === 'number' || stated === 'integer')
    return counts.digits > 0 && roleOf(name) === 'code' ? undefined : 'number';
  if (stated === 'boolean' || stated === 'text') return stated === 'boolean' ? stated : undefined;
  const [kind, ...others] = (Object.keys(counts) as Kind[]).filter((some) => counts[some] > 0);
  const role = roleOf(name);
  if (others.length > 0 || (stated === 'text or date' && kind !== 'date')) return undefined;
  if (kind === 'date') return role === 'code' && !namesDate(name) ? undefined : kind;
  // A plain integer is written again just as it was typed, so even an id may be one.
  if (kind !== 'number' || !signs.has('fraction') || role === 'measure') return kind;
  return role === 'code' || stated === 'quoted' || CODE_SIGNS.some((sign) => signs.has(sign)) ? undefined : kind;
}
