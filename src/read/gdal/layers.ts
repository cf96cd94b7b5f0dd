import { createReadStream, createWriteStream, mkdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError, messageOf, quote } from '../../errors.js';
import { Thread } from '../../threads.js';
import { companionsOf, readStart } from '../files.js';
import { quoted } from '../geopackage/connection.js';
import { openGeoPackage } from '../geopackage/geopackage.js';
import type { Layer, Place, ReadContext, Source } from '../source.js';
import { openCsv, sheetHasGeometry } from '../table/csv.js';
import { dbfEncodingHint } from '../text/encodings.js';
import { polygonHolder, refuseHiddenPolygons, refuseMixedCrs } from './gml.js';
import type { Dataset, GdalHandlers } from './worker.js';

interface LayerInfo {
  name: string;
  featureCount?: number;
  fidColumnName?: string;
  geometryFields?: { name: string; type: string }[];
  fields?: { name: string }[];
}

/** Latin-1 keeps every byte of a DBF, so that its real encoding can be found afterwards. */
const OPEN_OPTIONS: Record<string, string[]> = {
  'ESRI Shapefile': ['ENCODING=ISO-8859-1', 'ADJUST_TYPE=YES'],
  GML: ['DOWNLOAD_SCHEMA=NO', 'WRITE_GFS=NO', 'GML_ATTRIBUTES_TO_OGR_FIELDS=YES', 'EMPTY_AS_NULL=YES'],
};

const SETTINGS = {
  // GDAL would read "007" as 7.
  GML_FIELDTYPES: 'ALWAYS_STRING',
  GML_SKIP_RESOLVE_ELEMS: 'ALL',
  OGR_XLSX_HEADERS: 'DISABLE',
  OGR_SQLITE_JOURNAL: 'OFF',
  OGR_SQLITE_SYNCHRONOUS: 'OFF',
};

const LAYER = 'layer';
const TO_GEOPACKAGE = [
  ...[
    '-f',
    'GPKG',
    '-nln',
    LAYER,
    '-nlt',
    'CONVERT_TO_LINEAR',
    '-dim',
    'XY',
    '-unsetFieldWidth',
    '-forceNullable',
    '-gt',
    'unlimited',
  ],
  ...['SPATIAL_INDEX=NO', 'GEOMETRY_NAME=__geometry'].flatMap((option) => ['-lco', option]),
];

const FORMAT_NAMES: Record<string, string> = {
  'ESRI Shapefile': 'Shapefile',
  OpenFileGDB: 'FileGDB',
  GPKG: 'GeoPackage',
};

/** Reads a format with one of GDAL's drivers. gdal3.js cannot hand over features, so it writes a GeoPackage for us to read. */
export function gdalLayers(
  driver: string,
  extension: string,
): (place: Place, context: ReadContext) => Promise<Layer[]> {
  return async (place, context) => {
    const companions = [...companionsOf(place.path)].map(([dotted, path]): [string, string] => [dotted.slice(1), path]);
    const main = extension === 'fgb' ? await asVersion3(place.path, context) : place.path;
    const files: Dataset['files'] = [[extension, main], ...companions.filter(([other]) => other !== extension)];
    const dataset = { driver, files, openOptions: OPEN_OPTIONS[driver] ?? [], settings: SETTINGS };
    const missing =
      extension === 'shp' ? ['shx', 'dbf'].filter((needed) => !files.some(([has]) => has === needed)) : [];
    if (missing.length > 0)
      throw new InputError(
        `${place.label} lacks its .${missing.join(' and .')}. Put all files of the Shapefile into one folder.`,
      );

    const infos = await inGdal(dataset, place, async (_, found) => found);
    const open = (info: LayerInfo): Promise<Source> => translated(dataset, info, place, context);
    if (driver === 'XLSX') return sheetLayers(dataset, infos, place, context);
    const holder = driver === 'GML' ? await polygonHolder(place.path) : undefined;
    for (const { geometryFields } of infos) geometryFields?.sort((a, b) => rank(a, holder) - rank(b, holder));
    const layers = infos
      .filter(({ geometryFields = [] }) => geometryFields.length > 0)
      .map(
        (info): Layer => ({
          name: extension === 'shp' || info.name === 'source' ? parse(place.label).name : info.name,
          file: place.label,
          geometry: geometryKind(info.geometryFields![0]!.type),
          rows: (info.featureCount ?? -1) < 0 ? undefined : info.featureCount,
          structure: (info.fields ?? [])
            .map(({ name }) => name)
            .sort()
            .join(),
          open: () => open(info),
        }),
      );
    if (holder) refuseHiddenPolygons(place, holder, layers);
    return layers;
  };
}

