// gdal3.js cannot hand over features, so it writes a GeoPackage for us to read.
import { mkdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { InputError, messageOf, quote } from '../../errors.js';
import { Thread } from '../../threads.js';
import { quoted } from '../geopackage/connection.js';
import { openGeoPackage } from '../geopackage/table.js';
import { geometryKind, type Layer, type Place, type ReadContext, type Source } from '../source.js';
import type { EncodingHint } from '../text/encodings.js';
import type { Dataset, GdalHandlers } from './worker.js';

export interface LayerInfo {
  name: string;
  featureCount?: number;
  fidColumnName?: string;
  /** The one that is read comes first. */
  geometryFields: { name: string; type: string }[];
  fields?: { name: string }[];
}

const SETTINGS = { OGR_SQLITE_JOURNAL: 'OFF', OGR_SQLITE_SYNCHRONOUS: 'OFF' };

const LAYER = 'layer';
const TO_GEOPACKAGE = [
  ...`-f GPKG -nln ${LAYER} -nlt CONVERT_TO_LINEAR -dim XY -unsetFieldWidth -forceNullable -gt unlimited`.split(' '),
  ...['SPATIAL_INDEX=NO', 'GEOMETRY_NAME=__geometry'].flatMap((option) => ['-lco', option]),
];

const FORMAT_NAMES: Record<string, string> = {
  'ESRI Shapefile': 'Shapefile',
  OpenFileGDB: 'FileGDB',
  GPKG: 'GeoPackage',
};

/** The layers that have a geometry. Of several that are polygons, `holder` is read. */
export async function describeDataset(dataset: Dataset, place: Place, holder?: string): Promise<LayerInfo[]> {
  const rank = ({ name, type }: LayerInfo['geometryFields'][number]): number =>
    2 * ['polygon', 'any', 'other'].indexOf(geometryKind(type)) + Number(name !== holder);
  const infos = await inGdal(dataset, place, async (_, found) => found);
  for (const { geometryFields } of infos) geometryFields?.sort((a, b) => rank(a) - rank(b));
  return infos.filter(({ geometryFields }) => geometryFields?.length > 0);
}

export function layerFrom(info: LayerInfo, { label }: Place, open: () => Promise<Source>): Layer {
  return {
    // That is what the worker calls every file.
    name: info.name === 'source' ? parse(label).name : info.name,
    file: label,
    geometry: geometryKind(info.geometryFields[0]!.type),
    rows: (info.featureCount ?? -1) < 0 ? undefined : info.featureCount,
    structure: (info.fields ?? [])
      .map(({ name }) => name)
      .sort()
      .join(),
    open,
  };
}

async function inGdal<T>(
  dataset: Dataset,
  { label }: Place,
  work: (thread: Thread<GdalHandlers>, layers: LayerInfo[]) => Promise<T>,
): Promise<T> {
  const thread = new Thread<GdalHandlers>('read/gdal/worker.js');
  try {
    const settings = { ...SETTINGS, ...dataset.settings };
    return await work(thread, JSON.parse(await thread.call('open', { ...dataset, settings })).layers ?? []);
  } catch (cause) {
    const format = FORMAT_NAMES[dataset.driver] ?? dataset.driver;
    throw new InputError(
      `${label} cannot be read as ${format}; it may be damaged or an incomplete download (${messageOf(cause)}).`,
      { cause },
    );
  } finally {
    // A worker whose call has failed is ended, which closes its files as well.
    await thread.call('close', undefined).catch(() => {});
    await thread.stop();
  }
}

/** `bytes` says that each character of the layer's text stands for a byte in an unknown encoding. */
export async function translated(
  dataset: Dataset,
  info: LayerInfo,
  place: Place,
  context: ReadContext,
  bytes?: EncodingHint,
): Promise<Source> {
  // GDAL does not count a table's key among its columns, though it may be the id. A geodatabase numbers its rows afresh
  // with each export, so its key is read only for a mapping.
  const { fidColumnName = '' } = info;
  const key =
    (dataset.driver === 'GPKG' || (dataset.driver === 'OpenFileGDB' && context.wishes?.(fidColumnName))) &&
    fidColumnName;
  const args = [...TO_GEOPACKAGE, key ? '-preserve_fid' : '-unsetFid', '-lco', `FID=${key || '__fid'}`];
  const [kept, ...dropped] = info.geometryFields;
  // With -select, this GDAL fails on such a layer.
  const selected = [...(info.fields ?? []), kept!].map(({ name }) => quoted(name));
  if (dropped.length > 0) args.push('-sql', `SELECT ${selected.join()} FROM ${quoted(info.name)}`);
  const [folder, name] = [context.scratch('gdal'), 'layer.gpkg'];
  mkdirSync(folder);
  await inGdal(dataset, place, (thread) => thread.call('translate', { layer: info.name, folder, name, args }));
  const source = await openGeoPackage({ path: join(folder, name), label: place.label }, LAYER, context, bytes);
  for (const other of dropped)
    source.notes.push(`the geometry is that of ${quote(kept!.name)}, and ${quote(other.name)} is left out`);
  const lost = (info.featureCount ?? 0) - source.rowCount;
  if (lost > 0)
    source.notes.push(
      `${lost} of the ${info.featureCount} records that the file counts are marked as deleted, or cannot be read`,
    );
  return { ...source, format: FORMAT_NAMES[dataset.driver] ?? dataset.driver };
}
