import { InputError } from '../errors.js';
import { seasonsOf } from '../store/catalogue.js';
import type { Collection } from '../store/folder.js';
import type { ReleaseEntry } from '../store/format.js';

/** Says that a collection lacks a season, and which it has. `wanted` is quoted already, if it is a user's text. */
export function noSuchSeason({ slug, history }: Collection, wanted: string | number): string {
  const years = [...seasonsOf(history).keys()];
  return `The collection ${slug} has no season ${wanted}. ${years.length > 0 ? `It has ${years.join(', ')}.` : 'None of its releases has a season.'}`;
}

export function releaseOfSeason(collection: Collection, year: number): ReleaseEntry {
  const entry = seasonsOf(collection.history).get(year);
  if (entry) return entry;
  throw new InputError(`${noSuchSeason(collection, year)} To add it, ingest that year's fields with --season ${year}.`);
}
