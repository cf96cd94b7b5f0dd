import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.js';
import { currentRelease, notWithdrawn, releaseFile, seasonsOf } from '../store/catalogue.js';
import { type Draft, fileIn } from '../store/draft.js';
import type { Identity, ReleaseEntry } from '../store/format.js';
import { findChanges } from '../store/records.js';
import { infoOf } from '../store/release.js';
import { hideTheSame } from '../store/withhold.js';
import { renewTimeline } from './build.js';
import { type Carried, carrySeries } from './carry-series.js';
import { Comparer, type Watch } from './comparer.js';
import { findMoved, followLand, type Matching, sortRows } from './identity.js';
import { type Lineage, lineageOf } from './lineage.js';

const EXAMPLES = 3;

export interface AddOptions extends Watch {
  /** Without it, the collection goes on as it was last told. */
  identity?: Identity | undefined;
  strict?: boolean | undefined;
}

/** What became of a release that was added to a draft. */
export interface Addition {
  /** The release that stands for it: itself, or an earlier one that says just the same. */
  release: ReleaseEntry;
  isCurrent: boolean;
  /** The release that it takes the place of in its season. */
  corrects?: string | undefined;
  /** The identity that the collection has remembered, if that was used. */
  remembered?: Identity | undefined;
  lineage?: Lineage | undefined;
  /** The releases before it that gave ids to other land, one after another, the latest first. */
  movedIn?: string[];
  byLand?: boolean;
  /** What became of each series. */
  carried?: Carried[];
  /** The fields that have kept an id, and no longer meet the land that it named. */
  moved?: { rows: number; examples: string[] } | undefined;
}

/** Puts a release before the first of a later season, or else last. Gives its place. */
function insertBySeason(releases: ReleaseEntry[], release: ReleaseEntry): number {
  const later = releases.findIndex(({ season }) => (season ?? -Infinity) > (release.season ?? Infinity));
  const at = later < 0 ? releases.length : later;
  releases.splice(at, 0, release);
  return at;
}

/** Settles the URIs of the release in `file`, and adds it to the draft with the timeline that follows. */
export async function addRelease(
  draft: Draft,
  release: ReleaseEntry,
  file: string,
  options: AddOptions,
): Promise<Addition> {
  const { data, entry, before } = draft;
  const identity = options.identity ?? entry.identity;
  if (identity) entry.identity = identity;
  const replaced = seasonsOf(entry.releases).get(release.season!) ?? (before && currentRelease(before));
  const at = insertBySeason(entry.releases, release);
  draft.files.set(releaseFile(data, entry.slug, release), file);
  const addition: Addition = {
    release,
    isCurrent: currentRelease(entry) === release,
    corrects: release.season !== undefined && replaced?.season === release.season ? replaced.id : undefined,
    byLand: identity === 'land',
    remembered: options.identity ? undefined : identity,
    movedIn: lastMovers(before?.releases ?? []),
  };
  const comparer = new Comparer(draft.workspace, options);
  try {
    const matching: Matching = { comparer, draft, file, others: nearestFirst(entry.releases, at) };
    if (identity === 'land') release.identity = 'land';
    if (before) {
      const byLand = sortRows(matching, identity);
      addition.moved = await refuseMoved(matching, options);
      release.moved = addition.moved?.rows;
      if (byLand) await followLand(matching);
      if (byLand) release.identity = 'land';
    }
    if (replaced && saysTheSame(matching, release, replaced)) {
      entry.releases.splice(at, 1);
      draft.files.delete(releaseFile(data, entry.slug, release));
      const kept = Object.assign(entry.releases.find(({ id }) => id === replaced.id)!, { input: release.input });
      const { movedIn, byLand } = addition;
      return { release: kept, isCurrent: currentRelease(entry) === kept, movedIn, byLand };
    }
    await renewTimeline(draft, comparer, options.signal);
    addition.carried = await carrySeries(draft, options.signal);
    return { ...addition, lineage: before && release.identity && lineageOf(matching, release) };
  } finally {
    comparer.close();
  }
}

function lastMovers(releases: ReleaseEntry[]): string[] {
  const latestFirst = notWithdrawn(releases).sort((a, b) => (a.created < b.created ? 1 : -1));
  const sound = latestFirst.findIndex(({ moved }) => !moved);
  return latestFirst.slice(0, Math.max(0, sound)).map(({ id }) => id);
}

/** The release that it corrects, then the later ones, whose URIs are nearer to today's, the earlier, and the withdrawn. */
function nearestFirst(releases: ReleaseEntry[], at: number): ReleaseEntry[] {
  const [earlier, later] = [releases.slice(0, at).reverse(), releases.slice(at + 1)];
  const corrected = earlier.filter(({ season }) => season === releases[at]!.season).slice(0, 1);
  const all = [...new Set([...corrected, ...later, ...earlier])];
  return [...notWithdrawn(all), ...all.filter(({ withdrawn }) => withdrawn)];
}

async function refuseMoved(matching: Matching, { strict }: AddOptions): Promise<Addition['moved']> {
  const moved = await findMoved(matching, EXAMPLES);
  if (moved.rows === 0) return undefined;
  if (!strict) return moved;
  throw new InputError(
    `In ${matching.draft.entry.slug}, ${moved.rows.toLocaleString('en')} of the ids would come to name other land, such as ${moved.examples.join(', ')}. If the source renumbers its fields, use --identity land. Otherwise mend the ids, or leave out --strict.`,
  );
}

function saysTheSame({ comparer, draft, file }: Matching, release: ReleaseEntry, earlier: ReleaseEntry): boolean {
  const hasSameSeason = release.season === undefined || release.season === earlier.season;
  if (!hasSameSeason || release.fields !== earlier.fields) return false;
  const [own, other] = [release, earlier].map((entry) => {
    const { about, schemas, columns } = infoOf(fileIn(draft, entry), entry.about);
    return [
      about,
      schemas,
      new Map(columns.map(({ name, type, description, rdf }) => [name, [type, description, rdf]])),
    ];
  });
  if (!isDeepStrictEqual(own, other)) return false;
  const { database } = comparer;
  return comparer.reading(
    { new: file, old: fileIn(draft, earlier) },
    () => Object.values(findChanges(database)).every((count) => count === 0) && hideTheSame(database),
  );
}
