import type { Segments } from './distance.js';
import { earthCentred } from './measure.js';
import { radiusOf } from './reach.js';
import { ringsOf } from './shape.js';
import type { Sieve } from './sieve.js';

type Point = [number, number, number];

const EARTH_RADIUS = 6_335_000;

/** The straight line from a point to segment `i`. */
function chordTo(point: Point, ends: number[], i: number): number {
  let [along, squared, own] = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const edge = ends[i * 6 + 3 + axis]! - ends[i * 6 + axis]!;
    const offset = point[axis]! - ends[i * 6 + axis]!;
    along += edge * offset;
    squared += edge * edge;
    own += offset * offset;
  }
  const share = along > 0 ? Math.min(1, along / squared) : 0;
  return Math.sqrt(Math.max(0, own - 2 * share * along + share * share * squared));
}

/** For the condition that a field comes nearer than so many metres to some edges. With `ownShape` it is the field's shape that does. */
export function distanceSieve({ ends }: Segments, metres: number, ownShape: boolean): Sieve {
  // A way along the ground is longer than its chord, and an edge lies a little off its own.
  const margin = 0.5 + metres * 1e-4;
  const surely = Math.min(
    metres - margin,
    2 * EARTH_RADIUS * Math.sin(Math.min(1, metres / EARTH_RADIUS / 2)) - margin,
  );
  const never = metres + margin;
  const sieve = (near: number[], isApart: boolean): Sieve => ({
    within(box) {
      const [centre, radius] = [earthCentred((box[0] + box[2]) / 2, (box[1] + box[3]) / 2), radiusOf(box)];
      let least = Infinity;
      const reaching = near.filter((i) => {
        const chord = chordTo(centre, ends, i);
        least = Math.min(least, chord);
        return chord - radius <= never;
      });
      return least + radius < surely || (reaching.length > 0 && sieve(reaching, least > radius + margin));
    },
    judge(shape) {
      if (!ownShape) return undefined;
      let [least, longest] = [Infinity, 0];
      for (const ring of ringsOf(shape)) {
        let before: Point | undefined;
        for (let at = 0; at < ring.length; at += 2) {
          const point = earthCentred(ring[at]!, ring[at + 1]!);
          for (const i of near) least = Math.min(least, chordTo(point, ends, i));
          if (least < surely) return true;
          if (before)
            longest = Math.max(longest, Math.hypot(point[0] - before[0], point[1] - before[1], point[2] - before[2]));
          before = point;
        }
      }
      // Edges that come into the field's box may lie in the field.
      return isApart && least - 0.51 * longest > never && longest < 10_000 ? false : undefined;
    },
  });
  return sieve(
    Array.from({ length: ends.length / 6 }, (_, i) => i),
    false,
  );
}
