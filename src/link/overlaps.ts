import type { GeosApi } from '../geo/geos-api.js';
import { type Box, boxOf, ringsOf, signedArea } from '../geo/shape.js';
import { sharedArea } from '../geo/shared-area.js';
import { BLOCK } from '../store/geopackage.js';
import type { Outline, Release } from '../store/release.js';

/** Two fields, and how much of each lies in the other. */
export type Overlap = [from: Outline, to: Outline, fromShare: number, toShare: number];

/** The area is in square degrees, which serves for shares. */
interface Measured {
  field: Outline;
  box: Box;
  area: number;
}

/** A field lies in another if this share of it does. Two that lie in each other are the same land. */
export const INSIDE = 0.9;

/** Rounding may leave this share between fields that only touch. */
const NOISE = 1e-9;

/** The overlaps of some neighbouring fields with those of a release, where one has at least the share `least`. */
export function findOverlaps(fields: Outline[], others: Release, least: number, geos: GeosApi): Overlap[] {
  const near = new Map<number, Measured[]>();
  const own = polygonsAmong(fields);
  for (const [fid, at] of others.boxesMeeting(own.map(({ box }) => box)))
    (near.get(fid) ?? near.set(fid, []).get(fid)!).push(own[at]!);
  const fids = [...near.keys()];
  const overlaps: Overlap[] = [];
  for (let at = 0; at < fids.length; at += BLOCK) {
    for (const b of polygonsAmong(others.outlinesOf(fids.slice(at, at + BLOCK)))) {
      for (const a of near.get(b.field.fid)!) {
        const needed = Math.max(least, NOISE) * Math.min(a.area, b.area);
        if (sharedByBoxes(a.box, b.box) < needed) continue;
        const shared = sharedArea(a.field.shape, b.field.shape, geos);
        if (shared >= needed)
          overlaps.push([a.field, b.field, Math.min(1, shared / a.area), Math.min(1, shared / b.area)]);
      }
    }
  }
  return overlaps;
}

function polygonsAmong(fields: Outline[]): Measured[] {
  return fields
    .filter(({ shape }) => shape.dimension === 2)
    .map((field) => {
      const rings = ringsOf(field.shape);
      return { field, box: boxOf(rings), area: rings.reduce((sum, ring) => sum + signedArea(ring), 0) };
    })
    .filter(({ area }) => area > 0);
}

function sharedByBoxes(a: Box, b: Box): number {
  return (Math.min(a[2], b[2]) - Math.max(a[0], b[0])) * (Math.min(a[3], b[3]) - Math.max(a[1], b[1]));
}
