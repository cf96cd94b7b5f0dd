import { RowError } from '../errors.js';
import type { Ring } from './shape.js';

/** GDAL's step, and its odd number of at least 7 chords, so that a curve has one area in every format. */
const STEP = (4 * Math.PI) / 180;
const chordsFor = (sweep: number): number => Math.max(7, Math.round(Math.abs(sweep) / STEP) | 1);

type Point = [x: number, y: number];

/** The chords that stand for a circular string, in which each arc runs through three points and starts where the last ends. */
export function straightened(points: Ring): Ring {
  if (points.length === 0) return points;
  if (points.length < 6 || points.length % 4 !== 2)
    throw new RowError(`a circular string has ${points.length / 2} points, where each arc needs three`);
  const at = (i: number): Point => [points[i]!, points[i + 1]!];
  const ring: Ring = at(0);
  for (let i = 0; i + 4 < points.length; i += 4) ring.push(...between(at(i), at(i + 2), at(i + 4)), ...at(i + 4));
  return ring;
}

/** The vertices between an arc's ends. */
function between(start: Point, middle: Point, end: Point): Ring {
  const [ax, ay, bx, by] = [middle[0] - start[0], middle[1] - start[1], end[0] - start[0], end[1] - start[1]];
  const [a2, b2, cross] = [ax * ax + ay * ay, bx * bx + by * by, ax * by - ay * bx];
  const circle = b2 === 0;
  if (!circle && !(Math.abs(cross) > 1e-8 * Math.max(a2, b2))) return middle;
  // The centre, from the start.
  const [x, y] = circle ? [ax / 2, ay / 2] : [(by * a2 - ay * b2) / (2 * cross), (ax * b2 - bx * a2) / (2 * cross)];
  const first = Math.atan2(-y, -x);
  const turn = (Math.atan2(by - y, bx - x) - first + 2 * Math.PI) % (2 * Math.PI);
  const sweep = circle ? 2 * Math.PI : cross > 0 ? turn : turn - 2 * Math.PI;
  const [radius, chords] = [Math.hypot(x, y), chordsFor(sweep)];
  return Array.from({ length: chords - 1 }, (_, i) => first + (sweep * (i + 1)) / chords).flatMap((angle) => [
    start[0] + x + radius * Math.cos(angle),
    start[1] + y + radius * Math.sin(angle),
  ]);
}
