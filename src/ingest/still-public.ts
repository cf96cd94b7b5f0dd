// Leaving a column out of a new release does not take it out of the earlier ones.
import { amongColumns } from '../fields/withheld.js';
import { sourcesOf } from '../mapping/kept.js';
import type { MappingFile } from '../mapping/mapping.js';
import { notWithdrawn, releaseFile } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import { infoOf, type StagedInfo } from '../store/release.js';
import { isLikeAny } from './respelt-names.js';

/** The columns that the collection's other releases publish and this one does not, under any name. */
export function stillPublic({ data, before }: Draft, { columns }: StagedInfo, mapping?: MappingFile): string[] {
  if (!before) return [];
  const names = columns.map(({ name }) => name);
  // What a mapping makes the id or the area from is public too, though it gives no column.
  const passed = [...names, ...(mapping ? sourcesOf(mapping, () => true) : [])];
  const isTwin = amongColumns(names);
  const earlier = notWithdrawn(before.releases).flatMap((release) =>
    columnsOf(releaseFile(data, before.slug, release)),
  );
  return [...new Set(earlier)].filter((name) => !isTwin(name) && !isLikeAny(name, passed));
}

/** A damaged past release publishes nothing, and must not keep this year's out. */
function columnsOf(file: string): string[] {
  try {
    return infoOf(file).columns.map(({ name }) => name);
  } catch {
    return [];
  }
}
