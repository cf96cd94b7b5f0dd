import { getHexagonAreaAvg, latLngToCell, polygonToCells, UNITS } from 'h3-js';
import { writeGeoJson } from './geojson.js';
import type { Geos } from './geos.js';
import { anchorOf, type Box, boxOf, densified, type Part, ringsOf, type Shape } from './shape.js';

/** H3 sets aside memory for all the cells in a polygon's box, so a polygon with more than these is cut up. */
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
    // H3 takes an edge of over 180 degrees to cross the antimeridian.
    if ((longest / side) ** 2 <= MAX_CELLS_AT_ONCE && longest < 90) {
      const cells = polygonToCells(writeGeoJson(piece).coordinates as number[][][], resolution, true);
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
