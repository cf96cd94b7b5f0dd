import { InputError } from '../errors.js';
import type { ReadOptions } from './source.js';

/** What a service's answer says about the features that it leaves out. */
export interface Paging {
  /** How many features the answer holds. */
  rows: number;
  /** How many the request matched, if the service says. */
  matched?: number | undefined;
  /** It has a link to a next page, or a flag that means the same. */
  more?: boolean | undefined;
  /** It has a link to an earlier page. */
  earlier?: boolean | undefined;
}

/** Refuses one page of a longer answer, which would retire the fields of all other pages. Gives the notes if `partial` allows it. */
export function requireWhole(
  label: string,
  { rows, matched, more, earlier }: Paging,
  { partial }: ReadOptions,
): string[] {
  const missing = (matched ?? rows) - rows;
  if (missing <= 0 && (matched !== undefined || !(more || earlier))) return [];
  const [has, all, lacks] = [rows, matched ?? 0, missing].map((count) => count.toLocaleString('en'));
  const facts =
    missing > 0
      ? `it has ${has} of ${all} features, so ${lacks} are missing`
      : `it has ${has} features, and says that ${more ? 'more follow' : 'others come before them'} but not how many`;
  if (partial) return [`this is only a part of a service's answer: ${facts}`];
  throw new InputError(
    `${label} is only a part of a service's answer: ${facts}. Ingest the service's URL to get all of them. --partial publishes just these, and retires any others.`,
  );
}
