import type { Ring, Shape } from './shape.js';

/** Every pair of edges is looked at, so GEOS's index is faster beyond this. */
const MAX_VERTICES = 200;

/** Thousands of times the rounding error of a cross product, relative to its terms. */
const DOUBT = 1e-12;

/**
 * Whether a shape is one ring that clearly neither touches nor crosses itself, and so is a valid polygon. Most fields
 * are, and this takes a fraction of GEOS's time. False says nothing: where there is any doubt, GEOS has to decide.
 */
export function isPlainlyValid({ dimension, parts }: Shape): boolean {
  const ring = parts[0]?.[0];
  if (dimension !== 2 || parts.length !== 1 || parts[0]!.length !== 1 || !ring) return false;
  const last = ring.length - 2;
  if (last < 6 || last > 2 * MAX_VERTICES || ring[0] !== ring[last] || ring[1] !== ring[last + 1]) return false;
  for (let edge = 0; edge < last; edge += 2) {
    if (mayTurnBack(ring, edge === 0 ? last - 2 : edge - 2, edge)) return false;
    // The last edge is the first one's neighbour.
    if (mayMeetLater(ring, edge, edge === 0 ? last - 2 : last)) return false;
  }
  return true;
}

/** 1 if a vertex is clearly left of an edge, -1 if clearly right, and else 0. Each is named by its offset in the ring. */
function sideOf(ring: Ring, edge: number, vertex: number): number {
  const left = (ring[edge + 2]! - ring[edge]!) * (ring[vertex + 1]! - ring[edge + 1]!);
  const right = (ring[edge + 3]! - ring[edge + 1]!) * (ring[vertex]! - ring[edge]!);
  // The constant covers products so small that they have lost digits.
  const doubt = DOUBT * (Math.abs(left) + Math.abs(right)) + 1e-200;
  return left - right > doubt ? 1 : right - left > doubt ? -1 : 0;
}

/** Whether an edge may run back along the one before it. It may too if either has no length, or no finite one. */
function mayTurnBack(ring: Ring, before: number, edge: number): boolean {
  if (sideOf(ring, before, edge + 2) !== 0) return false;
  const onward =
    (ring[before + 2]! - ring[before]!) * (ring[edge + 2]! - ring[edge]!) +
    (ring[before + 3]! - ring[before + 1]!) * (ring[edge + 3]! - ring[edge + 1]!);
  return !(onward > 1e-100 && onward < Infinity);
}

/** Whether an edge may meet one of those between its next neighbour and `end`. */
function mayMeetLater(ring: Ring, edge: number, end: number): boolean {
  const west = Math.min(ring[edge]!, ring[edge + 2]!);
  const east = Math.max(ring[edge]!, ring[edge + 2]!);
  const south = Math.min(ring[edge + 1]!, ring[edge + 3]!);
  const north = Math.max(ring[edge + 1]!, ring[edge + 3]!);
  for (let other = edge + 4; other < end; other += 2) {
    const x = ring[other]!;
    if (x < west ? ring[other + 2]! < west : x > east && ring[other + 2]! > east) continue;
    const y = ring[other + 1]!;
    if (y < south ? ring[other + 3]! < south : y > north && ring[other + 3]! > north) continue;
    if (!liesAside(ring, edge, other) && !liesAside(ring, other, edge)) return true;
  }
  return false;
}

/** Whether both ends of `other` are clearly on one side of `edge`. */
function liesAside(ring: Ring, edge: number, other: number): boolean {
  return sideOf(ring, edge, other) * sideOf(ring, edge, other + 2) === 1;
}
