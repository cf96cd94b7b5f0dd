// A file's name is only a guess at its collection. What the file holds may show that it is wrong.
import { InputError } from '../errors.js';
import { slugify } from '../fields/ids.js';
import { readMetadata } from '../fields/metadata.js';
import { readsAnyOf } from '../mapping/kept.js';
import type { MappingFile } from '../mapping/mapping.js';
import type { Source, SourceRow } from '../read/source.js';
import type { Catalogue } from '../store/format.js';
import { collectionKnownAs } from '../store/names.js';

export interface Guess {
  catalogue: Catalogue;
  slugs: string[];
  mapping: MappingFile;
  /** The file is not called what the collection is, but only like one of its sources. */
  byLikeness: boolean;
}

/** The rows are those of a collection that they have not been read for. */
export class OtherCollection extends InputError {
  readonly slug: string;

  constructor(slug: string) {
    super(
      `${slug} remembers a mapping, which these rows have not been through. Ingest them with --collection ${slug}, or drop the mapping with --no-mapping.`,
    );
    this.slug = slug;
  }
}

/** The file has nothing but its name in common with the source of the collection. */
export class Unrelated extends InputError {}

export function confirmGuess(guess: Guess, { header }: Source, columns: string[], [row]: SourceRow[]): void {
  const { name: stated, constants } = readMetadata(header);
  const name = row?.properties.collection ?? stated;
  const named = typeof name === 'string' ? collectionKnownAs(guess.catalogue, slugify(name)) : undefined;
  if (named && !guess.slugs.includes(named.slug)) throw new OtherCollection(named.slug);
  // Every format may have an id.
  const own = [...columns, ...Object.keys(constants)].filter((column) => column !== 'id');
  if (!named && guess.byLikeness && !readsAnyOf(guess.mapping, own))
    throw new Unrelated(`The mapping of ${guess.slugs[0]} reads none of its columns.`);
}
