// How the files of an ingest are to be read: by its options, and by what their collection remembers.
import { hash } from 'node:crypto';
import { InputError, UsageError } from '../errors.js';
import { slugify } from '../fields/ids.js';
import { amongWithheld } from '../fields/withheld.js';
import { keptCopy } from '../mapping/kept.js';
import { parseMapping } from '../mapping/load.js';
import { VERSION } from '../package.js';
import { readCatalogue } from '../store/catalogue.js';
import type { CollectionEntry } from '../store/format.js';
import { collectionKnownAs } from '../store/names.js';
import { OtherCollection, Unrelated } from './guess.js';
import { type SourceFile, stemOf } from './inputs.js';
import type { Settings } from './job.js';
import { keptIfWhole, memoryOf } from './memory.js';
import { aboutFrom, type IngestOptions } from './options.js';
import type { MappingChoice, Origin } from './origin.js';
import { type Recalled, recall } from './recall.js';
import { settle } from './run-job.js';

const REMEMBERED = 'The remembered mapping';
const WAYS_OUT =
  '\nName a mapping with --mapping, or if these fields are of another collection, that with --collection.';

/** A service is asked for its layer before there is a file whose name could tell the collection. */
export function withRememberedLayer(options: IngestOptions): IngestOptions {
  const { data, collection, mapping, layer, variant = '' } = options;
  if (collection === undefined || mapping !== undefined || layer !== undefined) return options;
  const kept = keptIfWhole(data, collectionKnownAs(readCatalogue(data), collection));
  const said = kept && parseMapping(kept).data;
  return { ...options, layer: said?.variants?.[variant]?.layer ?? said?.layer };
}

/** Runs `read`, and once more if the rows turn out to be of another collection than their files' names said. */
export async function withOrigin<T>(
  files: SourceFile[],
  options: IngestOptions,
  read: (origin: Origin, settings: Settings) => Promise<T>,
): Promise<T> {
  const attempt = async (named: string | undefined, recalls: boolean): Promise<T> => {
    try {
      return await read(...(await prepare(files, options, named, recalls)));
    } catch (error) {
      if (error instanceof InputError && error.message.startsWith(REMEMBERED)) error.message += WAYS_OUT;
      throw error;
    }
  };
  return attempt(options.collection, options.mapping === undefined).catch((error) => {
    if (error instanceof Unrelated) return attempt(undefined, false);
    if (error instanceof OtherCollection && options.collection === undefined) return attempt(error.slug, true);
    throw error;
  });
}

/** The parts of one ingest in chunks are found by it. */
export async function askedDigest(files: SourceFile[], options: IngestOptions): Promise<string> {
  return originOf(files, await settle(options, files)).digest;
}

async function prepare(
  files: SourceFile[],
  options: IngestOptions,
  named: string | undefined,
  recalls: boolean,
): Promise<[Origin, Settings]> {
  const { data, mapping } = options;
  const catalogue = readCatalogue(data);
  const asked = await settle(options, files);
  const recalled = recalls ? await recall(data, catalogue, files, named) : undefined;
  const settings = recalled
    ? await settleRecalled({ ...options, collection: named ?? recalled.collection }, files, recalled)
    : { ...asked, collection: named };
  if (recalled && named === undefined) {
    const byLikeness = files.every((file) => !collectionKnownAs(catalogue, slugify(stemOf(file))));
    settings.guess = { catalogue, slugs: recalled.entries.map(({ slug }) => slug), mapping: recalled.file, byLikeness };
  }
  const aimedAt = [named, settings.mapping?.collection, ...files.map(stemOf)].find((name) => name !== undefined);
  const target = aimedAt === undefined ? undefined : collectionKnownAs(catalogue, slugify(aimedAt));
  spareWithheld(settings, recalled?.entries ?? (target ? [target] : []));
  const choice: MappingChoice = recalled
    ? {
        how: 'remembered',
        copy: recalled.file,
        notes: recalled.notes,
        known: memoryOf(data, recalled.entries[0]).mapping?.sha256,
      }
    : settings.mapping
      ? { how: 'given', copy: await keptCopy(settings.mapping.file) }
      : { how: mapping === false ? 'dropped' : 'none' };
  const origin = {
    ...originOf(files, settings),
    asked: originOf(files, asked).digest,
    choice,
    isNamed: named !== undefined,
  };
  return [origin, settings];
}

async function settleRecalled(
  options: IngestOptions,
  files: SourceFile[],
  { file, entries }: Recalled,
): Promise<Settings> {
  const { slug, identity } = entries[0]!;
  const settings = await settle(options, files, {
    ...file,
    label: `${REMEMBERED} ${file.name} of ${slug}`,
  });
  const { season, identity: stated } = settings.mapping!;
  const years = files.flatMap(({ name }) => name.match(/(?<!\d)(19|20)\d\d(?!\d)/g) ?? []);
  if (options.season === undefined && Number(season) > 0 && years.length > 0 && !years.includes(String(season)))
    throw new UsageError(
      `The mapping that ${slug} remembers is for the season ${season}, and the file's name has ${years[0]}. Name the season with --season.`,
    );
  // The collection may have been told otherwise since.
  return { ...settings, identity: options.identity ?? (stated && (identity ?? stated)) };
}

/** A source need no longer have a column that is not published. */
function spareWithheld({ mapping }: Settings, entries: CollectionEntry[]): void {
  for (const column of entries.length > 0 ? (mapping?.columns ?? []) : [])
    column.optional = entries.every(({ withheld = [] }) => amongWithheld(withheld, true)(column.name));
}

function originOf(files: SourceFile[], settings: Settings): Omit<Origin, 'asked' | 'choice' | 'isNamed'> {
  const { collection, crs, encoding, layer, swapAxes, nulls, strict = false, mapping, identity, season } = settings;
  const inputs = files.map(({ name, sha256, remote, partitions }) => [
    remote ? [remote.stem, remote.about] : name,
    sha256,
    partitions,
  ]);
  const about = aboutFrom(settings);
  const input = [
    VERSION,
    inputs,
    collection,
    crs,
    encoding,
    layer,
    swapAxes,
    nulls,
    strict,
    mapping?.fingerprint,
    about,
    identity,
    season,
  ];
  return {
    files,
    digest: hash('sha256', JSON.stringify(input)),
    about,
    identity,
    season: season ?? (mapping?.season === 'determination:datetime' ? 'dated' : undefined),
    strict,
    mapping: mapping && { name: mapping.name, sha256: mapping.sha256 },
  };
}
