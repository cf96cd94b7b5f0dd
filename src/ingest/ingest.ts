import { UsageError } from '../errors.js';
import { currentRelease, readCatalogue, releaseFile, seasonsOf } from '../store/catalogue.js';
import { readConfig } from '../store/config.js';
import { commit } from '../store/draft.js';
import type { Catalogue } from '../store/format.js';
import { infoOf } from '../store/release.js';
import { openWorkspace } from '../store/workspace.js';
import { discardDownloads } from './erased.js';
import { withOrigin, withRememberedLayer } from './find-origin.js';
import { stageGraphs } from './graphs.js';
import { identify, type SourceFile } from './inputs.js';
import type { Settings } from './job.js';
import { missingMetadata } from './missing.js';
import type { IngestOptions } from './options.js';
import type { Origin } from './origin.js';
import { collectionReport, publish } from './releases.js';
import { type CollectionReport, emptyReport, type Finding, type IngestReport } from './report.js';
import { withStaged } from './run-job.js';
import { pinNames } from './url-names.js';

/**
 * Publishes the sources' fields as a new release of each collection that they hold. Sources that name the same
 * collection go into one release, and an RDF file becomes a graph of its own. If it fails, the data folder is as it was.
 */
export async function ingest(sources: string[], options: IngestOptions): Promise<IngestReport> {
  if (sources.length === 0) throw new UsageError('Name at least one file to ingest.');
  readCatalogue(options.data);
  const config = readConfig(options.data);
  const notes: Finding[] = [];
  const all = await identify(sources, withRememberedLayer(options), notes);
  const files = all.filter(({ rdfSyntax }) => rdfSyntax === undefined);
  const report = await withOrigin(files, options, (origin, settings) =>
    ingestAs(origin, settings, all, { ...emptyReport(), notes: structuredClone(notes) }),
  );
  if (!report.unchanged || files.length < all.length)
    report.missing = missingMetadata(report.collections, config, options.data);
  pinNames(options.data, files, report.collections);
  discardDownloads(options.data, files, report.collections);
  return report;
}

/** `all` has the RDF files too. */
async function ingestAs(
  origin: Origin,
  settings: Settings,
  all: SourceFile[],
  report: IngestReport,
): Promise<IngestReport> {
  const [{ files }, { data }] = [origin, settings];
  const catalogue = readCatalogue(data);
  report.collections = unchangedCollections(catalogue, origin, data);
  report.unchanged = report.collections.length > 0;
  if (report.unchanged && files.length === all.length) return report;

  const workspace = openWorkspace(data);
  try {
    const graphs = await stageGraphs(all, catalogue, workspace, settings, report);
    const fresh = files.length > 0 && !report.unchanged;
    if (fresh)
      await withStaged(files, settings, workspace, report, (job) => publish(job, origin, graphs, workspace, settings));
    else commit(data, [], graphs);
    return report;
  } finally {
    workspace.close();
  }
}

/** The collections whose current releases or seasons this input made, if it still has all of them. */
function unchangedCollections(catalogue: Catalogue, { digest, choice }: Origin, folder: string): CollectionReport[] {
  const same = catalogue.collections.flatMap((entry) => {
    const made = [currentRelease(entry), ...seasonsOf(entry.releases).values()].find(
      ({ input }) => input.digest === digest,
    );
    return made ? [{ entry, made }] : [];
  });
  if (same.length !== same[0]?.made.input.collections) return [];
  if (same.some(({ entry }) => entry.memory?.mapping?.sha256 !== choice.copy?.sha256)) return [];
  return same.map(({ entry: { slug }, made }) => ({
    ...collectionReport(slug, infoOf(releaseFile(folder, slug, made), made.about)),
    season: made.season,
  }));
}
