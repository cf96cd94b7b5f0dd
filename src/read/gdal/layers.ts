// The formats that GDAL reads as they are.
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { readStart } from '../files.js';
import type { Format } from '../format.js';
import type { Layer, Place, ReadContext } from '../source.js';
import { describeDataset, layerFrom, translated } from './translate.js';
import type { Dataset } from './worker.js';

/** For a driver that reads one file or folder. */
export function gdalLayers(driver: string, extension: string): Format['layers'] {
  return async (place, context) => {
    const dataset: Dataset = { driver, files: [[extension, place.path]], openOptions: [], settings: {} };
    const infos = await describeDataset(dataset, place);
    return infos.map((info) => layerFrom(info, place, () => translated(dataset, info, place, context)));
  };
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
