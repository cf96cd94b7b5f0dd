import type { GeosApi } from '../geo/geos-api.js';
import { type Box, boxOf, ringsOf } from '../geo/shape.js';
import { findOverlaps } from '../link/overlaps.js';
import type { Outline, Release } from '../store/release.js';

/** A smaller overlap would not show in a share of four decimals. */
const LEAST_SHARE = 1e-5;
/** About a metre, in degrees. */
const NEAR = 1e-5;

/** Two fields by their numbers, and how much of each lies in the other. NaN if they have no area, and only may meet. */
type Pair = [from: number, to: number, fromShare: number, toShare: number];

/** The overlaps of some neighbouring fields of one release with the fields of another: the numbers of one pair after another. */
export function measure(from: Release, to: Release, fids: number[], geos: GeosApi): Float64Array {
  const outlines = from.outlinesOf(fids);
  const pairs = findOverlaps(outlines, to, LEAST_SHARE, geos).map(
    ([a, b, aShare, bShare]): Pair => [a.fid, b.fid, Math.round(aShare * 1e7) / 1e7, Math.round(bShare * 1e7) / 1e7],
  );
  const thin = outlines.filter(({ shape }) => shape.dimension < 2);
  const all = pairs
    .concat(thin.flatMap((outline) => pairsWithoutArea(outline, to)))
    .sort((p, q) => p[0] - q[0] || p[1] - q[1]);
  const numbers = new Float64Array(4 * all.length);
  for (const [i, pair] of all.entries()) numbers.set(pair, 4 * i);
  return numbers;
}

/** A point or a line lies wholly on another if their boxes agree to a metre. */
function pairsWithoutArea({ fid, shape }: Outline, others: Release): Pair[] {
  const box = boxOf(ringsOf(shape));
  const window = box.map((side, i) => side + (i < 2 ? -NEAR : NEAR)) as Box;
  return others.outlinesOf(others.boxesIn(window).map(([other]) => other)).map((other) => {
    const agrees = boxOf(ringsOf(other.shape)).every((side, i) => Math.abs(side - box[i]!) <= NEAR);
    const share = agrees && other.shape.dimension === shape.dimension ? 1 : NaN;
    return [fid, other.fid, share, share];
  });
}
