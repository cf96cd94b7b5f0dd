// Settles the options of an ingest, and takes its files to the staging.

import { InputError, quote, UsageError } from '../errors.js';
import { isSlug, slugify } from '../fields/ids.js';
import { readSeason } from '../fields/seasons.js';
import { mappingFrom, readMappingFile } from '../mapping/load.js';
import type { Mapping, MappingFile } from '../mapping/mapping.js';
import { wishesOf } from '../mapping/wishes.js';
import { chooseLayers, findLayers } from '../read/open.js';
import type { Layer, ReadContext, Source } from '../read/source.js';
import { requireIdentity } from '../store/format.js';
import { Staging } from '../store/staging.js';
import type { Workspace } from '../store/workspace.js';
import type { SourceFile } from './inputs.js';
import type { Job, Settings } from './job.js';
import type { IngestOptions } from './options.js';
import { type IngestReport, record } from './report.js';
import { ShapeWorkers } from './shapes.js';
import { stageSource } from './stage.js';

/** `remembered` takes the place of a mapping that the options name. */
export async function settle(options: IngestOptions, files: SourceFile[], remembered?: MappingFile): Promise<Settings> {
  const { collection, variant, identity, season } = options;
  requireIdentity(identity);
  if (collection !== undefined && !isSlug(collection)) {
    throw new UsageError(
      `${quote(collection)} cannot name a collection. Use a-z, 0-9, "_" and "-", as in ${slugify(collection)}.`,
    );
  }
  const file = typeof options.mapping === 'string' ? await readMappingFile(options.mapping) : remembered;
  const mapping =
    file &&
    (await mappingFrom(
      file,
      variant,
      files.map(({ name }) => name),
      season,
    ));
  return {
    ...options,
    mapping,
    identity: options.identity ?? mapping?.identity,
    season: seasonOf(options, mapping),
    layer: options.layer ?? mapping?.layer,
    crs: options.crs ?? mapping?.crs?.toString(),
    encoding: options.encoding ?? mapping?.encoding,
    swapAxes: options.swapAxes ?? mapping?.swap_axes,
  };
}

function seasonOf({ season }: IngestOptions, mapping: Mapping | undefined): number | undefined {
  if (season !== undefined) return readSeason(season);
  if (mapping?.season === undefined || mapping.season === 'determination:datetime') return undefined;
  if (mapping.season !== '{variant}') return readSeason(mapping.season);
  if (mapping.variant !== undefined) return readSeason(mapping.variant);
  throw new UsageError(`${mapping.name} takes its season from the variant. Give --variant or --season.`);
}

export function readContext(settings: Settings, workspace: Workspace): ReadContext {
  const { crs, swapAxes, encoding, nulls, maxUnpackedBytes, partial, mapping } = settings;
  let count = 0;
  return {
    crs,
    swapAxes,
    encoding,
    nulls,
    maxUnpackedBytes,
    partial,
    wishes: mapping && wishesOf(mapping),
    scratch: (name) => workspace.file(`${name}-${++count}`),
  };
}

/** Opens a layer for `use`. Its errors name the file as the user knows it, and not where it was unpacked. */
export async function withSource<T>(layer: Layer, use: (source: Source) => Promise<T>): Promise<T> {
  let source: Source | undefined;
  try {
    source = await layer.open();
    return await use(source);
  } catch (error) {
    if (error instanceof InputError)
      error.message = error.message.replace(/^\S*[/\\](unpacked-\d+|downloads)[/\\].*?(?=[,:]? )/, layer.file);
    throw error;
  } finally {
    source?.close();
  }
}

/** Reads, maps, checks and stages the fields of all files, and then runs `use` on the result. */
export async function withStaged<T>(
  files: SourceFile[],
  options: Settings,
  workspace: Workspace,
  report: IngestReport,
  use: (job: Job) => Promise<T>,
): Promise<T> {
  const staging = new Staging(workspace.file('staging.db'));
  const workers = new ShapeWorkers();
  const job: Job = {
    options,
    files,
    workers,
    staging,
    groups: new Map(),
    rejectedFile: workspace.file('rejected'),
    report,
  };
  const context = readContext(options, workspace);
  try {
    for (const file of files) {
      const layers = chooseLayers(await findLayers(file, context), file.label, options.layer);
      if (layers.length > 1)
        record(
          report.notes,
          `${layers.length} files have the same structure, and are read as one. --layer picks one`,
          () => file.label,
          0,
        );
      for (const layer of layers) await withSource(layer, (source) => stageSource(source, layer.file, file, job));
    }
    await workers.close();
    return await use(job);
  } finally {
    await workers.close();
    staging.close();
  }
}
