import { earthCentred, geodesicDistance } from './measure.js';
import { densified, ringsOf, type Shape } from './shape.js';

/** A chord of this many degrees stays within a centimetre or so of the edge, which is straight in degrees. */
const STEP = 0.005;
const MAX_SEGMENTS = 500_000;
const LEAF = 6;

/** A sphere around the segments from `start` to `end`. */
interface Ball {
  start: number;
  end: number;
  centre: [number, number, number];
  radius: number;
  halves?: [Ball, Ball];
}

/** The edges of a geometry, ready for finding distances. A point is a segment without length. */
export interface Segments {
  /** For each segment, x, y and z of its two ends. */
  ends: number[];
  /** For each segment, longitude and latitude of its two ends. */
  degrees: number[];
  root: Ball;
}

/** The shapes must be in CRS84, and not all empty. */
export function segmentsOf(members: Shape[]): Segments {
  const rings = members.flatMap(ringsOf);
  let length = 0;
  for (const ring of rings) for (let i = 2; i < ring.length; i++) length += Math.abs(ring[i]! - ring[i - 2]!);
  const [ends, degrees]: [number[], number[]] = [[], []];
  for (const source of rings) {
    const ring =
      source.length === 2 ? [...source, ...source] : densified(source, Math.max(STEP, length / MAX_SEGMENTS));
    let from = earthCentred(ring[0]!, ring[1]!);
    for (let i = 2; i < ring.length; i += 2) {
      const to = earthCentred(ring[i]!, ring[i + 1]!);
      ends.push(from[0], from[1], from[2], to[0], to[1], to[2]);
      degrees.push(ring[i - 2]!, ring[i - 1]!, ring[i]!, ring[i + 1]!);
      from = to;
    }
  }
  return { ends, degrees, root: ballAround(ends, 0, ends.length / 6) };
}

function ballAround(ends: number[], start: number, end: number): Ball {
  let [x, y, z, squared] = [0, 0, 0, 0];
  const count = 2 * (end - start);
  for (let at = start * 6; at < end * 6; at += 3) {
    x += ends[at]! / count;
    y += ends[at + 1]! / count;
    z += ends[at + 2]! / count;
  }
  for (let at = start * 6; at < end * 6; at += 3) {
    squared = Math.max(squared, (ends[at]! - x) ** 2 + (ends[at + 1]! - y) ** 2 + (ends[at + 2]! - z) ** 2);
  }
  return { start, end, centre: [x, y, z], radius: Math.sqrt(squared) + 1e-6 };
}

function halvesOf(ball: Ball, { ends }: Segments): [Ball, Ball] {
  const middle = (ball.start + ball.end) >> 1;
  ball.halves ??= [ballAround(ends, ball.start, middle), ballAround(ends, middle, ball.end)];
  return ball.halves;
}

function gap({ centre: a, radius: r }: Ball, { centre: b, radius: s }: Ball): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2) - r - s;
}

/** The metres along the ellipsoid between the nearest points of two sets of edges. */
export function distanceBetween(a: Segments, b: Segments): number {
  const best: Nearest = { chord: Infinity, i: 0, s: 0, j: 0, t: 0 };
  const visit = (p: Ball, q: Ball): void => {
    if (gap(p, q) >= best.chord) return;
    const [splitP, splitQ] = [p.end - p.start > LEAF, q.end - q.start > LEAF];
    if (splitP && (!splitQ || p.radius >= q.radius)) {
      const [first, second] = halvesOf(p, a);
      for (const half of gap(first, q) < gap(second, q) ? [first, second] : [second, first]) visit(half, q);
    } else if (splitQ) {
      const [first, second] = halvesOf(q, b);
      for (const half of gap(p, first) < gap(p, second) ? [first, second] : [second, first]) visit(p, half);
    } else {
      for (let i = p.start; i < p.end; i++) for (let j = q.start; j < q.end; j++) approach(a.ends, i, b.ends, j, best);
    }
  };
  visit(a.root, b.root);
  return geodesicDistance(...pointOn(a, best.i, best.s), ...pointOn(b, best.j, best.t));
}

function pointOn({ degrees }: Segments, segment: number, share: number): [number, number] {
  const [x1, y1, x2, y2] = degrees.slice(segment * 4, segment * 4 + 4) as [number, number, number, number];
  return [x1 + (x2 - x1) * share, y1 + (y2 - y1) * share];
}

/** The nearest points so far: at share `s` of segment `i`, and at share `t` of segment `j`. */
interface Nearest {
  chord: number;
  i: number;
  s: number;
  j: number;
  t: number;
}

const clamp = (share: number): number => (share > 0 ? Math.min(1, share) : 0);

/** Minimises |w + s u − t v| for s and t from 0 to 1. */
function approach(a: number[], i: number, b: number[], j: number, best: Nearest): void {
  let [uu, vv, uv, uw, vw, ww] = [0, 0, 0, 0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const u = a[i * 6 + 3 + axis]! - a[i * 6 + axis]!;
    const v = b[j * 6 + 3 + axis]! - b[j * 6 + axis]!;
    const w = a[i * 6 + axis]! - b[j * 6 + axis]!;
    uu += u * u;
    vv += v * v;
    uv += u * v;
    uw += u * w;
    vw += v * w;
    ww += w * w;
  }
  // Parallel segments and points give NaN, which clamps to 0.
  const t = clamp((uv * clamp((uv * vw - vv * uw) / (uu * vv - uv * uv)) + vw) / vv);
  const s = clamp((uv * t - uw) / uu);
  const chord = Math.sqrt(Math.max(0, ww + s * s * uu + t * t * vv + 2 * (s * uw - t * vw - s * t * uv)));
  if (chord < best.chord) Object.assign(best, { chord, i, s, j, t });
}
