// What is known of each raster without its pixels.
import { InputError, quote } from '../../errors.js';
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
  const { label, width, height, crs, transform, days, stamp, mayPadWithZeros, chunk, title, unit, notes } = raster;
  if (crs === undefined)
    throw new InputError(`${label} does not say what CRS it is in. Name it, for example --crs EPSG:32632.`);
  const [, a, b, , c, d] = transform;
  if (!transform.every(Number.isFinite) || a * d === b * c)
    throw new InputError(`${label} has a georeference that gives its pixels no area. Correct it with gdal_edit.`);
  const projection = await projectionOf(crs).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`Cannot place ${label}: ${error.message}. Name its CRS, for example --crs EPSG:32632.`);
  });
  const grid: Grid = { width, height, crs, transform, chunk };
  const gridKey = JSON.stringify([width, height, crs, transform, chunk.width, chunk.height]);
  return {
    ...source,
    ...grid,
    ...footprintOf(grid, projection),
    label,
    days,
    stamp,
    mayPadWithZeros,
    title,
    unit,
    notes,
    number,
    gridKey,
  };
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
