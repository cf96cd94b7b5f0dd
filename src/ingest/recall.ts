// Finds the remembered mapping before any row is read, since the mapping says how to read them.
import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { InputError, messageOf } from '../errors.js';
import { slugify } from '../fields/ids.js';
import { amongWithheld, erasedOf } from '../fields/withheld.js';
import { keptCopy, rulesOf, widenedColumns, withoutValues } from '../mapping/kept.js';
import { parseMapping, readMappingFile, readShipped, shippedMappings } from '../mapping/load.js';
import type { MappingFile } from '../mapping/mapping.js';
import type { Catalogue, CollectionEntry } from '../store/format.js';
import { collectionKnownAs } from '../store/names.js';
import { type SourceFile, stemOf } from './inputs.js';
import { keptMapping, memoryOf } from './memory.js';
import { withoutExtensions } from './named.js';

export interface Recalled {
  /** The collections that remember it. */
  entries: CollectionEntry[];
  file: MappingFile;
  /** The collection that the rows must be sent to, if the mapping would not. */
  collection: string | undefined;
  /** What has become of the mapping's file. */
  notes: string[];
}

/** A file's name without its format, its year, a version such as "v2" or "(1)", and its punctuation. */
function coreOf(name: string): string {
  return withoutExtensions(name)
    .toLowerCase()
    .replace(/(?<!\d)(19|20)\d\d(?!\d)|(?<!\p{L})v\d+|\(\d+\)|[^\p{L}\d]/gu, '');
}

/** Whether the collection was made from a file of much the same name. */
export function hasNamesake({ releases }: CollectionEntry, { name }: SourceFile): boolean {
  return releases.some(({ sources }) => sources.some((source) => coreOf(source.name) === coreOf(name)));
}

/** The mapping that ships under the name of one whose text was not kept. */
export function shippedInPlaceOf(name: string): string | undefined {
  return shippedMappings().find((shipped) => `${shipped}.yaml` === name);
}

/** `collection` is the one that the user has named. Without it, the files' names tell. */
export async function recall(
  data: string,
  catalogue: Catalogue,
  files: SourceFile[],
  collection: string | undefined,
): Promise<Recalled | undefined> {
  const found: (Recalled | undefined)[] = [];
  for (const file of files) {
    const named = collectionKnownAs(catalogue, collection ?? slugify(stemOf(file)));
    const others =
      named || collection !== undefined
        ? []
        : catalogue.collections.filter((entry) => hasNamesake(entry, file) && memoryOf(data, entry).mapping);
    found.push(await (named ? recallFrom(data, named, true) : recallByName(data, others)));
  }
  const [first] = found;
  if (found.every((other) => other?.file.sha256 === first?.file.sha256 && other?.collection === first?.collection))
    return first && { ...first, entries: [...new Set(found.flatMap((other) => other!.entries))] };
  const { slug } = found.find(Boolean)!.entries[0]!;
  throw new InputError(
    `${slug} remembers a mapping that is not for all of these files. Ingest them one at a time, or name their collection with --collection.`,
  );
}

/** Only a mapping that names the collection itself may claim a file by its name. */
async function recallByName(data: string, entries: CollectionEntry[]): Promise<Recalled | undefined> {
  const all = await Promise.all(entries.map((entry) => recallFrom(data, entry, false)));
  return all.every((one) => one && one.file.sha256 === all[0]!.file.sha256) && all[0]
    ? { ...all[0], entries }
    : undefined;
}

async function recallFrom(data: string, entry: CollectionEntry, isNamed: boolean): Promise<Recalled | undefined> {
  const [file, note] = await mappingOf(data, entry);
  if (!file) return undefined;
  const { collection } = parseMapping(file).data;
  const names = [entry.slug, ...(entry.formerSlugs ?? [])];
  const namesIt =
    collection === undefined
      ? rulesOf(file).some(([name]) => name === 'collection')
      : names.includes(slugify(collection)) || (!isNamed && collection.includes('{variant}'));
  if (!namesIt && !isNamed) return undefined;
  const strays = !namesIt && collection !== undefined;
  return { entries: [entry], file, collection: strays ? entry.slug : undefined, notes: note ? [note] : [] };
}

/** An edit to the mapping's file counts, unless it shows more of the source: that must be asked for. */
async function mappingOf(data: string, entry: CollectionEntry): Promise<[MappingFile?, note?: string]> {
  const kept = keptMapping(data, entry);
  if (!kept) {
    const shipped = shippedInPlaceOf(memoryOf(data, entry).mapping?.name ?? '');
    return shipped ? [await keptCopy(await readShipped(shipped))] : [];
  }
  let edited: MappingFile;
  try {
    const onDisk = await keptCopy(
      await (shippedMappings().includes(kept.from) ? readShipped : readMappingFile)(kept.from),
    );
    edited = withoutValues(onDisk, amongWithheld(erasedOf(entry.withheld ?? []), true));
  } catch (error) {
    return [
      kept,
      `The kept copy of the mapping is used. ${existsSync(kept.from) ? messageOf(error) : `${kept.from} is gone.`}`,
    ];
  }
  if (edited.sha256 === kept.sha256 && isDeepStrictEqual(edited.tables, kept.tables)) return [kept];
  const widened = widenedColumns(kept, edited);
  const [was, is] = [kept, edited].map((file) => parseMapping(file).data.collection);
  if (widened.length === 0 && was === is) return [edited, `${kept.from} has changed since, and is used as it is now.`];
  const change = was === is ? `would publish more in ${widened.join(', ')}` : 'names another collection';
  return [
    kept,
    `${kept.from} has changed since and ${change}, so the kept copy is used. To use the file, name it with --mapping.`,
  ];
}
