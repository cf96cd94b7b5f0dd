import { earthCentred } from './measure.js';
import type { Box } from './shape.js';

/** The shortest and the longest degree of latitude, with a little to spare. No degree of longitude is longer. */
const LEAST_DEGREE = 110_500;
const MOST_DEGREE = 111_700;

/** Past half the way around the Earth, a radius leaves nothing out. */
export const MAX_RADIUS = 2.1e7;

/** Windows that together hold every point within so many metres of the box. */
export function windowsAround([west, south, east, north]: Box, metres: number): Box[] {
  const rise = metres / LEAST_DEGREE;
  const poleward = Math.max(Math.abs(south), Math.abs(north)) + rise;
  const run = poleward >= 90 ? Infinity : rise / Math.cos((poleward * Math.PI) / 180);
  if (east - west + 2 * run >= 360) return [[-Infinity, south - rise, Infinity, north + rise]];
  return [-360, 0, 360]
    .map((turn): Box => [west - run + turn, south - rise, east + run + turn, north + rise])
    .filter(([w, , e], i) => i === 1 || (w <= 180 && e >= -180));
}

/** Bounds on the metres between anything in one box and anything in the other. The upper is only an estimate. */
export function distanceRange(a: Box, b: Box): [least: number, most: number] {
  const [p, q] = [a, b].map(([west, south, east, north]) => earthCentred((west + east) / 2, (south + north) / 2));
  const chord = Math.sqrt((p![0] - q![0]) ** 2 + (p![1] - q![1]) ** 2 + (p![2] - q![2]) ** 2);
  const slack = radiusOf(a) + radiusOf(b);
  const arc = 2 * 6_356_000 * Math.asin(Math.min(1, chord / (2 * 6_356_000)));
  return [chord - slack, arc + slack];
}

/** The most metres from a box's centre to anything in it. */
export function radiusOf([west, south, east, north]: Box): number {
  const equatorward = south < 0 && north > 0 ? 0 : Math.min(90, Math.abs(south), Math.abs(north));
  return (Math.hypot((east - west) * Math.cos((equatorward * Math.PI) / 180), north - south) / 2) * MOST_DEGREE;
}

/** Whether anything in one box may lie less than so many metres from anything in the other. */
export function mayLieWithin(a: Box, b: Box, metres: number): boolean {
  const poleward = Math.max(Math.abs(a[1]), Math.abs(a[3])) + metres / LEAST_DEGREE;
  const rise = Math.max(0, b[1] - a[3], a[1] - b[3]);
  const around = Math.max(0, b[0] - a[2], a[0] - b[2]);
  const run = Math.min(around, 360 - (Math.max(a[2], b[2]) - Math.min(a[0], b[0])));
  const width = run > 0 && poleward < 90 ? run * Math.cos((poleward * Math.PI) / 180) : 0;
  return Math.hypot(rise, width) * LEAST_DEGREE < metres;
}
