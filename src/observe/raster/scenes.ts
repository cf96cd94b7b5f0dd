// What is known of each raster without its pixels.

import { InputError, quote } from '../../errors.js';
import { datumShiftAt } from '../../geo/accuracy.js';
import { definitionOf, isCrs84 } from '../../geo/crs.js';
import type { Box } from '../../geo/shape.js';
import type { Raster, RasterOptions } from '../../read/raster/raster.js';
import { type Footprint, footprintOf, type Grid } from './grid.js';
import { projectionOf } from './projection.js';
import type { RasterSource } from './sources.js';
import { openRaster } from './sources.js';

export interface Scene extends RasterSource, Grid, Footprint, Omit<Raster, 'crs' | 'read' | 'close'> {
  /** Its place among the sources. */
  number: number;
  /** The same for scenes whose pixels and chunks lie alike. */
  gridKey: string;
}

export async function sceneOf(source: RasterSource, number: number, options: RasterOptions): Promise<Scene> {
  const raster = await openRaster(source, options);
  await raster.close();
  const { read: _, close: __, ...described } = raster;
  const { label, width, height, crs, transform, chunk, notes } = raster;
  const [x, a, b, y, c, d] = transform;
  if (crs === undefined) {
    const example = Math.abs(x) <= 361 && Math.abs(y) <= 91 ? '4326 for degrees' : '32632';
    throw new InputError(`${label} does not say what CRS it is in. Name it, for example --crs EPSG:${example}.`);
  }
  if (!transform.every(Number.isFinite) || a * d === b * c)
    throw new InputError(`${label} has a georeference that gives its pixels no area. Correct it with gdal_edit.`);
  const projection = await projectionOf(crs).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`Cannot place ${label}: ${error.message}. Name its CRS, for example --crs EPSG:32632.`);
  });
  const grid: Grid = { width, height, crs, transform, chunk };
  const gridKey = JSON.stringify([width, height, crs, transform, chunk.width, chunk.height]);
  const footprint = footprintOf(grid, projection);
  const datum = footprint.extent && (await unknownDatumOf(crs, footprint.extent));
  if (datum)
    notes.push(
      `WARNING: no shift from the datum ${quote(datum)} to WGS 84 is known, so the pixels may lie some hundred metres off. Name the CRS with --crs.`,
    );
  return { ...source, ...described, ...grid, ...footprint, number, gridKey };
}

const datums = new Map<string, string | undefined>();

/** Those on WGS 84's ellipsoid are within metres of it, and by custom a sphere, such as MODIS's, is not shifted. */
async function unknownDatumOf(crs: string, [west, south, east, north]: Box): Promise<string | undefined> {
  if (!datums.has(crs)) {
    const [, axis, flattening] =
      (!isCrs84(crs) && /ELLIPSOID\["[^"]*",([\d.]+),([\d.]+)/.exec(await definitionOf(crs))) || [];
    const isOld = Number(flattening) > 0 && Number(axis) !== 6_378_137;
    const shift = isOld ? await datumShiftAt(crs, (west + east) / 2, (south + north) / 2) : undefined;
    datums.set(crs, shift?.accuracy === undefined ? shift?.datum : undefined);
  }
  return datums.get(crs);
}

/** Where it lies, for a message. */
export function whereabouts({ label, extent, crs }: Scene): string {
  if (extent) return `${label} lies at ${inDegrees(extent)}`;
  return `${label} has coordinates that are no place in ${quote(crs)}`;
}

export function inDegrees(box: number[]): string {
  const [west, south, east, north] = box.map((degrees) => Number(degrees.toFixed(4)));
  return `longitude ${west} to ${east}, latitude ${south} to ${north}`;
}

/** The first few. */
export function listed(texts: string[]): string {
  return (
    texts.slice(0, 3).join(', ') + (texts.length > 3 ? ` and ${(texts.length - 3).toLocaleString('en')} more` : '')
  );
}
