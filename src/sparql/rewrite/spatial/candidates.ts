import { distanceRange, MAX_RADIUS, mayLieWithin, windowsAround } from '../../../geo/reach.js';
import type { Box } from '../../../geo/shape.js';
import { argument } from '../../functions/call.js';
import type { Geometry } from '../../functions/geometry.js';
import type { Span } from '../../functions/units.js';
import { type BoxTree, boxTreeOf, searchBoxOf } from '../../spatial/box-tree.js';
import type { Hit, SpatialIndex } from '../../spatial/index.js';
import type { Anchor } from '../glossary.js';

/** The geometries that a search looks among. */
export type Candidates = BoxTree<Hit>;

export const NOWHERE: Box = [Infinity, Infinity, -Infinity, -Infinity];

/** Every geometry, through the releases' R-trees. It suits a search for a kind that is common. */
export function allOf(index: SpatialIndex, { properties, graph }: Anchor): Candidates {
  const within = (window: Box): Hit[] => index.search(window, properties, graph).filter(({ box }) => box);
  return {
    within,
    boxless: index.search(NOWHERE, properties, graph),
    near(box, count) {
      for (let metres = 20 * Math.sqrt(count); ; metres *= 2) {
        const hits = windowsAround(box, metres).flatMap(within);
        if (hits.length < count && metres < MAX_RADIUS) continue;
        const gaps = new Map(hits.map((hit) => [hit, distanceRange(box, hit.box!)[0]]));
        return hits.sort((a, b) => gaps.get(a)! - gaps.get(b)!).slice(0, count);
      }
    },
  };
}

/** These geometries, in a tree of their own. Each is read once for its box. */
export function someOf(index: SpatialIndex, properties: string[], subjects: string[]): Candidates {
  const hits = subjects.map((subject): Hit => {
    const entry: Hit['entry'] = () => index.entriesOf(subject, properties)[0]!;
    const box = searchBoxOf(() => argument('geometry', entry().value) as Geometry);
    return { box, key: subject, subject, entry };
  });
  return boxTreeOf(hits);
}

/** Whether a candidate may lie less than so many units from a box. */
export function mayBeNearer(distance: number, box: Box, unit: Span, hit: Hit): boolean {
  return unit.angle || distance === Infinity || mayLieWithin(box, hit.box!, distance * unit.size);
}

/** A distance in metres, or in degrees if its unit is an angle. It is a little more, to allow for rounding. */
export function searchRadius(distance: number, unit: Span | undefined): number {
  return distance * (unit?.size ?? 0) * (1 + 1e-9);
}

/** Windows that hold all that lies within a `searchRadius` of a box. */
export function searchWindows(box: Box, radius: number, unit: Span | undefined): Box[] {
  return !unit || unit.angle
    ? [[box[0] - radius, box[1] - radius, box[2] + radius, box[3] + radius]]
    : windowsAround(box, radius + 0.01);
}

export function nearerThan(distance: number, box: Box, unit: Span, { within }: Candidates): Hit[] {
  const windows = searchWindows(box, searchRadius(distance, unit), unit);
  return windows.flatMap(within).filter((hit) => mayBeNearer(distance, box, unit, hit));
}
