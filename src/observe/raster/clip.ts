// Sutherland and Hodgman's clipping. It may leave edges that run there and back, which have no area.
import { type Box, boxOf, type Ring, signedArea } from '../../geo/shape.js';

export function areaOf(rings: Ring[]): number {
  let area = 0;
  for (const ring of rings) area += signedArea(ring);
  return area;
}

/** What closed rings have inside a box, whose sides may be infinite. */
export function clipped(rings: Ring[], box: Box): Ring[] {
  const bounds = boxOf(rings);
  let rest = rings;
  for (let side = 0; side < 4; side++) {
    const [axis, limit, inward] = [side % 2, box[side]!, side < 2 ? 1 : -1];
    if (inward * bounds[side]! >= inward * limit) continue;
    if (inward * bounds[(side + 2) % 4]! <= inward * limit) return [];
    rest = rest.map((ring) => cut(ring, axis, limit, inward)).filter((ring) => ring.length >= 8);
  }
  return rest;
}

function cut(ring: Ring, axis: number, limit: number, inward: number): Ring {
  const kept: Ring = [];
  for (let at = 2; at < ring.length; at += 2) {
    const from = inward * (ring[at - 2 + axis]! - limit);
    const to = inward * (ring[at + axis]! - limit);
    if (from * to < 0) {
      const start = ring[at - 1 - axis]!;
      const other = start + ((ring[at + 1 - axis]! - start) * from) / (from - to);
      kept.push(axis === 0 ? limit : other, axis === 0 ? other : limit);
    }
    if (to >= 0) kept.push(ring[at]!, ring[at + 1]!);
  }
  if (kept.length > 0) kept.push(kept[0]!, kept[1]!);
  return kept;
}
