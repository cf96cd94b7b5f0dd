// The curve objects of Esri JSON, as straight pieces.
import { quote, RowError } from '../../errors.js';
import type { Properties } from '../../fields/value.js';
import type { Ring } from '../../geo/shape.js';
import { listOf, type Point, pointOf } from './row.js';

/** One degree. A circle then lacks 0.005% of its area. */
const STEP = Math.PI / 180;
const BEZIER_PIECES = 64;
const TURN = 2 * Math.PI;

/** The vertices after `start`, up to the curve's end. */
export function followCurve(start: Point, curve: Properties): Ring {
  const [end, second, ...rest] = listOf(curve.c ?? curve.b ?? curve.a ?? curve);
  if (curve.c) return arcThrough(start, pointOf(second), pointOf(end));
  if (curve.b) return bezier([start, pointOf(second), pointOf(rest[0]), pointOf(end)]);
  const [, clockwise, , , ratio = 1] = rest;
  if (ratio === 1) return arc(start, pointOf(end), pointOf(second), Boolean(clockwise));
  throw new RowError(
    `the geometry has an arc of an ellipse, with the ratio ${quote(ratio)}. Export the layer with its curves densified`,
  );
}

function arcThrough(start: Point, [x, y]: Point, end: Point): Ring {
  const [ax, ay, bx, by] = [x - start[0], y - start[1], end[0] - start[0], end[1] - start[1]];
  if (bx === 0 && by === 0) return arc(start, end, [start[0] + ax / 2, start[1] + ay / 2], true);
  const [cross, a, b] = [2 * (ax * by - ay * bx), ax * ax + ay * ay, bx * bx + by * by];
  if (Math.abs(cross) <= 1e-9 * b) return end;
  return arc(start, end, [start[0] + (by * a - ay * b) / cross, start[1] + (ax * b - bx * a) / cross], cross < 0);
}

function arc(start: Point, end: Point, [x, y]: Point, clockwise: boolean): Ring {
  const [from, to] = [start, end].map((point) => Math.atan2(point[1] - y, point[0] - x)) as Point;
  const sign = clockwise ? -1 : 1;
  const sweep = (sign * (to - from) + TURN) % TURN || TURN;
  const [radius, pieces] = [Math.hypot(start[0] - x, start[1] - y), Math.ceil(sweep / STEP)];
  const ring: Ring = [];
  for (let n = 1; n < pieces; n++) {
    const angle = from + (sign * sweep * n) / pieces;
    ring.push(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
  }
  return [...ring, ...end];
}

function bezier(points: [Point, Point, Point, Point]): Ring {
  const ring: Ring = [];
  for (let n = 1; n <= BEZIER_PIECES; n++) {
    const t = n / BEZIER_PIECES;
    const weights = [(1 - t) ** 3, 3 * (1 - t) ** 2 * t, 3 * (1 - t) * t ** 2, t ** 3];
    for (const axis of [0, 1]) ring.push(points.reduce((sum, point, i) => sum + weights[i]! * point[axis]!, 0));
  }
  return ring;
}
