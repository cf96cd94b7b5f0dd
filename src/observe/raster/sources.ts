// Tells rasters from tables, by their content where it can be seen.

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { filesIn, isFolder, readStart } from '../../read/files.js';
import { isTiff } from '../../read/raster/geotiff/directory.js';
import { openGeoTiff } from '../../read/raster/geotiff/geotiff.js';
import { startOfUrl } from '../../read/raster/ranges.js';
import type { Raster, RasterOptions } from '../../read/raster/raster.js';
import { isZarr, openZarr } from '../../read/raster/zarr/zarr.js';
import { isUrl, parseUrl, withoutSecrets } from '../../read/remote/address.js';

export interface RasterSource {
  /** A path or a URL. */
  source: string;
  format: 'geotiff' | 'zarr';
  /** Its path from the folder that the user named, if it was found in one. */
  within?: string | undefined;
}

const TIFF_NAME = /\.(tiff?|gtiff?|geotiff?|btf)$/i;
const TABLE_NAME = /\.(csv|tsv|xlsx|parquet)(\.gz)?$/i;
const PACKED_NAME = /\.(tiff?|zarr)\.(gz|zip|bz2|xz|7z|tar)$/i;
/** The name of a member near the start. */
const ZIPPED = /^PK[^ -~].*?[ -~]{3}\.(tiff?|tfw)/is;

/** By their first bytes, read as Latin-1, or by their names. */
const OTHER_FORMATS: [name: string, start: RegExp | undefined, extension?: RegExp][] = [
  ['a netCDF or HDF file', /^(CDF[^ -~\s]|\x89HDF\r\n)/, /\.(nc4?|hdf|h[45e]5?)$/i],
  ['a JPEG 2000 image', /^(.{4}jP {2}\r\n|\xffO\xffQ)/s, /\.jp2$/i],
  ['a VRT file', /^\s*(<\?xml[^>]*>\s*)?<VRTDataset/],
  ['a GRIB file', /^GRIB.{3}[^ -~\s]/s],
  ['an ERDAS Imagine file', /^EHFA_HEADER_TAG/],
  ['an ASCII grid', /^\s*ncols +\d+\s+nrows/i],
  ['a PNG or JPEG image', /^(\x89PNG|\xff\xd8\xff)/],
  ['a raster of another format', undefined, /\.(bil|bsq|bip|adf|sdat|rst|ecw|sid|hgt)$/i],
];

/** Undefined for a table. */
async function rastersIn(source: string, options: RasterOptions): Promise<RasterSource[] | undefined> {
  const as = (format: RasterSource['format']): RasterSource[] => [{ source, format }];
  const name = isUrl(source) ? parseUrl(source).pathname : source;
  let start: Buffer;
  if (isUrl(source)) {
    if (TIFF_NAME.test(name)) return as('geotiff');
    if (TABLE_NAME.test(name)) return undefined;
    if (/\.zarr(\/|$)/i.test(name)) return as('zarr');
    // A store's own address may be no page at all. If it is no store either, reading it as a table says what is wrong.
    start = await startOfUrl(source, { ...options, retries: 1 }).catch((error) =>
      error instanceof InputError ? Buffer.alloc(0) : Promise.reject(error),
    );
  } else if (isFolder(source)) {
    return (await isZarr(source, options)) ? as('zarr') : tiffsIn(source);
  } else start = await readStart(source);
  if (isTiff(start)) return as('geotiff');
  const text = start.toString('latin1', 0, 1024);
  refuseOtherFormats(withoutSecrets(source), name, text);
  if (PACKED_NAME.test(name) || ZIPPED.test(text))
    throw new InputError(
      `${withoutSecrets(source)} is a packed raster. Unpack it, and name its files or their folder.`,
    );
  if (TIFF_NAME.test(name)) return as('geotiff');
  return (await isZarr(source, options)) ? as('zarr') : undefined;
}

function refuseOtherFormats(label: string, name: string, start: string): void {
  const [other] = OTHER_FORMATS.find(([, first, extension]) => first?.test(start) || extension?.test(name)) ?? [];
  if (!other) return;
  const input = other.includes('netCDF') ? 'NETCDF:FILE:VARIABLE' : 'FILE';
  throw new InputError(
    `${label} is ${other}, and rasters are read as GeoTIFF or Zarr. Convert it with: gdal_translate -of COG ${input} converted.tif`,
  );
}

function tiffsIn(folder: string): RasterSource[] | undefined {
  const all = filesIn(folder);
  const names = all.filter((name) => TIFF_NAME.test(name));
  if (names.length > 0) return names.map((within) => ({ source: join(folder, within), format: 'geotiff', within }));
  for (const name of all) refuseOtherFormats(join(folder, name), name, '');
  return undefined;
}

/** Each once, in the order given, or undefined if the sources are tables. It refuses a mix. */
export async function rasterSources(sources: string[], options: RasterOptions): Promise<RasterSource[] | undefined> {
  const rasters = new Map<string, RasterSource>();
  let table: string | undefined;
  for (const source of sources) {
    const found = await rastersIn(source, options);
    if (!found) table ??= source;
    for (const one of found ?? []) {
      const key = existsSync(one.source) ? resolve(one.source) : one.source;
      if (!rasters.has(key)) rasters.set(key, one);
    }
  }
  const all = [...rasters.values()];
  if (table === undefined || all.length === 0) return table === undefined ? all : undefined;
  throw new InputError(
    `${withoutSecrets(all[0]!.source)} is a raster, and ${withoutSecrets(table)} is not. Observe rasters and tables in separate commands.`,
  );
}

export function openRaster({ source, format }: RasterSource, options: RasterOptions): Promise<Raster> {
  return (format === 'zarr' ? openZarr : openGeoTiff)(source, options);
}
