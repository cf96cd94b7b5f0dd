import type { Field } from '../fields/field.js';
import type { GeosApi } from '../geo/geos-api.js';
import { type Box, boxOf, ringsOf } from '../geo/shape.js';
import type { Release } from '../store/release.js';

/** Two fields by their ids, and how much of each lies in the other. */
export type Overlap = [from: string, to: string, fromShare: number, toShare: number];

/** A field in GEOS. Its area is in square degrees, which serves for shares. */
interface Held {
  id: string;
  boundary: string;
  geometry: number;
  area: number;
}

/** The overlaps of some neighbouring fields with those of a release, where one has at least the share `least`. */
export function findOverlaps(fields: Field[], others: Release, least: number, geos: GeosApi): Overlap[] {
  const held: Held[] = [];
  const hold = ({ id, boundary, shape }: Field): Held => {
    const geometry = geos.fromShapes([shape]);
    return held[held.push({ id, boundary, geometry, area: geos.number('Area', geometry) }) - 1]!;
  };
  const theirs = new Map<number, Held>();
  const overlaps: Overlap[] = [];
  try {
    for (const field of fields.filter(({ shape }) => shape.dimension === 2)) {
      const [a, box] = [hold(field), boxOf(ringsOf(field.shape))];
      for (const [fid, ...other] of others.boxesIn(box)) {
        const b = theirs.get(fid) ?? theirs.set(fid, hold(others.page(fid - 1, 1)[0]!)).get(fid)!;
        const needed = least * Math.min(a.area, b.area);
        if (b.area === 0 || sharedByBoxes(box, other) < needed) continue;
        const shared =
          a.boundary === b.boundary
            ? Math.max(a.area, b.area)
            : geos.using(geos.call('Intersection', a.geometry, b.geometry), (part) => geos.number('Area', part));
        if (shared >= needed) overlaps.push([a.id, b.id, Math.min(1, shared / a.area), Math.min(1, shared / b.area)]);
      }
    }
    return overlaps;
  } finally {
    for (const { geometry } of held) geos.call('Geom_destroy', geometry);
  }
}

function sharedByBoxes(a: Box, b: Box): number {
  return (Math.min(a[2], b[2]) - Math.max(a[0], b[0])) * (Math.min(a[3], b[3]) - Math.max(a[1], b[1]));
}
