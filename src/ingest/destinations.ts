import { InputError } from '../errors.js';
import { distinctSlugs } from '../fields/ids.js';
import { amongWithheld } from '../fields/withheld.js';
import { narrowest } from '../geo/extent.js';
import { boxShape, meetsBox, splitAtAntimeridian } from '../geo/window.js';
import { readsAnyOf } from '../mapping/kept.js';
import { currentRelease, releaseFile } from '../store/catalogue.js';
import type { Catalogue, CollectionEntry } from '../store/format.js';
import { collectionKnownAs, currentSlug } from '../store/names.js';
import { infoOf } from '../store/release.js';
import type { Group } from './groups.js';
import { OtherCollection } from './guess.js';
import type { MappingChoice } from './inherit.js';
import { keptIfWhole, memoryOf } from './memory.js';
import { hasNamesake, shippedInPlaceOf } from './recall.js';

/** The slug of each group's collection. Throws if the rows have missed a mapping that leaves columns out. */
export function destinations(
  data: string,
  catalogue: Catalogue,
  groups: Group[],
  { choice: { how, known }, isNamed, season }: { choice: MappingChoice; isNamed: boolean; season: unknown },
): string[] {
  const slugs = distinctSlugs(groups.map(({ name }) => name)).map((slug) => currentSlug(catalogue, slug));
  const twice = slugs.find((slug, i) => slugs.indexOf(slug) !== i);
  if (twice)
    throw new InputError(`The rows name ${twice} both by its slug and by a former one. Add --collection ${twice}.`);
  if (how === 'given' || how === 'dropped') return slugs;
  for (const [i, slug] of slugs.entries()) {
    const entry = collectionKnownAs(catalogue, slug);
    const { mapping } = memoryOf(data, entry);
    if (mapping && (mapping.file || shippedInPlaceOf(mapping.name)) && mapping.sha256 !== known) {
      if (slugs.length === 1) throw new OtherCollection(slug);
      throw new InputError(
        `${slug} remembers the mapping ${mapping.name}, and these rows are of several collections. Ingest its rows alone, or give --mapping or --no-mapping.`,
      );
    }
    if (!entry && how === 'none' && !isNamed) refuseLookAlike(data, catalogue, groups[i]!, slug, season !== undefined);
  }
  return slugs;
}

/**
 * A new collection would publish what another keeps back. A file is taken for that one's next if it is named like its
 * source, or is a season of the same region.
 */
function refuseLookAlike(
  data: string,
  { collections }: Catalogue,
  group: Group,
  slug: string,
  isSeason: boolean,
): void {
  const columns = [...group.tally.columns.keys()];
  const keepsBack = (entry: CollectionEntry): boolean => {
    if (columns.some(amongWithheld(entry.withheld ?? [], false))) return true;
    const kept = keptIfWhole(data, entry);
    return kept ? readsAnyOf(kept, columns) : memoryOf(data, entry).mapping !== undefined;
  };
  const isHere = (entry: CollectionEntry): boolean => {
    const { extent } = infoOf(releaseFile(data, entry.slug, currentRelease(entry)));
    return splitAtAntimeridian(extent).some((box) => meetsBox(boxShape(narrowest(group.tally.extent)), box));
  };
  for (const other of collections.filter(keepsBack)) {
    const [first] = group.sources.keys();
    const namesake = [...group.sources.keys()].find((file) => hasNamesake(other, file));
    if (!namesake && !(isSeason && isHere(other))) continue;
    const likeness = namesake ? `${namesake.label} is named like a source of` : `${first!.label} may be a season of`;
    throw new InputError(
      `${likeness} ${other.slug}, which may leave columns out. To add it there, use --collection ${other.slug}. To publish all its columns as a new collection, use --collection ${slug}.`,
    );
  }
}
