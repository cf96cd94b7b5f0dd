import type { GeosApi } from './geos-api.js';
import { type Ring, ringsOf, type Shape } from './shape.js';

/** Up to so many pairs of edges, summing trapezoids is faster than having GEOS build the intersection. */
const MAX_EDGE_PAIRS = 1_000_000;

/** A stretch of a ring that never turns back west, from the vertex at `first` to that at `last`. `step` is 2 or −2. */
interface Chain {
  ring: Ring;
  first: number;
  last: number;
  step: number;
  west: number;
  east: number;
}

/** A polygon that is ready to be measured against many others. */
export interface Chained {
  shape: Shape;
  vertices: number;
  chains: Chain[];
}

/** The polygon must be valid. Its shells must run counter-clockwise, and its holes clockwise. */
export function chained(shape: Shape): Chained {
  const chains: Chain[] = [];
  let vertices = 0;
  for (const ring of ringsOf(shape)) {
    vertices += ring.length / 2;
    for (let start = 0, end = 2; end < ring.length; start = end, end += 2) {
      const isEastward = ring[end]! >= ring[start]!;
      while (end + 2 < ring.length && (isEastward ? ring[end + 2]! >= ring[end]! : ring[end + 2]! <= ring[end]!))
        end += 2;
      const first = isEastward ? start : end;
      const last = isEastward ? end : start;
      chains.push({ ring, first, last, step: isEastward ? 2 : -2, west: ring[first]!, east: ring[last]! });
    }
  }
  return { shape, vertices, chains };
}

/** The planar area that two polygons share. */
export function sharedArea(a: Chained, b: Chained, geos: GeosApi): number {
  if (a.vertices * b.vertices <= MAX_EDGE_PAIRS) return byTrapezoids(a, b);
  return geos.using(geos.fromShapes([a.shape]), (left) =>
    geos.using(geos.fromShapes([b.shape]), (right) =>
      geos.using(geos.call('Intersection', left, right), (part) => geos.number('Area', part)),
    ),
  );
}

/**
 * A polygon is the signed sum of the trapezoids between its edges and a baseline, so two polygons share the signed sum of
 * what their trapezoids share. That changes smoothly with the vertices, so shared and touching edges are no special case.
 */
function byTrapezoids(a: Chained, b: Chained): number {
  const baseline = a.shape.parts[0]![0]![1]!;
  let sum = 0;
  for (const p of a.chains) {
    for (const q of b.chains) {
      if (p.west < q.east && q.west < p.east)
        sum += p.step === q.step ? underBoth(p, q, baseline) : -underBoth(p, q, baseline);
    }
  }
  return Math.max(0, sum);
}

/** The area between the baseline and the lower of two chains. Both are walked eastward, an edge at a time. */
function underBoth(left: Chain, right: Chain, baseline: number): number {
  const p = left.ring;
  const q = right.ring;
  let sum = 0;
  for (let i = left.first, j = right.first; i !== left.last && j !== right.last; ) {
    const nextI = i + left.step;
    const nextJ = j + right.step;
    const from = Math.max(p[i]!, q[j]!);
    const width = Math.min(p[nextI]!, q[nextJ]!) - from;
    if (width > 0) {
      const pSlope = (p[nextI + 1]! - p[i + 1]!) / (p[nextI]! - p[i]!);
      const qSlope = (q[nextJ + 1]! - q[j + 1]!) / (q[nextJ]! - q[j]!);
      const p0 = p[i + 1]! - baseline + pSlope * (from - p[i]!);
      const q0 = q[j + 1]! - baseline + qSlope * (from - q[j]!);
      sum += width * meanOfLower(p0, p0 + pSlope * width, q0, q0 + qSlope * width);
    }
    if (p[nextI]! < q[nextJ]!) i = nextI;
    else j = nextJ;
  }
  return sum;
}

/** The mean height of the lower of two straight lines, from their heights at both ends. */
function meanOfLower(p0: number, p1: number, q0: number, q1: number): number {
  const start = Math.min(p0, q0);
  const end = Math.min(p1, q1);
  if (p0 < q0 === p1 < q1) return (start + end) / 2;
  const crossing = (p0 - q0) / (p0 - q0 - (p1 - q1));
  return (start * crossing + end * (1 - crossing) + p0 + (p1 - p0) * crossing) / 2;
}
