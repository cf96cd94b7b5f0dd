import { InputError } from '../errors.js';
import { distinctSlugs } from '../fields/ids.js';
import type { Catalogue } from '../store/format.js';
import { collectionKnownAs, currentSlug } from '../store/names.js';
import type { Group } from './groups.js';
import { OtherCollection } from './guess.js';
import { refuseLookAlike } from './look-alike.js';
import { memoryOf } from './memory.js';
import type { MappingChoice } from './origin.js';
import { shippedInPlaceOf } from './recall.js';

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
