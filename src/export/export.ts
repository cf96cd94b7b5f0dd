import { createWriteStream, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { rangeOf, WHOLE } from '../chunks.js';
import { codeOf, InputError, messageOf, UsageError } from '../errors.js';
import { readSeason } from '../fields/seasons.js';
import { discard, move } from '../held-files.js';
import { seasonFileTriples } from '../rdf/describe/season.js';
import { createIris } from '../rdf/iris.js';
import { collectionTriples, createSite } from '../rdf/site/site.js';
import { sum } from '../rdf/site/void.js';
import { type DumpFormat, STREAMED_FORMATS } from '../rdf/write/formats.js';
import { currentRelease } from '../store/catalogue.js';
import { findCollection } from '../store/changes.js';
import { type Collection, DataFolder, inRelease } from '../store/folder.js';
import type { CollectionEntry } from '../store/format.js';
import { formatOf } from './choose-format.js';
import { type CogOptions, type RasterReport, writeCog } from './cog/cog.js';
import { csvChunks, csvMetadata } from './csv.js';
import { cubeOf } from './cube/cube.js';
import { dump } from './dump.js';
import { writeFlatGeobuf } from './flatgeobuf.js';
import { geoJsonChunks } from './geojson.js';
import { writeGeoPackage } from './geopackage.js';
import { writeGeoParquet } from './geoparquet.js';
import { type H3Options, writeH3 } from './h3.js';
import { type LakeOptions, writeLake } from './lake/lake.js';
import { releaseOfSeason } from './season.js';
import { type Table, tableOf } from './table.js';
import { writeZarr } from './zarr.js';

export interface ExportOptions extends H3Options, LakeOptions, CogOptions {
  data: string;
  /** A file, or for `h3`, `lake` and `zarr` a folder. */
  output: string;
  /** By default, the one that the output's extension names. */
  format?: string | undefined;
  /** The year whose fields are written, in place of the current release. Each collection must have it. */
  season?: number | undefined;
  /** What the IRIs of the RDF formats start with. */
  base?: string | undefined;
  namespace?: string | undefined;
  /** What a CSV's metadata calls it. By default, the output's own name. */
  fileName?: string | undefined;
}

export interface ExportReport {
  format: string;
  output: string;
  fields: number;
  season?: number;
  /** Of a `cog`. */
  raster?: RasterReport;
}

const DEFAULT_BASE = 'http://localhost:3000/';

/** Each writes to `path`, which then becomes the output. */
const WRITERS: Record<string, (table: Table, path: string, options: ExportOptions) => void | Promise<void>> = {
  geoparquet: writeGeoParquet,
  geopackage: writeGeoPackage,
  flatgeobuf: writeFlatGeobuf,
  geojson: (table, path) => pipeline(geoJsonChunks(table), createWriteStream(path)),
  async csv(table, path, { output, fileName = basename(output) }) {
    await pipeline(csvChunks(table), createWriteStream(path));
    writeFileSync(`${output}-metadata.json`, csvMetadata(table, fileName));
  },
};

/** Writes the current releases, or one season, of one or several collections as one file. If it fails, the output is as it was. */
export async function exportCollections(slugs: string[], options: ExportOptions): Promise<ExportReport> {
  const folder = new DataFolder(options.data);
  try {
    for (const slug of slugs) findCollection(folder.catalogue, slug, options.data);
    return await exportFrom(folder, [...new Set(slugs)], options);
  } catch (cause) {
    throw /^E[A-Z]+$/.test(codeOf(cause) ?? '')
      ? new InputError(`Cannot write ${options.output}: ${messageOf(cause)}.`, { cause })
      : cause;
  } finally {
    folder.close();
  }
}

export async function exportFrom(folder: DataFolder, slugs: string[], options: ExportOptions): Promise<ExportReport> {
  const { output, chunk = WHOLE } = options;
  const format = formatOf(options);
  const season = options.season === undefined ? undefined : readSeason(options.season);
  const collections = slugs.map((slug): Collection => {
    const collection = folder.collections.get(slug)!;
    return season ? inRelease(collection, releaseOfSeason(collection, season)) : collection;
  });
  if (format === 'zarr' || options.observed !== undefined) requireObservedShapes(folder, collections, season);
  let raster: RasterReport | undefined;
  if (format === 'h3') await writeH3(tableOf(collections, chunk), output, options);
  else if (format === 'lake') await exportLake(folder, collections, options);
  else if (format === 'zarr') await exportCube(collections, options);
  else {
    const draft = `${output}.${process.pid}.new`;
    // Windows refuses to make the root of a drive, although it is there.
    if (!existsSync(dirname(output))) mkdirSync(dirname(output), { recursive: true });
    try {
      discard(draft);
      const write = WRITERS[format];
      if (write) await write(tableOf(collections), draft, options);
      else if (format === 'cog') raster = await writeCog(collections, draft, options);
      else await writeRdf(folder, slugs, format, draft, { ...options, season });
      move(draft, output);
    } finally {
      discard(draft);
    }
  }
  const fields = sum(
    collections.map(({ release }) => rangeOf(chunk, release.info.fields)).map(([start, end]) => end - start),
  );
  return { format, output, fields, ...(season && { season }), ...(raster && { raster }) };
}

/** Observations are of the current release, and in the order of its fields. */
function requireObservedShapes(folder: DataFolder, collections: Collection[], season: number | undefined): void {
  const past = collections.find(({ slug, series }) => series.size < folder.collections.get(slug)!.series.size);
  if (past)
    throw new InputError(
      `The observations of ${past.slug} are of its current fields, and not of those of ${season}. Leave --season out.`,
    );
}

function exportCube([collection, ...others]: Collection[], options: ExportOptions): Promise<void> {
  if (others.length > 0) throw new UsageError('A Zarr export holds one collection. Export each by itself.');
  const iris = createIris(options.base ?? DEFAULT_BASE, options.namespace);
  return writeZarr(cubeOf(collection!, iris), options.output, options);
}

/** The lake holds what a data folder with only these collections would publish, and of a past season with only that. */
async function exportLake(
  { path, catalogue, config }: DataFolder,
  chosen: Collection[],
  options: ExportOptions,
): Promise<void> {
  const ids = new Map(chosen.map(({ slug, release }) => [slug, release.info.id]));
  const collections = catalogue.collections
    .filter(({ slug }) => ids.has(slug))
    .map((entry): CollectionEntry => {
      const release = entry.releases.find(({ id }) => id === ids.get(entry.slug))!;
      if (release === currentRelease(entry)) return entry;
      return { ...entry, releases: [release], records: undefined, timeline: undefined, series: undefined };
    });
  const linksets = catalogue.linksets.filter(({ from, to }) => ids.has(from.slug) && ids.has(to.slug));
  const folder = new DataFolder(path, { ...catalogue, collections, linksets }, config);
  try {
    await writeLake(
      createSite(folder, createIris(options.base ?? DEFAULT_BASE, options.namespace)),
      options.output,
      options,
    );
  } finally {
    folder.close();
  }
}

function writeRdf(
  folder: DataFolder,
  slugs: string[],
  name: string,
  path: string,
  { base = DEFAULT_BASE, namespace, season }: ExportOptions,
): Promise<void> {
  const site = createSite(folder, createIris(base, namespace));
  const format = STREAMED_FORMATS.find(({ extension }) => name.startsWith(extension)) as DumpFormat;
  function* chunks(): Generator<string> {
    for (const collection of slugs.map((slug) => site.collections.get(slug)!)) {
      const triples = season
        ? seasonFileTriples(site.iris, collection, releaseOfSeason(collection, season))
        : collectionTriples(collection);
      yield* dump(triples, collection.prefixes, format);
    }
  }
  return name.endsWith('.gz')
    ? pipeline(chunks(), createGzip(), createWriteStream(path))
    : pipeline(chunks(), createWriteStream(path));
}
