// Between a raster's CRS and its pixels, in which the first pixel reaches from 0, 0 to 1, 1.
import { type Box, boxOf, densified, type Ring } from '../../geo/shape.js';
import { splitAtAntimeridian } from '../../geo/window.js';
import type { Raster } from '../../read/raster/raster.js';
import { clipped } from './clip.js';
import type { Figure, Projection } from './projection.js';

export type Grid = Pick<Raster, 'width' | 'height' | 'transform' | 'chunk'> & { crs: string };

const WORLD: Box = [-180, -90, 180, 90];
const SAMPLES = 32;
/** In pixels. */
const MAX_BLUR = 0.01;

export function fromPixels(rings: Ring[], { transform: [x, a, b, y, c, d] }: Grid): Ring[] {
  return rings.map((ring) =>
    ring.map((value, at) => (at % 2 === 0 ? x + value * a + ring[at + 1]! * b : y + ring[at - 1]! * c + value * d)),
  );
}

function outline({ width, height }: Grid): Ring {
  return [0, 0, width, 0, width, height, 0, height, 0, 0];
}

/** A vertex within its blur of a pixel's edge is put on that, so that a field that follows the grid has no slivers. */
export function toPixels(figure: Figure, grid: Grid, { isGeographic }: Projection): Figure {
  const [x0, a, b, y0, c, d] = grid.transform;
  const determinant = a * d - b * c;
  const stretch = Math.sqrt(Math.max(a * a + c * c, b * b + d * d)) / Math.abs(determinant);
  const blur = Math.min(MAX_BLUR, figure.blur * stretch);
  const snapped = (value: number): number => (Math.abs(Math.round(value) - value) < blur ? Math.round(value) : value);
  const rings = (isGeographic ? wrapped(figure.rings, grid) : figure.rings).map((ring) => {
    const pixels = ring.slice();
    for (let at = 0; at < ring.length; at += 2) {
      const x = ring[at]! - x0;
      const y = ring[at + 1]! - y0;
      pixels[at] = snapped((x * d - y * b) / determinant);
      pixels[at + 1] = snapped((y * a - x * c) / determinant);
    }
    return pixels;
  });
  return { rings, blur };
}

/** Moves longitudes by whole turns to the 360° that start at the grid's west, and cuts what lies across that. */
function wrapped(rings: Ring[], { transform: [x, a, b], width, height }: Grid): Ring[] {
  const start = x + Math.min(0, a * width) + Math.min(0, b * height);
  const [west, , east] = boxOf(rings);
  const [first, last] = [Math.floor((west - start) / 360), Math.floor((east - start) / 360)];
  if (first === 0 && last === 0) return rings;
  return Array.from({ length: last - first + 1 }, (_, i) => 360 * (first + i)).flatMap((turn) =>
    clipped(rings, [start + turn, -Infinity, start + turn + 360, Infinity]).map((ring) =>
      ring.map((value, at) => (at % 2 === 0 ? value - turn : value)),
    ),
  );
}

export interface Footprint {
  /** In CRS84, of the points that have a place on the Earth. Undefined if none has. */
  extent: Box | undefined;
  /** No field outside these meets the grid. */
  reach: Box[];
  /** About how many pixels a degree of latitude has. */
  density: number;
}

export function footprintOf(grid: Grid, projection: Projection): Footprint {
  const { width, height } = grid;
  const step = Math.max(width, height) / SAMPLES;
  const middle = [width / 2, height / 2, width / 2, height / 2 + 1];
  const rings = fromPixels([densified(outline(grid), step), densified([0, 0, width, height], step), middle], grid);
  projection.toCrs84(rings);
  const [x, y, nextX, nextY] = rings[2] as [number, number, number, number];
  const density = 1 / Math.hypot((nextX - x) * Math.cos((y * Math.PI) / 180), nextY - y) || 1;
  const points = rings.flat();
  const placed = points.filter((_, at) => Math.abs(points[at & ~1]!) <= 720 && Math.abs(points[at | 1]!) <= 270);
  const extent = placed.length > 0 ? boxOf([placed]) : undefined;
  // It may hold a pole, or reach beyond the edge of the map.
  if (!extent || placed.length < points.length || extent[2] - extent[0] > 170)
    return { extent, reach: [WORLD], density };
  const [west, south, east, north] = extent;
  const margin = Math.max(east - west, north - south) / 50 + 1e-4;
  const turned = (longitude: number): number => longitude - 360 * Math.round(longitude / 360);
  const reach = splitAtAntimeridian([turned(west - margin), south - margin, turned(east + margin), north + margin]);
  return { extent, reach, density };
}
