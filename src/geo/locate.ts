import { InputError } from '../errors.js';
import { areaOfUse, transformToCrs84 } from './crs.js';
import type { Box, Ring } from './shape.js';

/** A CRS is often used a little outside its area, as one UTM zone is for a whole country. */
const MARGIN = 6;

/** How many of the points the CRS puts inside the area. */
async function countInside(
  crs: string,
  points: Ring,
  [west, south, east, north]: Box,
  margin: number,
): Promise<number> {
  const placed = points.slice();
  (await transformToCrs84(crs))?.([placed]);
  const inside = (x: number, y: number): boolean => {
    const along = west > east ? x >= west - margin || x <= east + margin : x >= west - margin && x <= east + margin;
    return along && y >= south - margin && y <= north + margin && Math.abs(y) <= 90;
  };
  return placed.filter((x, i) => i % 2 === 0 && inside(x, placed[i + 1]!)).length;
}

export function swapped(ring: Ring): Ring {
  return ring.map((_, i) => ring[i ^ 1]!);
}

/** Whether the points lie outside the area of their CRS as they are, and all inside it with their axes swapped. */
export async function hasSwappedAxes(crs: string, points: Ring): Promise<boolean> {
  const area = await areaOfUse(crs);
  if (!area || points.length === 0 || (await countInside(crs, points, area, MARGIN)) > 0) return false;
  return (await countInside(crs, swapped(points), area, 1)) === points.length / 2;
}

/** Grids that field data comes in. The national ones are first, since a UTM zone fits nearly any numbers. */
const COMMON = [
  28992, 31370, 2154, 31287, 2056, 27700, 2157, 2169, 5514, 3763, 4647, 5650, 31467, 31468, 3301, 3346, 3059, 3794,
  3765, 2180, 23700, 3844, 2193, 25832, 25833, 25830, 3006, 3067, 3035, 3857,
];
const MAX_SUGGESTIONS = 8;

/** CRSs whose area holds the point, each with the place that it gives it. */
export async function suggestCrs(point: Ring): Promise<string[]> {
  const suggestions: string[] = [];
  for (const crs of COMMON.map((code) => `EPSG:${code}`)) {
    const area = await areaOfUse(crs).catch((error) =>
      error instanceof InputError ? undefined : Promise.reject(error),
    );
    if (!area || (await countInside(crs, point, area, 0)) === 0) continue;
    const placed = point.slice();
    (await transformToCrs84(crs))?.([placed]);
    if (
      suggestions.push(
        `${crs} puts the first at latitude ${placed[1]!.toFixed(2)}, longitude ${placed[0]!.toFixed(2)}`,
      ) === MAX_SUGGESTIONS
    )
      break;
  }
  const [east = 0, north = 0] = point;
  const fitsUtm = east > 100_000 && east < 900_000 && north > 0 && north < 10_000_000;
  return [
    ...suggestions,
    ...(fitsUtm ? ['UTM fits too: EPSG:326NN is zone NN north of the equator, and EPSG:327NN south of it'] : []),
  ];
}
