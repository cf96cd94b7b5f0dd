import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { writeColumns } from '../columns/files.js';
import { InputError } from '../errors.js';
import { distinctSlugs } from '../fields/ids.js';
import type { About } from '../fields/metadata.js';
import { move } from '../held-files.js';
import { VERSION } from '../package.js';
import { readCatalogue, rejectedFile } from '../store/catalogue.js';
import { addReleases, type NewGraph, type NewRelease, newReleaseId } from '../store/changes.js';
import type { Config } from '../store/config.js';
import type { ReleaseEntry } from '../store/format.js';
import type { StagedInfo } from '../store/release.js';
import type { Workspace } from '../store/workspace.js';
import { describeGroup, settleIds } from './groups.js';
import type { SourceFile } from './inputs.js';
import type { Staged } from './job.js';
import { missingMetadata } from './missing.js';
import type { IngestOptions } from './options.js';
import type { CollectionReport, IngestReport } from './report.js';
import { whereaboutsOf } from './whereabouts.js';

/** What a release is made from. */
export interface Origin {
  files: SourceFile[];
  /** Of the files and of all the options that bear on the result. */
  digest: string;
  about: About;
  mapping: ReleaseEntry['mapping'];
}

function nothingPublished({ label }: SourceFile, { rejections, filtered }: IngestReport): InputError {
  const reasons = rejections.map(({ message, first }) => `${message} (first at ${first})`);
  return new InputError(
    `No row of ${label} can be published: ${[...reasons, ...(filtered > 0 ? [`the mapping's filter leaves out ${filtered}`] : [])].join('; ')}.`,
  );
}

export async function writeReleases(
  staged: Staged,
  origin: Origin,
  workspace: Workspace,
  options: Pick<IngestOptions, 'signal' | 'onProgress'>,
): Promise<NewRelease[]> {
  const { report, staging } = staged;
  const groups = [...staged.groups.values()];
  const barren = origin.files.find((file) => !groups.some(({ sources }) => sources.has(file)));
  if (barren) throw nothingPublished(barren, report);
  const slugs = distinctSlugs(groups.map(({ name }) => name));
  const created = new Date().toISOString();
  const id = newReleaseId(created);
  options.onProgress?.({ stage: 'writing', label: 'indexing', done: report.read, total: report.read });
  settleIds(staged);
  const releases: NewRelease[] = [];
  for (const group of groups) {
    const slug = slugs[group.index]!;
    const [described, moved] = describeGroup(group, groups.length > 1, origin.about);
    const info = { id, created, ...described };
    const file = workspace.file(`${slug}.gpkg`);
    staging.writeRelease(group.index, file, info, moved);
    const columns = workspace.file(`${slug}.duckdb`);
    await writeColumns({ source: file, rows: info.fields, target: columns }, options.signal);
    const input = { digest: origin.digest, collections: groups.length };
    const { fields, sources } = info;
    releases.push({
      slug,
      file,
      columns,
      entry: { id, created, fields, input, sources, mapping: origin.mapping, software: `Fieldgraph ${VERSION}` },
    });
    report.collections.push({ ...collectionReport(slug, info), whereabouts: whereaboutsOf(file) });
    // Lets a signal arrive.
    await setImmediate();
    options.signal?.throwIfAborted();
  }
  return releases;
}

/** Makes the releases and graphs current, and completes the report. */
export function publish(
  data: string,
  config: Config,
  releases: NewRelease[],
  graphs: NewGraph[],
  workspace: Workspace,
  report: IngestReport,
): void {
  report.missing = missingMetadata(report.collections, config, data);
  if (report.rejected > 0) {
    report.rejectedFile = rejectedFile(data, releases[0]!.slug, releases[0]!.entry.id);
    mkdirSync(dirname(report.rejectedFile), { recursive: true });
  }
  const current = releases.length + graphs.length > 0 ? addReleases(data, releases, graphs) : [];
  if (report.rejectedFile) move(workspace.file('rejected'), report.rejectedFile);
  const { linksets } = readCatalogue(data);
  for (const [i, { id, changes }] of current.entries()) {
    const [added, kept] = [report.collections[i]!, id !== releases[i]!.entry.id];
    const linked = linksets.filter(({ from, to }) => !kept && [from.slug, to.slug].includes(added.slug));
    Object.assign(added, {
      release: id,
      kept,
      changes: kept ? { added: 0, changed: 0, retired: 0 } : changes,
      outdatedLinks: linked.map(({ from, to }) => [from.slug, to.slug]),
    });
  }
}

export function collectionReport(slug: string, { id, fields, about, columns }: StagedInfo): CollectionReport {
  return { slug, release: id, fields, about, columns };
}
