import type { Box } from './shape.js';

/** The bounds of many boxes, kept both for a map centred on Greenwich and for one centred on the antimeridian. */
export interface Extent {
  box: Box;
  /** West and east in longitudes from 0 to 360. */
  pacific: [number, number];
}

export function emptyExtent(): Extent {
  return { box: [180, 90, -180, -90], pacific: [360, 0] };
}

/** Adds a box whose west exceeds its east if it crosses the antimeridian. */
export function extend({ box, pacific }: Extent, [west, south, east, north]: Box): void {
  const crosses = west > east;
  box[0] = Math.min(box[0], crosses ? -180 : west);
  box[1] = Math.min(box[1], south);
  box[2] = Math.max(box[2], crosses ? 180 : east);
  box[3] = Math.max(box[3], north);
  const overGreenwich = west < 0 && east >= 0;
  pacific[0] = Math.min(pacific[0], overGreenwich ? 0 : west < 0 ? west + 360 : west);
  pacific[1] = Math.max(pacific[1], overGreenwich ? 360 : east < 0 ? east + 360 : east);
}

/** The narrower of the two ways to bound everything. */
export function narrowest({ box, pacific: [west, east] }: Extent): Box {
  const acrossAntimeridian = west <= 180 && east >= 180 && east - west < box[2] - box[0] - 1e-9;
  return acrossAntimeridian ? [west, box[1], Number((east - 360).toFixed(9)), box[3]] : box;
}
