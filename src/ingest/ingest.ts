import { createHash, hash } from 'node:crypto';
import { createReadStream, mkdirSync, renameSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError, quote, UsageError } from '../errors.js';
import { distinctSlugs, isSlug, slugify } from '../fields/ids.js';
import { printable } from '../fields/value.js';
import { VERSION } from '../package.js';
import { openSource, readStart } from '../read/open.js';
import { rdfSyntax } from '../read/rdf.js';
import { type Catalogue, currentRelease, readCatalogue, releaseFile } from '../store/catalogue.js';
import { addReleases, type NewRelease, newReleaseId } from '../store/changes.js';
import { Release, type ReleaseInfo } from '../store/release.js';
import { Staging } from '../store/staging.js';
import { openWorkspace, type Workspace } from '../store/workspace.js';
import { stageGraphs } from './graphs.js';
import { describeGroup, type SourceFile } from './groups.js';
import type { IngestOptions } from './options.js';
import { type CollectionReport, emptyReport, type IngestReport } from './report.js';
import { ShapeWorkers } from './shapes.js';
import { type Job, stageSource } from './stage.js';

/**
 * Publishes the files' fields as a new release of each collection that they hold. Files that name the same
 * collection go into one release, and an RDF file becomes a graph of its own. If it fails, the data folder is as it was.
 */
export async function ingest(paths: string[], options: IngestOptions): Promise<IngestReport> {
  const { collection, crs, encoding, strict = false } = options;
  if (paths.length === 0) throw new UsageError('Name at least one file to ingest.');
  if (collection !== undefined && !isSlug(collection)) {
    throw new UsageError(
      `${quote(collection)} cannot name a collection. Use a-z, 0-9, "_" and "-", as in ${slugify(collection)}.`,
    );
  }
  const catalogue = readCatalogue(options.data);
  const workers = new ShapeWorkers();
  let workspace: Workspace | undefined;
  let staging: Staging | undefined;
  try {
    const all: SourceFile[] = [];
    for (const path of new Map(paths.map((path) => [resolve(path), path])).values()) all.push(await identify(path));
    const files = all.filter(({ rdfSyntax }) => rdfSyntax === undefined);
    const digest = hash(
      'sha256',
      JSON.stringify([VERSION, files.map((f) => [f.name, f.sha256]), collection, crs, encoding, strict]),
    );
    const report = findUnchanged(catalogue, digest, options.data) ?? emptyReport();
    if (report.unchanged && files.length === all.length) return report;

    workspace = openWorkspace(options.data);
    const graphs = await stageGraphs(all, catalogue, workspace, options, report);
    let releases: NewRelease[] = [];
    if (files.length > 0 && !report.unchanged) {
      staging = new Staging(workspace.file('staging.db'));
      const job: Job = {
        options,
        workers,
        staging,
        groups: new Map(),
        rejectedFile: workspace.file('rejected'),
        report,
      };
      for (const file of files) {
        const source = await openSource(file.path, options);
        const before = report.published;
        await stageSource(source, file, job).finally(() => source.close());
        if (report.published === before) throw nothingPublished(file, source.rowCount, report);
      }
      await workers.close();
      releases = await writeReleases(job, workspace, digest);
      for (const added of report.collections) {
        added.replaces = catalogue.collections.find(({ slug }) => slug === added.slug)?.releases.at(-1)?.fields;
      }
    }
    if (releases.length + graphs.length > 0) addReleases(options.data, releases, graphs);
    if (report.rejected > 0) {
      mkdirSync(join(options.data, 'rejected'), { recursive: true });
      report.rejectedFile = join(options.data, 'rejected', `${releases[0]!.slug}-${releases[0]!.entry.id}.jsonl`);
      renameSync(workspace.file('rejected'), report.rejectedFile);
    }
    return report;
  } finally {
    await workers.close();
    staging?.close();
    workspace?.close();
  }
}

async function identify(path: string): Promise<SourceFile> {
  const start = await readStart(path);
  const sha256 = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) sha256.update(chunk);
  return { path, name: printable(basename(path)), sha256: sha256.digest('hex'), rdfSyntax: rdfSyntax(start) };
}

function findUnchanged(catalogue: Catalogue, digest: string, folder: string): IngestReport | undefined {
  const same = catalogue.collections.filter((entry) => currentRelease(entry).input.digest === digest);
  if (!same[0] || same.length !== currentRelease(same[0]).input.collections) return undefined;
  const collections = same.map((entry) => {
    const release = new Release(releaseFile(folder, entry.slug, currentRelease(entry).id));
    release.close();
    return collectionReport(entry.slug, release.info);
  });
  return { ...emptyReport(), unchanged: true, collections };
}

function nothingPublished({ path }: SourceFile, rows: number, { rejections }: IngestReport): InputError {
  if (rows === 0) return new InputError(`${path} holds no features.`);
  const reasons = rejections.map(({ message, first }) => `${message} (first at ${first})`).join('; ');
  return new InputError(`No row of ${path} can be published: ${reasons}.`);
}

async function writeReleases(job: Job, workspace: Workspace, digest: string): Promise<NewRelease[]> {
  const { options, report, staging } = job;
  const groups = [...job.groups.values()];
  const slugs = distinctSlugs(groups.map(({ name }) => name));
  const created = new Date().toISOString();
  const id = newReleaseId(created);
  options.onProgress?.({ stage: 'writing', label: 'indexing', done: report.read, total: report.read });
  const suffixed = staging.settleIds();
  const releases: NewRelease[] = [];
  for (const group of groups) {
    const slug = slugs[group.index]!;
    const [described, moved] = describeGroup(group, groups.length > 1);
    const info = { id, created, ...described };
    const file = workspace.file(`${slug}.gpkg`);
    staging.writeRelease(group.index, file, info, moved);
    releases.push({
      slug,
      file,
      entry: { id, created, fields: info.fields, input: { digest, collections: groups.length } },
    });
    report.collections.push(collectionReport(slug, info));
    const rows = suffixed.get(group.index);
    if (rows)
      report.notes.push({ message: 'the id repeats, so the URI has a suffix from the shape', rows, first: slug });
    // Lets a signal arrive.
    await setImmediate();
    options.signal?.throwIfAborted();
  }
  return releases;
}

function collectionReport(slug: string, { id, fields, about, columns }: ReleaseInfo): CollectionReport {
  return { slug, release: id, fields, about, columns };
}
