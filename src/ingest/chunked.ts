import { appendFileSync, createReadStream } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { Chunk } from '../chunks.js';
import { InputError, UsageError } from '../errors.js';
import { readSeason } from '../fields/seasons.js';
import { count } from '../fields/summary.js';
import { type Properties, parseJson } from '../fields/value.js';
import { discard } from '../held-files.js';
import { readCatalogue } from '../store/catalogue.js';
import { readConfig } from '../store/config.js';
import { Staging } from '../store/staging.js';
import { openWorkspace } from '../store/workspace.js';
import { destinations } from './destinations.js';
import { discardDownloads } from './erased.js';
import { askedDigest, withOrigin, withRememberedLayer } from './find-origin.js';
import { joinGroup, type Staged } from './groups.js';
import { identify, type SourceFile } from './inputs.js';
import type { Settings } from './job.js';
import { missingMetadata } from './missing.js';
import type { IngestOptions } from './options.js';
import type { MappingChoice, Origin } from './origin.js';
import { findParts, type Part, PartWriter } from './parts.js';
import { publish } from './releases.js';
import { addReport, emptyReport, type Finding, type IngestReport } from './report.js';
import { withStaged } from './run-job.js';

async function filesOf(sources: string[], options: IngestOptions, notes: Finding[]): Promise<SourceFile[]> {
  const files = await identify(sources, withRememberedLayer(options), notes);
  const graph = files.find(({ rdfSyntax }) => rdfSyntax);
  if (graph) throw new UsageError(`${graph.label} is RDF, which cannot be ingested in chunks.`);
  return files;
}

/** Does the work of an ingest for one chunk of each source's rows, and leaves it as a part for `joinChunks`. */
export async function ingestChunk(
  sources: string[],
  chunk: Chunk,
  options: IngestOptions,
): Promise<IngestReport & { part: string }> {
  if (sources.length === 0) throw new UsageError('Name at least one file to ingest.');
  readCatalogue(options.data);
  const notes: Finding[] = [];
  return withOrigin(await filesOf(sources, options, notes), options, (origin, settings) =>
    writePart(origin, settings, chunk, { ...emptyReport(), notes: structuredClone(notes) }),
  );
}

async function writePart(
  origin: Origin,
  settings: Settings,
  chunk: Chunk,
  report: IngestReport,
): Promise<IngestReport & { part: string }> {
  const { data } = settings;
  const workspace = openWorkspace(data);
  let opened: PartWriter | undefined;
  try {
    const writer = new PartWriter(workspace.file('part.db'));
    opened = writer;
    const part = await withStaged(
      origin.files,
      { ...settings, part: { chunk, writer } },
      workspace,
      report,
      async ({ groups, rejectedFile }) => {
        destinations(data, readCatalogue(data), [...groups.values()], origin);
        if (report.rejected > 0) for await (const lines of createReadStream(rejectedFile)) writer.addRejected(lines);
        return writer.finish(data, chunk, { origin, report, groups: [...groups.keys()] });
      },
    );
    return { ...report, part };
  } finally {
    opened?.close();
    workspace.close();
  }
}

/** Publishes the parts in the data folder as one ingest would have, and deletes them. `sources` may pick among several ingests' parts. */
export async function joinChunks(sources: string[], options: IngestOptions): Promise<IngestReport> {
  const { data } = options;
  readCatalogue(data);
  const config = readConfig(data);
  const parts = findParts(
    data,
    sources.length > 0 ? await askedDigest(await filesOf(sources, options, []), options) : undefined,
  );
  const workspace = openWorkspace(data);
  let staging: Staging | undefined;
  try {
    staging = new Staging(workspace.file('staging.db'));
    const staged: Staged = { staging, groups: new Map(), report: emptyReport() };
    for (const part of parts) {
      addReport(staged.report, part.report);
      for (const lines of part.rejected()) appendFileSync(workspace.file('rejected'), lines);
    }
    await replay(parts, staged, options);
    const { origin } = parts[0]!;
    const { identity = origin.identity, strict = origin.strict } = options;
    const season = options.season === undefined ? origin.season : readSeason(options.season);
    // The parts of an earlier version say nothing of it.
    const { choice: made = { how: origin.mapping ? 'given' : 'none' } } = origin;
    const choice: MappingChoice = options.mapping === false && !origin.mapping ? { how: 'dropped' } : made;
    await publish(staged, { ...origin, identity, season, strict, choice }, [], workspace, options);
    staged.report.missing = missingMetadata(staged.report.collections, config, data);
    for (const { path } of parts) discard(path);
    discardDownloads(data, origin.files, staged.report.collections);
    return staged.report;
  } finally {
    staging?.close();
    workspace.close();
  }
}

/** Stages and counts the fields in the order that a single ingest meets them, so that every total is the same. */
async function replay(
  parts: Part[],
  { staging, groups, report }: Staged,
  { signal, onProgress }: IngestOptions,
): Promise<void> {
  const { layers, origin } = parts[0]!;
  let done = 0;
  for (const [layer, { file, metadata, declarations }] of layers.entries()) {
    for (const part of parts) {
      for (const fields of part.batches(layer)) {
        for (const field of fields) {
          const properties = parseJson(field.json) as Properties;
          const group = joinGroup(groups, part.groups[field.group]!, properties);
          group.sources.set(origin.files[file]!, metadata);
          field.group = group.index;
          count(group.tally, field, properties, declarations);
        }
        staging.add(fields);
        done += fields.length;
        onProgress?.({ stage: 'reading', label: 'joining', done, total: report.published });
        await setImmediate();
        signal?.throwIfAborted();
      }
    }
  }
  if (done !== report.published)
    throw new InputError(`The parts should have ${report.published} rows but gave ${done}. Ingest the chunks again.`);
}
