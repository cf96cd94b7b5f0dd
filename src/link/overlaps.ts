import type { GeosApi } from '../geo/geos-api.js';
import { type Box, boxOf, ringsOf, signedArea } from '../geo/shape.js';
import { type Chained, chained, sharedArea } from '../geo/shared-area.js';
import { BLOCK } from '../store/geopackage.js';
import type { Outline, Release } from '../store/release.js';

/** Two fields, and how much of each lies in the other. */
export type Overlap = [from: Outline, to: Outline, fromShare: number, toShare: number];

/** The area is in square degrees, which serves for shares. */
interface Measured {
  field: Outline;
  polygon: Chained;
  box: Box;
  area: number;
}

/** Fields that lie so close together that one search of the index serves them all. */
interface Huddle {
  members: Measured[];
  box: Box;
  /** That of the members' boxes together. */
  area: number;
}

/** A huddle has at most so many members, and its box at most so many times their boxes' area. */
const [MAX_MEMBERS, MAX_SPREAD] = [16, 3];

/** A field lies in another if this share of it does. Two that lie in each other are the same land. */
export const INSIDE = 0.9;

/** Rounding may leave this share between fields that only touch. */
const NOISE = 1e-9;

/** The overlaps of some neighbouring fields with those of a release, where one has at least the share `least`. */
export function findOverlaps(fields: Outline[], others: Release, least: number, geos: GeosApi): Overlap[] {
  const near = new Map<number, Measured[]>();
  const huddles = huddlesOf(polygonsAmong(fields));
  for (const [fid, at] of others.boxesMeeting(huddles.map(({ box }) => box)))
    (near.get(fid) ?? near.set(fid, []).get(fid)!).push(...huddles[at]!.members);
  const fids = [...near.keys()];
  const overlaps: Overlap[] = [];
  for (let at = 0; at < fids.length; at += BLOCK) {
    for (const b of polygonsAmong(others.outlinesOf(fids.slice(at, at + BLOCK)))) {
      for (const a of near.get(b.field.fid)!) {
        const needed = Math.max(least, NOISE) * Math.min(a.area, b.area);
        if (sharedByBoxes(a.box, b.box) < needed) continue;
        const shared = sharedArea(a.polygon, b.polygon, geos);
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
      const area = rings.reduce((sum, ring) => sum + signedArea(ring), 0);
      return { field, polygon: chained(field.shape), box: boxOf(rings), area };
    })
    .filter(({ area }) => area > 0);
}

function huddlesOf(fields: Measured[]): Huddle[] {
  const huddles: Huddle[] = [];
  for (const field of fields) {
    const last = huddles.at(-1);
    const own = sharedByBoxes(field.box, field.box);
    const box = last && boxOf([last.box, field.box]);
    if (box && last.members.length < MAX_MEMBERS && sharedByBoxes(box, box) <= MAX_SPREAD * (last.area + own)) {
      last.members.push(field);
      last.box = box;
      last.area += own;
    } else huddles.push({ members: [field], box: field.box, area: own });
  }
  return huddles;
}

function sharedByBoxes(a: Box, b: Box): number {
  const width = Math.min(a[2], b[2]) - Math.max(a[0], b[0]);
  return width > 0 ? width * (Math.min(a[3], b[3]) - Math.max(a[1], b[1])) : 0;
}
