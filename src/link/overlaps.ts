import type { Field } from '../fields/field.js';
import type { GeosApi } from '../geo/geos-api.js';
import { type Box, boxOf, ringsOf, signedArea } from '../geo/shape.js';
import { sharedArea } from '../geo/shared-area.js';
import { BLOCK } from '../store/geopackage.js';
import type { Release } from '../store/release.js';

/** Two fields by their ids, and how much of each lies in the other. */
export type Overlap = [from: string, to: string, fromShare: number, toShare: number];

/** The area is in square degrees, which serves for shares. */
interface Measured {
  field: Field;
  box: Box;
  area: number;
}

/** Rounding may leave this share between fields that only touch. */
const NOISE = 1e-9;

/** The overlaps of some neighbouring fields with those of a release, where one has at least the share `least`. */
export function findOverlaps(fields: Field[], others: Release, least: number, geos: GeosApi): Overlap[] {
  const near = new Map<number, Measured[]>();
  for (const a of polygonsAmong(fields)) {
    for (const [fid] of others.boxesIn(a.box)) (near.get(fid) ?? near.set(fid, []).get(fid)!).push(a);
  }
  const fids = [...near.keys()];
  const overlaps: Overlap[] = [];
  for (let at = 0; at < fids.length; at += BLOCK) {
    const batch = others.where('fid IN (SELECT value FROM json_each(?))', [JSON.stringify(fids.slice(at, at + BLOCK))]);
    for (const b of polygonsAmong(batch)) {
      for (const a of near.get(b.field.fid)!) {
        const needed = Math.max(least, NOISE) * Math.min(a.area, b.area);
        if (sharedByBoxes(a.box, b.box) < needed) continue;
        const shared =
          a.field.boundary === b.field.boundary
            ? Math.max(a.area, b.area)
            : sharedArea(a.field.shape, b.field.shape, geos);
        if (shared >= needed)
          overlaps.push([a.field.id, b.field.id, Math.min(1, shared / a.area), Math.min(1, shared / b.area)]);
      }
    }
  }
  return overlaps;
}

function polygonsAmong(fields: Field[]): Measured[] {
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
