// Over some kilometres a projection differs from a cubic in x and y by under a micrometre, and takes twenty times as long.
import type { Box, Ring } from '../../geo/shape.js';

/** Where a cubic is given its values along each side of a box, from −1 to 1. */
const NODES = [-1, -0.5, 0.5, 1];

/** The 16 points that `cubicThrough` needs the places of. */
export function nodesOf([west, south, east, north]: Box): Ring[] {
  const between = (from: number, to: number, share: number): number => from + ((to - from) * (share + 1)) / 2;
  return NODES.flatMap((v) => NODES.map((u) => [between(west, east, u), between(south, north, v)]));
}

/** From the values at `NODES` to the factors of 1, t, t² and t³. */
function factorsOf([a, b, c, d]: number[]): number[] {
  const [outerEven, innerEven, outerOdd, innerOdd] = [(d! + a!) / 2, (c! + b!) / 2, (d! - a!) / 2, c! - b!];
  const [square, cube] = [((outerEven - innerEven) * 4) / 3, ((outerOdd - innerOdd) * 4) / 3];
  return [outerEven - square, outerOdd - cube, square, cube];
}

/** Gives moved copies of rings. */
export function cubicThrough([west, south, east, north]: Box, places: Ring[]): (ring: Ring) => Ring {
  const four = [0, 1, 2, 3];
  // For x and then y, for each power of u, the factors of the powers of v.
  const factors = Float64Array.from(
    [0, 1].flatMap((axis) => {
      const rows = four.map((row) => factorsOf(four.map((column) => places[4 * row + column]![axis]!)));
      return four.flatMap((power) => factorsOf(rows.map((row) => row[power]!)));
    }),
  );
  const [perX, perY] = [2 / (east - west), 2 / (north - south)];
  return (ring) => {
    const moved = ring.slice();
    for (let at = 0; at < ring.length; at += 2) {
      const u = (ring[at]! - west) * perX - 1;
      const v = (ring[at + 1]! - south) * perY - 1;
      for (let axis = 0; axis < 2; axis++) {
        let value = 0;
        for (let i = 16 * axis + 12; i >= 16 * axis; i -= 4)
          value = value * u + (factors[i]! + v * (factors[i + 1]! + v * (factors[i + 2]! + v * factors[i + 3]!)));
        moved[at + axis] = value;
      }
    }
    return moved;
  };
}
