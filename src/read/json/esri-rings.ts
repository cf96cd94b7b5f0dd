import Flatbush from 'flatbush';
import { boxOf, type Part, type Ring, signedArea } from '../../geo/shape.js';
import { encloses } from '../../geo/window.js';

const SAMPLES = 7;

/**
 * Sorts a flat list of closed rings into polygons. ArcGIS winds shells clockwise and holes the other way, but other
 * programs do not, so a hole is a ring that lies in a shell. One that is wound like its shell must lie wholly in it.
 */
export function polygonsOf(rings: Ring[]): Part[] {
  if (rings.length < 2) return rings.map((ring) => [ring]);
  const all = rings.map((ring) => ({ ring, area: signedArea(ring), box: boxOf([ring]), part: [] as Part }));
  const bySize = all.toSorted((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const index = new Flatbush(rings.length);
  for (const { box } of bySize) index.add(...box);
  index.finish();
  for (const [rank, { ring, area, box, part }] of bySize.entries()) {
    const larger = index.search(...box, (other) => other < rank).sort((a, b) => b - a);
    const parent = larger
      .map((other) => bySize[other]!)
      .find((outer) => {
        if (outer.area > 0 !== area > 0) return shareInside(ring, outer.ring) > 0.5;
        return (
          box.every((side, i) => (i < 2 ? side >= outer.box[i]! : side <= outer.box[i]!)) &&
          shareInside(ring, outer.ring) === 1
        );
      });
    // A hole has no part of its own, so a ring in it is an island.
    (parent?.part.length ? parent.part : part).push(ring);
  }
  return all.map(({ part }) => part).filter((part) => part.length > 0);
}

/** Judged by the middles of some edges, since a hole may touch its shell at a vertex. */
function shareInside(ring: Ring, outer: Ring): number {
  const edges = ring.length / 2 - 1;
  const samples = Math.min(SAMPLES, edges);
  let inside = 0;
  for (let n = 0; n < samples; n++) {
    const at = 2 * Math.floor((n * edges) / samples);
    if (encloses(outer, (ring[at]! + ring[at + 2]!) / 2, (ring[at + 1]! + ring[at + 3]!) / 2)) inside++;
  }
  return inside / samples;
}
