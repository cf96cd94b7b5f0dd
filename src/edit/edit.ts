import { isDeepStrictEqual } from 'node:util';
import { draftColumns } from '../columns/files.js';
import { UsageError } from '../errors.js';
import type { About } from '../fields/metadata.js';
import { readSeason } from '../fields/seasons.js';
import { namesOf } from '../fields/withheld.js';
import {
  ABOUT_OPTIONS,
  aboutOf,
  keptIfWhole,
  keptMapping,
  memoryOf,
  rememberMapping,
  stillGiven,
} from '../ingest/memory.js';
import { shippedInPlaceOf } from '../ingest/recall.js';
import { keptCopy } from '../mapping/kept.js';
import { readMappingFile, readShipped } from '../mapping/load.js';
import type { MappingFile } from '../mapping/mapping.js';
import { queriedReleases, releaseColumnsName } from '../store/cache.js';
import { currentRelease, readCatalogue } from '../store/catalogue.js';
import { findCollection, findRelease } from '../store/changes.js';
import { readConfig } from '../store/config.js';
import { type Draft, fileIn } from '../store/draft.js';
import { type CollectionEntry, type Identity, type ReleaseEntry, requireIdentity } from '../store/format.js';
import { currentSlug } from '../store/names.js';
import { amend } from '../timeline/amend.js';
import { describe } from './describe.js';
import { type Erasure, eraseLeftovers } from './leftovers.js';
import type { EditOptions } from './options.js';
import { renameCollection, requireFreeSlug } from './rename.js';
import { setSeason, sharedSeason } from './season.js';
import { stillShown, stillUnderOtherNames } from './still-shown.js';
import { chooseWithheld, reviseReleases } from './withhold.js';

/** The collection as it is after the edit. */
export interface EditReport {
  slug: string;
  formerSlugs: string[];
  /** The release that the season and the description are those of. */
  release: string;
  season: number | undefined;
  about: About;
  current: string;
  identity: Identity | undefined;
  mapping: string | undefined;
  hidden: string[];
  erased: string[];
  /** The columns that this edit has taken out of releases or put back, in each spelling that they had. */
  revised: string[];
  /** The pairs of collections whose links are no longer served, since a new season has made another release current. */
  outdatedLinks: string[][];
  /** Where the values that were taken back may still show, and a season that two releases have. */
  warnings: string[];
  erasure?: Erasure | undefined;
}

const AMENDMENTS = [
  ...Object.values(ABOUT_OPTIONS),
  'hide',
  'unhide',
  'erase',
  'season',
  'identity',
  'mapping',
] as const;

/** Corrects a collection without its source. If it is killed, the folder is whole, and the same call finishes the job. */
export async function edit(named: string, options: EditOptions): Promise<EditReport> {
  const { data, rename, identity, erase = [] } = options;
  const amends = AMENDMENTS.some((key) => [options[key] ?? []].flat().length > 0);
  if (!amends && rename === undefined)
    throw new UsageError(`Say what to change, as in: fieldgraph edit ${named} --title "Crop fields"`);
  requireIdentity(identity);
  if (
    options.release !== undefined &&
    ['season', ...Object.values(ABOUT_OPTIONS)].every((key) => options[key as 'title'] === undefined)
  )
    throw new UsageError('--release goes with --season or a description. All else holds for every release.');
  const catalogue = readCatalogue(data);
  // A server that cannot read it would go on serving what it had.
  readConfig(data);
  const found = findCollection(catalogue, currentSlug(catalogue, named), data);
  if (rename !== undefined) requireFreeSlug(catalogue, found, rename);
  const amended = amends ? await amend(data, found.slug, (draft) => apply(draft, options), options) : undefined;
  const entry = rename === undefined ? amended!.entry : renameCollection(data, found.slug, rename);
  const erasure = erase.length > 0 ? await eraseLeftovers(data, entry) : undefined;
  const [release, current] = [releaseIn(entry, options.release ?? currentRelease(found).id), currentRelease(entry)];
  const linked = readCatalogue(data).linksets.filter(({ from, to }) =>
    [from, to].some(
      (end) => end.slug === entry.slug && end.release === currentRelease(found).id && end.release !== current.id,
    ),
  );
  return {
    slug: entry.slug,
    formerSlugs: entry.formerSlugs ?? [],
    release: release.id,
    season: release.season,
    about: aboutOf(data, entry.slug, release),
    current: current.id,
    identity: entry.identity,
    mapping: memoryOf(data, entry).mapping?.name,
    ...namesOf(entry.withheld ?? []),
    revised: amended?.result ?? [],
    outdatedLinks: linked.map(({ from, to }) => [from.slug, to.slug]),
    warnings: [
      ...(options.season === undefined ? [] : sharedSeason(entry, release)),
      ...stillShown(entry, keptIfWhole(data, entry), options),
      ...stillUnderOtherNames(data, entry, options),
    ],
    erasure,
  };
}

function releaseIn(entry: CollectionEntry, id: string | undefined): ReleaseEntry {
  return id === undefined ? currentRelease(entry) : findRelease(entry, id);
}

async function apply(draft: Draft, options: EditOptions): Promise<string[]> {
  const { data, entry, before } = draft;
  const { season, identity, mapping, hide = [], unhide = [], erase = [] } = options;
  const release = releaseIn(entry, options.release);
  const memory = structuredClone(memoryOf(data, before));
  entry.memory = memory;
  // An erasure must look inside the kept copy, unless that is given up.
  const kept = (erase.length > 0 && mapping === undefined ? keptMapping : keptIfWhole)(data, before);
  const given = mapping ? await keptCopy(await readMappingFile(mapping)) : undefined;
  memory.given = stillGiven(memory.given, kept, given);
  describe(draft, options, options.release === undefined ? undefined : release);
  if (season !== undefined) setSeason(entry, release, readSeason(season));
  if (identity) entry.identity = identity;
  const withholds = hide.length + unhide.length + erase.length > 0;
  if (withholds) await chooseWithheld(draft, options, kept ?? (await shippedFor(memory.mapping?.name)) ?? given);
  const revised = withholds ? await reviseReleases(draft, options) : [];
  if (mapping === false) delete memory.mapping;
  else if (given ?? kept) rememberMapping(draft, memory, (given ?? kept)!);
  // Stores, exports and harvesters go by this time.
  if (!isDeepStrictEqual(entry.releases, before!.releases)) entry.changed = new Date().toISOString();
  await renewColumns(draft, options.signal);
  return revised;
}

async function shippedFor(name = ''): Promise<MappingFile | undefined> {
  const shipped = shippedInPlaceOf(name);
  return shipped === undefined ? undefined : readShipped(shipped);
}

/** A server would make them itself, and its queries would wait. */
async function renewColumns(draft: Draft, signal: AbortSignal | undefined): Promise<void> {
  const { entry, before } = draft;
  const made = queriedReleases(before!).map((release) => releaseColumnsName(entry.slug, release));
  for (const release of queriedReleases(entry)) {
    const name = releaseColumnsName(entry.slug, release);
    if (!made.includes(name))
      await draftColumns(draft, name, { source: fileIn(draft, release), rows: release.fields }, signal);
  }
}
