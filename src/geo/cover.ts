import { cellToLatLng, getHexagonAreaAvg, latLngToCell, UNITS } from 'h3-js';
import type { Geos } from './geos.js';
import { anchorOf, type Box, boxOf, densified, type Part, ringsOf, type Shape } from './shape.js';

/** A polygon with more cells than these in its box is cut up. */
const MAX_CELLS_AT_ONCE = 50_000;
const KM_PER_DEGREE = 111.2;

/**
 * The H3 cells whose centre is in a polygon, a batch at a time, or else the one at its centroid. For points and lines,
 * the cells that they pass through.
 */
export function* coveringCells(shape: Shape, resolution: number, geos: Geos): Generator<string[]> {
  const side = Math.sqrt(getHexagonAreaAvg(resolution, UNITS.km2)) / KM_PER_DEGREE;
  if (shape.dimension < 2) {
    const points = ringsOf(shape).flatMap((ring) => densified(ring, side / 4));
    yield [...new Set(points.flatMap((x, i) => (i % 2 === 0 ? latLngToCell(points[i + 1]!, x, resolution) : [])))];
    return;
  }
  let found = 0;
  const pending: Part[] = [...shape.parts];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const piece: Shape = { dimension: 2, multi: false, parts: [part] };
    const [west, south, east, north] = boxOf(part);
    const longest = Math.max(east - west, north - south);
    if ((longest / side) ** 2 <= MAX_CELLS_AT_ONCE) {
      const cells = cellsCentredIn(part, resolution, side);
      found += cells.length;
      yield cells;
      continue;
    }
    const [x, y] = [(west + east) / 2, (south + north) / 2];
    const halves: Box[] =
      east - west === longest
        ? [
            [west, south, x, north],
            [x, south, east, north],
          ]
        : [
            [west, south, east, y],
            [west, y, east, north],
          ];
    for (const half of halves.map((box) => geos.clip(piece, box)))
      if (half?.dimension === 2) pending.push(...half.parts);
  }
  const [longitude, latitude] = anchorOf(shape);
  if (found === 0) yield [latLngToCell(latitude, longitude, resolution)];
}

/** Points this many sides of an average cell apart leave none out, not even a pentagon. */
const STEP = 0.45;

/** What `polygonToCells` gives. That one loses a kilobyte of memory at each call, in h3-js 4.5. */
function cellsCentredIn(part: Part, resolution: number, side: number): string[] {
  const [west, south, east, north] = boxOf(part);
  const widest = Math.cos((Math.max(0, south, -north) * Math.PI) / 180);
  const [columns, rows] = [(east - west) * widest, north - south].map((span) => Math.ceil(span / side / STEP) || 1) as [
    number,
    number,
  ];
  const near = new Set<string>();
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++)
      near.add(
        latLngToCell(south + ((north - south) * row) / rows, west + ((east - west) * column) / columns, resolution),
      );
  }
  return [...near].filter((cell) => encloses(part, cellToLatLng(cell)));
}

function encloses(part: Part, [y, x]: [number, number]): boolean {
  let inside = false;
  for (const ring of part) {
    for (let i = 2; i < ring.length; i += 2) {
      const [x0, y0, x1, y1] = [ring[i - 2]!, ring[i - 1]!, ring[i]!, ring[i + 1]!];
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)) inside = !inside;
    }
  }
  return inside;
}
