import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { draftColumns } from '../columns/files.js';
import { InputError } from '../errors.js';
import { FIRST_SEASON, LAST_SEASON } from '../fields/seasons.js';
import { move } from '../held-files.js';
import { VERSION } from '../package.js';
import { columnsName } from '../store/cache.js';
import { notWithdrawn, readCatalogue, rejectedFile } from '../store/catalogue.js';
import { type NewGraph, newReleaseId } from '../store/changes.js';
import { commit, type Draft, draftOf, retrying } from '../store/draft.js';
import type { ReleaseEntry } from '../store/format.js';
import type { StagedInfo } from '../store/release.js';
import type { Workspace } from '../store/workspace.js';
import { addRelease } from '../timeline/add-release.js';
import { destinations } from './destinations.js';
import { eraseFromNewRejected } from './erased.js';
import type { Staged } from './groups.js';
import { describeGroup, type Group, settleIds } from './groups.js';
import { givenAbout, inheritanceOf, refuseNewColumns, remember, standingAbout, withhold } from './inherit.js';
import type { SourceFile } from './inputs.js';
import { sameFieldsAs } from './look-alike.js';
import type { IngestOptions } from './options.js';
import type { Origin } from './origin.js';
import { type CollectionReport, type IngestReport, record } from './report.js';
import { respeltCodes } from './respelt-codes.js';
import { stillPublic } from './still-public.js';
import { whereaboutsOf } from './whereabouts.js';
import { notesOn, withholdAliases } from './withhold-aliases.js';

function nothingPublished({ label }: SourceFile, { rejections, filtered }: IngestReport): InputError {
  const reasons = rejections.map(({ message, first }) => `${message} (first at ${first})`);
  return new InputError(
    `No row of ${label} can be published: ${[...reasons, ...(filtered > 0 ? [`the mapping's filter leaves out ${filtered}`] : [])].join('; ')}.`,
  );
}

/** Makes a release of each group, publishes these and the graphs in one step, and completes the report. */
export async function publish(
  staged: Staged,
  origin: Origin,
  graphs: NewGraph[],
  workspace: Workspace,
  options: Pick<IngestOptions, 'data' | 'signal' | 'onProgress'>,
): Promise<void> {
  const { data, signal } = options;
  const { report } = staged;
  const groups = [...staged.groups.values()];
  const barren = origin.files.find((file) => !groups.some(({ sources }) => sources.has(file)));
  if (barren) throw nothingPublished(barren, report);
  options.onProgress?.({ stage: 'writing', label: 'indexing', done: report.read, total: report.read });
  settleIds(staged);
  report.collections = await retrying(data, signal, async (catalogue) => {
    const created = new Date().toISOString();
    const stamp = { id: newReleaseId(created), created };
    const slugs = destinations(data, catalogue, groups, origin);
    const drafts = slugs.map((slug) => draftOf(data, catalogue, slug, workspace));
    const reports: CollectionReport[] = [];
    for (const group of groups) {
      reports.push(await draftRelease(drafts[group.index]!, stamp, group, staged, origin, options));
      // Lets a signal arrive.
      await setImmediate();
      signal?.throwIfAborted();
    }
    if (report.rejected > 0) {
      report.rejectedFile = rejectedFile(data, slugs[0]!, stamp.id);
      mkdirSync(dirname(report.rejectedFile), { recursive: true });
      await eraseFromNewRejected(workspace.file('rejected'), drafts, origin.choice.copy);
    }
    const changes = commit(data, drafts, graphs);
    return reports.map((added, i) => ({ ...added, changes: added.changes ?? changes[i] }));
  });
  if (report.rejectedFile) move(workspace.file('rejected'), report.rejectedFile);
  const { linksets } = readCatalogue(data);
  for (const added of report.collections) {
    const linked = linksets.filter(({ from, to }) => [from.slug, to.slug].includes(added.slug));
    added.outdatedLinks = added.kept || !added.current ? [] : linked.map(({ from, to }) => [from.slug, to.slug]);
  }
}

async function draftRelease(
  draft: Draft,
  { id, created }: { id: string; created: string },
  group: Group,
  { staging, groups, report }: Staged,
  origin: Origin,
  { signal, onProgress }: Pick<IngestOptions, 'signal' | 'onProgress'>,
): Promise<CollectionReport> {
  const { slug } = draft.entry;
  const { choice, about: flags } = origin;
  const given = givenAbout(draft, flags, choice);
  const [described, moved] = describeGroup(group, groups.size > 1, given);
  const whole = { id, created, ...described, about: { ...standingAbout(draft), ...described.about, ...given } };
  const file = draft.workspace.file(`${id}-${slug}.gpkg`);
  staging.writeRelease(group.index, file, whole, moved);
  const lookAlike = sameFieldsAs(draft, file, origin);
  const aliases = withholdAliases(draft, whole, choice.copy);
  const info = await withhold(draft, file, whole, origin.mapping !== undefined, signal);
  refuseNewColumns(draft, info, choice);
  const { fields, sources } = info;
  const entry: ReleaseEntry = {
    id,
    created,
    season: origin.season === 'dated' ? seasonByDates(whole, report) : origin.season,
    fields,
    input: { digest: origin.digest, collections: groups.size },
    sources,
    mapping: origin.mapping,
    software: `Fieldgraph ${VERSION}`,
  };
  const { identity, strict } = origin;
  const { release, isCurrent, ...addition } = await addRelease(draft, entry, file, {
    identity,
    strict,
    signal,
    onProgress,
  });
  const kept = release !== entry;
  remember(draft, given, choice, isCurrent);
  if (isCurrent && !kept) await draftColumns(draft, columnsName(id, slug), { source: file, rows: fields }, signal);
  return {
    ...collectionReport(slug, info),
    ...addition,
    ...inheritanceOf(
      draft,
      [whole, info],
      { flags, stated: described.about },
      { ...choice, notes: [...(choice.notes ?? []), ...aliases.flatMap((alias) => notesOn(alias, draft))] },
    ),
    respeltCodes: respeltCodes(draft, info, release.season),
    stillPublic: stillPublic(draft, info, choice.copy),
    sameFieldsAs: lookAlike,
    release: release.id,
    kept,
    current: isCurrent,
    season: release.season,
    withoutSeason: withoutSeason(draft, release),
    changes: kept ? { added: 0, changed: 0, retired: 0 } : undefined,
    whereabouts: whereaboutsOf(file),
  };
}

/** The release and the one before it, as far as they lack a season although others have one. */
function withoutSeason({ entry }: Draft, release: ReleaseEntry): string[] {
  const published = notWithdrawn(entry.releases);
  if (!published.some(({ season }) => season)) return [];
  const earlier = published[published.indexOf(release) - 1];
  // The same file may have been ingested again to give it its season.
  const both = earlier && !isDeepStrictEqual(earlier.sources, release.sources) ? [earlier, release] : [release];
  return both.filter(({ season }) => !season).map(({ id }) => id);
}

function seasonByDates({ period, name }: StagedInfo, { notes }: IngestReport): number | undefined {
  const [first, last] = period?.map((time) => Number(time.slice(0, 4))) ?? [];
  if (first === last && first! >= FIRST_SEASON && first! <= LAST_SEASON) return first;
  const dates = period ? `the dates run from ${first} to ${last}` : 'there are no dates';
  record(notes, `${dates}, so the release has no season. Name one with --season`, () => name, 0);
  return undefined;
}

export function collectionReport(slug: string, { id, fields, about, columns }: StagedInfo): CollectionReport {
  return { slug, release: id, fields, about, columns };
}
