import type { Catalogue, CollectionEntry } from './format.js';

/** The collection that has this slug, or had it before it was renamed. */
export function collectionKnownAs({ collections }: Catalogue, slug: string): CollectionEntry | undefined {
  return collections.find((entry) => entry.slug === slug || entry.formerSlugs?.includes(slug));
}

export function currentSlug(catalogue: Catalogue, slug: string): string {
  return collectionKnownAs(catalogue, slug)?.slug ?? slug;
}
