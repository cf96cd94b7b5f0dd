import { hash } from 'node:crypto';
import { UsageError } from '../errors.js';
import { VERSION } from '../package.js';
import { currentRelease, readCatalogue, releaseFile } from '../store/catalogue.js';
import { readConfig } from '../store/config.js';
import { commit } from '../store/draft.js';
import type { Catalogue } from '../store/format.js';
import { Release } from '../store/release.js';
import { openWorkspace } from '../store/workspace.js';
import { stageGraphs } from './graphs.js';
import { identify, type SourceFile } from './inputs.js';
import { type Settings, settle, withStaged } from './job.js';
import { missingMetadata } from './missing.js';
import { aboutFrom, type IngestOptions } from './options.js';
import { collectionReport, type Origin, publish } from './releases.js';
import { type CollectionReport, emptyReport, type IngestReport } from './report.js';
import { pinNames } from './url-names.js';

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
  const origin = originOf(files, settings);
  report.collections = unchangedCollections(catalogue, origin.digest, options.data);
  report.unchanged = report.collections.length > 0;
  if (report.unchanged && files.length === all.length) {
    pinNames(options.data, files, report.collections);
    return report;
  }

  const workspace = openWorkspace(options.data);
  try {
    const graphs = await stageGraphs(all, catalogue, workspace, options, report);
    const fresh = files.length > 0 && !report.unchanged;
    if (fresh)
      await withStaged(files, settings, workspace, report, (job) => publish(job, origin, graphs, workspace, options));
    else commit(options.data, [], graphs);
    report.missing = missingMetadata(report.collections, config, options.data);
    pinNames(options.data, files, report.collections);
    return report;
  } finally {
    workspace.close();
  }
}

export function originOf(files: SourceFile[], settings: Settings): Origin {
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

/** The collections whose current releases this input made, if it still has all of them. */
function unchangedCollections(catalogue: Catalogue, digest: string, folder: string): CollectionReport[] {
  const same = catalogue.collections.filter((entry) => currentRelease(entry).input.digest === digest);
  if (!same[0] || same.length !== currentRelease(same[0]).input.collections) return [];
  return same.map((entry) => {
    const release = new Release(releaseFile(folder, entry.slug, currentRelease(entry)), currentRelease(entry).about);
    release.close();
    return collectionReport(entry.slug, release.info);
  });
}
