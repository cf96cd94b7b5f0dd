import { cellToBoundary, cellToCenterChild, cellToParent, getResolution, isValidCell, latLngToCell } from 'h3-js';
import { unwrap } from './antimeridian.js';
import type { Shape } from './shape.js';

/** Cells of about 5 km²: a few hundred fields each. */
export const FIELD_RESOLUTION = 7;

export interface Cell {
  index: string;
  resolution: number;
  parent: string | undefined;
  /** Its outline. Longitudes run past ±180 where the cell crosses the antimeridian. */
  shape: Shape;
}

export function cellAt(longitude: number, latitude: number): string {
  return latLngToCell(latitude, longitude, FIELD_RESOLUTION);
}

/** The indexes that all the fields' cells under a cell lie between. The digits that a cell does not use are the highest. */
export function fieldCellRange(index: string): [first: string, last: string] {
  return [cellToCenterChild(index, FIELD_RESOLUTION), `8${FIELD_RESOLUTION}${index.slice(2)}`];
}

export function findCell(index: string): Cell | undefined {
  if (!/^8[0-9a-f]{14}$/.test(index) || !isValidCell(index)) return undefined;
  const resolution = getResolution(index);
  const ring = cellToBoundary(index, true).flatMap((vertex) => vertex.map((value) => Number(value.toFixed(9))));
  const shape: Shape = { dimension: 2, multi: false, parts: [[ring]] };
  unwrap(shape);
  return { index, resolution, parent: resolution > 0 ? cellToParent(index, resolution - 1) : undefined, shape };
}
