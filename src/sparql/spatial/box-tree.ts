import Flatbush from 'flatbush';
import type { Box } from '../../geo/shape.js';
import { orUnbound } from '../functions/call.js';
import type { Geometry } from '../functions/geometry.js';

/** Things that can be found by their boxes. */
export interface BoxTree<T> {
  /** About so many that lie near a box, or all if there are no more. */
  near(box: Box, count: number): T[];
  /** Those whose boxes meet a window. */
  within(window: Box): T[];
  /** Those that have no place in it. */
  boxless: T[];
}

/** Where a search finds a geometry. Undefined if it is empty, cannot be read or crosses the antimeridian. */
export function searchBoxOf(read: () => Geometry): Box | undefined {
  const box = orUnbound(() => {
    const geometry = read();
    return geometry.empty ? undefined : geometry.geographic && geometry.reach;
  });
  // Only fields are cut at the antimeridian, so a search does not look past it.
  return box && box[0] >= -180 && box[2] <= 180 ? box : undefined;
}

export function boxTreeOf<T extends { box: Box | undefined }>(items: T[]): BoxTree<T> {
  const boxed = items.filter(({ box }) => box);
  const tree = boxed.length > 0 ? new Flatbush(boxed.length) : undefined;
  for (const { box } of boxed) tree!.add(...box!);
  tree?.finish();
  const at = (places: number[] = []): T[] => places.map((place) => boxed[place]!);
  return {
    near: ([west, south, east, north], count) => at(tree?.neighbors((west + east) / 2, (south + north) / 2, count)),
    within: (window) => at(tree?.search(...window)),
    boxless: items.filter(({ box }) => !box),
  };
}
