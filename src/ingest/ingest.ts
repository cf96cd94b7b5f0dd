import { hash } from 'node:crypto';
import { mkdirSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError, UsageError } from '../errors.js';
import { distinctSlugs } from '../fields/ids.js';
import { VERSION } from '../package.js';
import { currentRelease, readCatalogue, rejectedFile, releaseFile } from '../store/catalogue.js';
import { addReleases, type NewRelease, newReleaseId } from '../store/changes.js';
import { readConfig } from '../store/config.js';
import type { Catalogue } from '../store/format.js';
import { Release, type StagedInfo } from '../store/release.js';
import { openWorkspace, type Workspace } from '../store/workspace.js';
import { stageGraphs } from './graphs.js';
import { describeGroup, settleIds } from './groups.js';
import { identify, type SourceFile } from './inputs.js';
import { type Job, type Settings, settle, withStaged } from './job.js';
import { missingMetadata } from './missing.js';
import { aboutFrom, type IngestOptions } from './options.js';
import { type CollectionReport, emptyReport, type IngestReport } from './report.js';

/**
 * Publishes the sources' fields as a new release of each collection that they hold. Sources that name the same
 * collection go into one release, and an RDF file becomes a graph of its own. If it fails, the data folder is as it was.
 */
export async function ingest(sources: string[], options: IngestOptions): Promise<IngestReport> {
  if (sources.length === 0) throw new UsageError('Name at least one file to ingest.');
  const catalogue = readCatalogue(options.data);
  const config = readConfig(options.data);
  const report = emptyReport();
  const all = await identify(sources, options, report.notes);
  const files = all.filter(({ rdfSyntax }) => rdfSyntax === undefined);
  const settings = await settle(options, files);
  const digest = digestOf(files, settings);
  report.collections = unchangedCollections(catalogue, digest, options.data);
  report.unchanged = report.collections.length > 0;
  if (report.unchanged && files.length === all.length) return report;

  const workspace = openWorkspace(options.data);
  try {
    const graphs = await stageGraphs(all, catalogue, workspace, options, report);
    const fresh = files.length > 0 && !report.unchanged;
    const releases = fresh
      ? await withStaged(files, settings, workspace, report, (job) => writeReleases(job, files, workspace, digest))
      : [];
    report.missing = missingMetadata(report.collections, config, options.data);
    const current = releases.length + graphs.length > 0 ? addReleases(options.data, releases, graphs) : [];
    for (const [i, { id, changes }] of current.entries()) {
      const [added, kept] = [report.collections[i]!, id !== releases[i]!.entry.id];
      const linked = catalogue.linksets.filter(({ from, to }) => !kept && [from.slug, to.slug].includes(added.slug));
      Object.assign(added, {
        release: id,
        kept,
        changes: kept ? { added: 0, changed: 0, retired: 0 } : changes,
        outdatedLinks: linked.map(({ from, to }) => [from.slug, to.slug]),
      });
    }
    if (report.rejected > 0) {
      report.rejectedFile = rejectedFile(options.data, releases[0]!.slug, releases[0]!.entry.id);
      mkdirSync(dirname(report.rejectedFile), { recursive: true });
      renameSync(workspace.file('rejected'), report.rejectedFile);
    }
    return report;
  } finally {
    workspace.close();
  }
}

function digestOf(files: SourceFile[], settings: Settings): string {
  const { collection, crs, encoding, layer, swapAxes, strict = false, mapping } = settings;
  const inputs = files.map(({ name, sha256 }) => [name, sha256]);
  return hash(
    'sha256',
    JSON.stringify([
      VERSION,
      inputs,
      collection,
      crs,
      encoding,
      layer,
      swapAxes,
      strict,
      mapping?.fingerprint,
      aboutFrom(settings),
    ]),
  );
}

/** The collections whose current releases this input made, if it still has all of them. */
function unchangedCollections(catalogue: Catalogue, digest: string, folder: string): CollectionReport[] {
  const same = catalogue.collections.filter((entry) => currentRelease(entry).input.digest === digest);
  if (!same[0] || same.length !== currentRelease(same[0]).input.collections) return [];
  return same.map((entry) => {
    const release = new Release(releaseFile(folder, entry.slug, currentRelease(entry).id));
    release.close();
    return collectionReport(entry.slug, release.info);
  });
}

function nothingPublished({ label }: SourceFile, { rejections, filtered }: IngestReport): InputError {
  const reasons = rejections.map(({ message, first }) => `${message} (first at ${first})`);
  return new InputError(
    `No row of ${label} can be published: ${[...reasons, ...(filtered > 0 ? [`the mapping's filter leaves out ${filtered}`] : [])].join('; ')}.`,
  );
}

async function writeReleases(
  job: Job,
  files: SourceFile[],
  workspace: Workspace,
  digest: string,
): Promise<NewRelease[]> {
  const { options, report, staging } = job;
  const groups = [...job.groups.values()];
  const barren = files.find((file) => !groups.some(({ sources }) => sources.has(file)));
  if (barren) throw nothingPublished(barren, report);
  const slugs = distinctSlugs(groups.map(({ name }) => name));
  const created = new Date().toISOString();
  const id = newReleaseId(created);
  options.onProgress?.({ stage: 'writing', label: 'indexing', done: report.read, total: report.read });
  settleIds(job);
  const mapping = options.mapping && { name: options.mapping.name, sha256: options.mapping.sha256 };
  const releases: NewRelease[] = [];
  for (const group of groups) {
    const slug = slugs[group.index]!;
    const [described, moved] = describeGroup(group, groups.length > 1, aboutFrom(options));
    const info = { id, created, ...described };
    const file = workspace.file(`${slug}.gpkg`);
    staging.writeRelease(group.index, file, info, moved);
    releases.push({
      slug,
      file,
      entry: {
        id,
        created,
        fields: info.fields,
        input: { digest, collections: groups.length },
        sources: info.sources,
        mapping,
        software: `Fieldgraph ${VERSION}`,
      },
    });
    report.collections.push(collectionReport(slug, info));
    // Lets a signal arrive.
    await setImmediate();
    options.signal?.throwIfAborted();
  }
  return releases;
}

function collectionReport(slug: string, { id, fields, about, columns }: StagedInfo): CollectionReport {
  return { slug, release: id, fields, about, columns };
}