/** GeoServer wrote FlatGeobuf with the layout of version 3 and the number 2, which GDAL refuses unread. */
async function asVersion3(path: string, context: ReadContext): Promise<string> {
  if ((await readStart(path))[3] !== 2) return path;
  const copy = context.scratch('flatgeobuf');
  await pipeline(createReadStream(path), createWriteStream(copy));
  await pipeline([Uint8Array.of(3)], createWriteStream(copy, { flags: 'r+', start: 3 }));
  return copy;
}

export function geometryKind(type: string): Layer['geometry'] {
  return /polygon|surface/i.test(type) ? 'polygon' : /point|line|curve|circular/i.test(type) ? 'other' : 'any';
}

/** The lower, the likelier a geometry column is to hold the fields' outlines. */
function rank({ name, type }: { name: string; type: string }, holder: string | undefined): number {
  return 2 * ['polygon', 'any', 'other'].indexOf(geometryKind(type)) + Number(name !== holder);
}

async function inGdal<T>(
  dataset: Dataset,
  { label }: Place,
  work: (thread: Thread<GdalHandlers>, layers: LayerInfo[]) => Promise<T>,
): Promise<T> {
  const thread = new Thread<GdalHandlers>('read/gdal/worker.js');
  try {
    return await work(thread, JSON.parse(await thread.call('open', dataset)).layers ?? []);
  } catch (cause) {
    const format = FORMAT_NAMES[dataset.driver] ?? dataset.driver;
    throw new InputError(
      `${label} cannot be read as ${format}; it may be damaged or an incomplete download (${messageOf(cause)}).`,
      { cause },
    );
  } finally {
    await thread.stop();
  }
}

async function write(
  dataset: Dataset,
  layer: string,
  name: string,
  args: string[],
  place: Place,
  context: ReadContext,
): Promise<string> {
  const folder = context.scratch('gdal');
  mkdirSync(folder);
  await inGdal(dataset, place, (thread) => thread.call('translate', { layer, folder, name, args }));
  return join(folder, name);
}

async function translated(dataset: Dataset, info: LayerInfo, place: Place, context: ReadContext): Promise<Source> {
  // GDAL does not count a GeoPackage's key among its columns, though it may be the id.
  const key = dataset.driver === 'GPKG' && info.fidColumnName;
  const args = [...TO_GEOPACKAGE, key ? '-preserve_fid' : '-unsetFid', '-lco', `FID=${key || '__fid'}`];
  const [kept, ...dropped] = info.geometryFields!;
  // With -select, this GDAL fails on such a layer.
  const selected = [...(info.fields ?? []), kept!].map(({ name }) => quoted(name));
  if (dropped.length > 0) args.push('-sql', `SELECT ${selected.join()} FROM ${quoted(info.name)}`);
  const path = await write(dataset, info.name, 'layer.gpkg', args, place, context);
  const [dbf, cpg] = ['dbf', 'cpg'].map((wanted) => dataset.files.find(([extension]) => extension === wanted)?.[1]);
  const bytes =
    dbf === undefined ? undefined : dbfEncodingHint(await readStart(dbf), cpg && readFileSync(cpg, 'latin1'));
  const source = openGeoPackage({ path, label: place.label }, LAYER, context, {
    bytes,
    untyped: dataset.driver === 'GML',
  });
  if (dataset.driver === 'GML' && !source.crs) {
    await refuseMixedCrs(place).catch((error) => {
      source.close();
      throw error;
    });
  }
  for (const { name } of dropped)
    source.notes.push(`the geometry is that of ${quote(kept!.name)}, and ${quote(name)} is left out`);
  const lost = (info.featureCount ?? 0) - source.rowCount;
  if (lost > 0)
    source.notes.push(
      `${lost} of the ${info.featureCount} records that the file counts are marked as deleted, or cannot be read`,
    );
  return { ...source, format: FORMAT_NAMES[dataset.driver] ?? dataset.driver };
}

/** A sheet is read as the CSV that it would be saved as. */
async function sheetLayers(
  dataset: Dataset,
  sheets: LayerInfo[],
  place: Place,
  context: ReadContext,
): Promise<Layer[]> {
  const layers: Layer[] = [];
  for (const { name } of sheets.filter(({ featureCount }) => featureCount !== 0)) {
    const args = ['-f', 'CSV', '-lco', 'STRING_QUOTING=IF_NEEDED'];
    const sheet = { path: await write(dataset, name, 'sheet.csv', args, place, context), label: place.label };
    const open = async (): Promise<Source> => ({
      ...(await openCsv(sheet, { ...context, encoding: undefined })),
      format: 'XLSX',
    });
    if (await sheetHasGeometry(sheet.path))
      layers.push({ name, file: place.label, geometry: 'any', structure: 'XLSX', open });
  }
  return layers;
}
