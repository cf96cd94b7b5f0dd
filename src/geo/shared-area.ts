import type { GeosApi } from './geos-api.js';
import { ringsOf, type Shape } from './shape.js';

/** Up to so many pairs of edges, trying each is faster than having GEOS build the intersection. */
const MAX_EDGE_PAIRS = 100_000;

/** The planar area that two valid polygons share. Their shells must run counter-clockwise, and their holes clockwise. */
export function sharedArea(a: Shape, b: Shape, geos: GeosApi): number {
  if (vertices(a) * vertices(b) <= MAX_EDGE_PAIRS) return byTrapezoids(a, b);
  return geos.using(geos.fromShapes([a]), (left) =>
    geos.using(geos.fromShapes([b]), (right) =>
      geos.using(geos.call('Intersection', left, right), (part) => geos.number('Area', part)),
    ),
  );
}

function vertices(shape: Shape): number {
  return ringsOf(shape).reduce((sum, ring) => sum + ring.length / 2, 0);
}

/**
 * A polygon is the signed sum of the trapezoids between its edges and a baseline, so two polygons share the signed sum of
 * what their trapezoids share. That changes smoothly with the vertices, so shared and touching edges are no special case.
 */
function byTrapezoids(a: Shape, b: Shape): number {
  const baseline = a.parts[0]![0]![1]!;
  const others = ringsOf(b);
  let sum = 0;
  for (const p of ringsOf(a)) {
    for (let i = 0; i < p.length - 2; i += 2) {
      const west = Math.min(p[i]!, p[i + 2]!);
      const east = Math.max(p[i]!, p[i + 2]!);
      for (const q of others) {
        for (let j = 0; j < q.length - 2; j += 2) {
          const x0 = q[j]!;
          const x1 = q[j + 2]!;
          if (x0 < x1 ? x1 <= west || x0 >= east : x0 <= west || x1 >= east) continue;
          const from = Math.max(west, Math.min(x0, x1));
          const to = Math.min(east, Math.max(x0, x1));
          if (from === to) continue;
          const height = meanOfLower(
            heightAt(p, i, from, baseline),
            heightAt(p, i, to, baseline),
            heightAt(q, j, from, baseline),
            heightAt(q, j, to, baseline),
          );
          sum += (p[i]! < p[i + 2]! === x0 < x1 ? height : -height) * (to - from);
        }
      }
    }
  }
  return Math.max(0, sum);
}

function heightAt(ring: number[], at: number, x: number, baseline: number): number {
  return ring[at + 1]! - baseline + (ring[at + 3]! - ring[at + 1]!) * ((x - ring[at]!) / (ring[at + 2]! - ring[at]!));
}

/** The mean height of the lower of two straight lines, from their heights at both ends. */
function meanOfLower(p0: number, p1: number, q0: number, q1: number): number {
  const start = Math.min(p0, q0);
  const end = Math.min(p1, q1);
  if (p0 < q0 === p1 < q1) return (start + end) / 2;
  const crossing = (p0 - q0) / (p0 - q0 - (p1 - q1));
  return (start * crossing + end * (1 - crossing) + p0 + (p1 - p0) * crossing) / 2;
}
