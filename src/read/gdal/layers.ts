// The formats that GDAL reads as they are.
import { createReadStream, createWriteStream, readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../errors.js';
import { companionsOf, readStart } from '../files.js';
import type { Format } from '../format.js';
import type { Layer, Place, ReadContext } from '../source.js';
import { dbfEncodingHint, type EncodingHint } from '../text/encodings.js';
import { describeDataset, layerFrom, translated } from './translate.js';
import type { Dataset } from './worker.js';

async function layersOf(dataset: Dataset, place: Place, context: ReadContext, bytes?: EncodingHint): Promise<Layer[]> {
  const infos = await describeDataset(dataset, place);
  return infos.map((info) => layerFrom(info, place, () => translated(dataset, info, place, context, bytes)));
}

/** For a driver that reads one file or folder. */
export function gdalLayers(driver: string, extension: string): Format['layers'] {
  return (place, context) =>
    layersOf({ driver, files: [[extension, place.path]], openOptions: [], settings: {} }, place, context);
}

export async function shapefileLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  const companions = new Map([...companionsOf(place.path)].map(([dotted, path]) => [dotted.slice(1), path]));
  companions.delete('shp');
  const missing = ['shx', 'dbf'].filter((needed) => !companions.has(needed));
  if (missing.length > 0)
    throw new InputError(
      `${place.label} lacks its .${missing.join(' and .')}. Put all files of the Shapefile into one folder.`,
    );
  const cpg = companions.get('cpg');
  const bytes = dbfEncodingHint(await readStart(companions.get('dbf')!), cpg && readFileSync(cpg, 'latin1'));
  // Latin-1 keeps every byte of a DBF, so that its real encoding can be found afterwards.
  const openOptions = ['ENCODING=ISO-8859-1', 'ADJUST_TYPE=YES'];
  return layersOf(
    { driver: 'ESRI Shapefile', files: [['shp', place.path], ...companions], openOptions, settings: {} },
    place,
    context,
    bytes,
  );
}

export async function flatGeobufLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  return gdalLayers('FlatGeobuf', 'fgb')({ ...place, path: await asVersion3(place.path, context) }, context);
}

/** GeoServer wrote FlatGeobuf with the layout of version 3 and the number 2, which GDAL refuses unread. */
async function asVersion3(path: string, context: ReadContext): Promise<string> {
  if ((await readStart(path))[3] !== 2) return path;
  const copy = context.scratch('flatgeobuf');
  await pipeline(createReadStream(path), createWriteStream(copy));
  await pipeline([Uint8Array.of(3)], createWriteStream(copy, { flags: 'r+', start: 3 }));
  return copy;
}
