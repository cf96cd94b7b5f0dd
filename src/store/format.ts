// What catalogue.json holds.
import * as z from 'zod/mini';
import { quote, UsageError } from '../errors.js';
import { isSlug } from '../fields/ids.js';

/**
 * The version of the data folder's layout and of the files in it. Format 2 only adds to format 1, so the first change
 * to such a folder migrates it by writing the new number.
 */
export const FORMAT = 2;

const name = z.string().check(z.refine(isSlug));

const file = z.object({ name: z.string(), sha256: z.string() });

const reference = z.object({ name: z.optional(z.string()), url: z.optional(z.string()) });

const about = z.object({
  title: z.optional(z.string()),
  description: z.optional(z.string()),
  license: z.optional(reference),
  attribution: z.optional(z.string()),
  providers: z.optional(z.array(reference)),
});

/** What a URI stays with from one release to the next: the source's id, or the land. */
export const IDENTITIES = ['id', 'land'] as const;

/** A caller of the library may pass anything. */
export function requireIdentity(identity: Identity | undefined): void {
  if (identity !== undefined && !IDENTITIES.includes(identity))
    throw new UsageError(`The identity must be ${IDENTITIES.join(' or ')}, and is ${quote(identity)}.`);
}

const releaseSchema = z.object({
  id: name,
  /** Names its file, if that has been revised. */
  file: z.optional(name),
  /** Takes the place of the description in its file. */
  about: z.optional(about),
  /** The year that it describes. */
  season: z.optional(z.int()),
  /** Whether URIs were carried over by overlap. */
  identity: z.optional(z.literal('land')),
  /** How many of its ids came to name other land. */
  moved: z.optional(z.number()),
  created: z.string(),
  fields: z.number(),
  /** The digest of the files and options that it was made from, and how many collections they gave. */
  input: z.object({ digest: z.string(), collections: z.number() }),
  sources: z.array(file),
  mapping: z.optional(file),
  software: z.string(),
  /** Against the release that was current when it was added. */
  changes: z.optional(z.object({ added: z.number(), changed: z.number(), retired: z.number() })),
  withdrawn: z.optional(z.string()),
});

const graphSchema = z.object({
  slug: name,
  id: name,
  created: z.string(),
  /** The name of the file that it was made from, and the digest of that. */
  source: z.string(),
  sha256: z.string(),
  triples: z.number(),
  bytes: z.number(),
});

export const STATUSES = ['draft', 'published', 'deprecated'] as const;

const versionSchema = z.object({
  /** The slug of its title. */
  id: name,
  label: z.string(),
  status: z.enum(STATUSES),
  created: z.string(),
  /** Names its file. */
  file: name,
  sha256: z.string(),
  concepts: z.number(),
  title: z.string(),
  /** Sanitised HTML, and the same as text. */
  description: z.optional(z.object({ html: z.string(), text: z.string() })),
  license: z.optional(z.string()),
});

const memorySchema = z.object({
  /** What the publisher has said, which holds against what a source says. */
  given: about,
  /** `file` names the kept copy. Format 1 kept none. */
  mapping: z.optional(z.object({ ...file.shape, file: z.optional(name) })),
});

const collectionSchema = z.object({
  slug: name,
  /** Their URIs lead here. */
  formerSlugs: z.optional(z.array(name)),
  /** The columns that none of its releases shows. */
  withheld: z.optional(z.array(z.object({ name: z.string(), sources: z.array(z.string()), erased: z.boolean() }))),
  /** For the next ingest. */
  memory: z.optional(memorySchema),
  /** When it was first published, and when its current release became that. */
  issued: z.string(),
  changed: z.string(),
  /** Names the file that says when each field last changed. There is none until the current release has changed. */
  records: z.optional(name),
  /** Names the file of its rotations and successions, if it has seasons or follows the land. */
  timeline: z.optional(name),
  /** What was observed of its fields, by name. `id` names the file, and `readings` counts those of the current fields. */
  series: z.optional(z.array(z.object({ name: z.string(), id: name, readings: z.number() }))),
  /** What an ingest was last told, for the next. */
  identity: z.optional(z.enum(IDENTITIES)),
  /** In the order of their seasons, and within one in that of their ingests. */
  releases: z.array(releaseSchema).check(z.refine((releases) => releases.some(({ withdrawn }) => !withdrawn))),
});

export const LINK_KINDS = ['same', 'split', 'merged', 'overlapping'] as const;

const linkEnd = z.object({ slug: name, release: name });

const linksetSchema = z.object({
  id: name,
  created: z.string(),
  from: linkEnd,
  to: linkEnd,
  counts: z.record(z.enum(LINK_KINDS), z.number()),
});

export const catalogueSchema = z.object({
  format: z.literal([1, FORMAT]),
  collections: z.array(collectionSchema),
  graphs: z.array(graphSchema),
  linksets: z.array(linksetSchema),
  /** Of each file that the entries name, by its path in the folder. */
  checksums: z.record(z.string(), z.object({ bytes: z.number(), crc32: z.number() })),
  vocabularies: z.array(z.object({ slug: name, versions: z.array(versionSchema).check(z.minLength(1)) })),
});

/** An RDF file of the publisher's own. */
export type GraphEntry = z.infer<typeof graphSchema>;
export type VersionEntry = z.infer<typeof versionSchema>;
export type VocabularyEntry = Catalogue['vocabularies'][number];
export type LinksetEntry = z.infer<typeof linksetSchema>;
export type SeriesEntry = NonNullable<CollectionEntry['series']>[number];
export type Identity = (typeof IDENTITIES)[number];
export type Memory = z.infer<typeof memorySchema>;
export type LinkKind = (typeof LINK_KINDS)[number];
export type Changes = NonNullable<ReleaseEntry['changes']>;
export type ReleaseEntry = z.infer<typeof releaseSchema>;

/** Collections in the order of their slugs, each with its releases from the first to the last. */
export type Catalogue = z.infer<typeof catalogueSchema>;
export type CollectionEntry = Catalogue['collections'][number];
