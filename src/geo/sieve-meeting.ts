import { type Box, type Ring, ringsOf, type Shape } from './shape.js';
import type { Sieve } from './sieve.js';

/** In degrees: a tenth of a millimetre. What comes nearer is left to GEOS. */
const CLEAR = 1e-9;

/** What a condition says of a field, by how it lies to a geometry. One that lies outside never meets it. */
export interface Verdicts {
  /** It is in the interior of a polygon. */
  inside: boolean;
  /** Its edge crosses one of the geometry's. Undefined also for a condition that is not about its own shape. */
  crossing: boolean | undefined;
}

type Edge = [x1: number, y1: number, x2: number, y2: number];

function edgesOf(ring: Ring): Edge[] {
  const points = ring.length === 2 ? [...ring, ...ring] : ring;
  return Array.from({ length: points.length / 2 - 1 }, (_, i) => points.slice(2 * i, 2 * i + 4) as Edge);
}

/** 1 if the point is clearly left of the line, −1 if right, and otherwise 0. */
function sideOf(x1: number, y1: number, x2: number, y2: number, x: number, y: number): number {
  const cross = (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1);
  const margin = CLEAR * (Math.abs(x2 - x1) + Math.abs(y2 - y1));
  return cross > margin ? 1 : cross < -margin ? -1 : 0;
}

function mayTouch(edge: Edge, west: number, south: number, east: number, north: number): boolean {
  const x1 = edge[0],
    y1 = edge[1],
    x2 = edge[2],
    y2 = edge[3];
  if (Math.max(x1, x2) < west - CLEAR || Math.min(x1, x2) > east + CLEAR) return false;
  if (Math.max(y1, y2) < south - CLEAR || Math.min(y1, y2) > north + CLEAR) return false;
  const rises = x1 < x2 === y1 < y2;
  return sideOf(x1, y1, x2, y2, west, rises ? north : south) * sideOf(x1, y1, x2, y2, east, rises ? south : north) <= 0;
}

/** By the number of edges that a ray to the east crosses. The point must be clear of them. */
function isInside(edges: Edge[], x: number, y: number): boolean {
  let inside = false;
  for (const edge of edges) {
    const x1 = edge[0],
      y1 = edge[1],
      x2 = edge[2],
      y2 = edge[3];
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1)) inside = !inside;
  }
  return inside;
}

/** True if an edge of the ring crosses one of the edges, and false if all are apart. */
function crosses(ring: Ring, edges: Edge[]): boolean | undefined {
  let verdict: false | undefined = false;
  for (const edge of edges) {
    const x1 = edge[0],
      y1 = edge[1],
      x2 = edge[2],
      y2 = edge[3];
    let before = sideOf(x1, y1, x2, y2, ring[0]!, ring[1]!);
    for (let i = 2; i < ring.length; i += 2) {
      const side = sideOf(x1, y1, x2, y2, ring[i]!, ring[i + 1]!);
      const own = before * side;
      before = side;
      if (own > 0) continue;
      const [a, b, c, d] = [ring[i - 2]!, ring[i - 1]!, ring[i]!, ring[i + 1]!];
      const other = sideOf(a, b, c, d, x1, y1) * sideOf(a, b, c, d, x2, y2);
      if (own < 0 && other < 0) return true;
      if (other <= 0) verdict = undefined;
    }
  }
  return verdict;
}

/** For a condition that needs a field to meet a valid geometry. Both are in degrees, taken as a plane. */
export function meetingSieve(around: Shape, { inside, crossing }: Verdicts): Sieve {
  /** `near` are the edges that may touch its box, and `ahead` those that a ray from it may cross. */
  const sieve = (near: Edge[], ahead: Edge[], box?: Box): Sieve => ({
    within(inner) {
      const [west, south, east, north] = inner;
      const touching = near.filter((edge) => mayTouch(edge, west, south, east, north));
      if (touching.length === 0) return inside && isInside(ahead, west, south);
      const isAhead = (edge: Edge): boolean =>
        Math.max(edge[0], edge[2]) >= west &&
        Math.max(edge[1], edge[3]) >= south &&
        Math.min(edge[1], edge[3]) <= north;
      return sieve(touching, ahead.filter(isAhead), inner);
    },
    judge({ dimension, parts }) {
      if (crossing === undefined || dimension !== 2 || parts.length > 1 || parts[0]!.length > 1 || !box)
        return undefined;
      const ring = parts[0]![0]!;
      const crossed = crosses(ring, near);
      if (crossed !== false) return crossed && crossing;
      // The geometry, or a ring of it, may lie wholly in the field.
      const starts = near.filter(([x, y]) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3]);
      if (starts.some(([x, y]) => isInside(edgesOf(ring), x, y))) return undefined;
      return inside && isInside(ahead, ring[0]!, ring[1]!);
    },
  });
  const edges = ringsOf(around).flatMap(edgesOf);
  return sieve(edges, around.dimension === 2 ? edges : []);
}
