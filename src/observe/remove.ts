import { InputError, quote } from '../errors.js';
import { readCatalogue } from '../store/catalogue.js';
import { clearCopies, findCollection } from '../store/changes.js';
import type { Catalogue, CollectionEntry } from '../store/format.js';
import { change } from '../store/transaction.js';

/** Deletes a series for good, with all its statistics and dates. */
export function removeSeries(data: string, slug: string, name: string): void {
  const find = (catalogue: Catalogue): CollectionEntry => {
    const entry = findCollection(catalogue, slug, data);
    const names = entry.series?.map((series) => series.name) ?? [];
    if (names.includes(name)) return entry;
    throw new InputError(`${slug} has no series ${quote(name)}. It has ${names.join(', ') || 'none'}.`);
  };
  find(readCatalogue(data));
  change(data, (catalogue) => {
    const entry = find(catalogue);
    const others = entry.series!.filter((series) => series.name !== name);
    entry.series = others.length > 0 ? others : undefined;
  });
  clearCopies(data, []);
}
