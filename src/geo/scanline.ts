import { anchorOf, boxOf, type Ring, ringsOf, type Shape } from './shape.js';
import { encloses } from './window.js';

/**
 * Where rings cross each of `count` level lines, from the left. The lines are at `first`, `first` + 1 and so on.
 * Between the first crossing and the second a line is inside, and so on in pairs.
 */
export function crossings(rings: Ring[], first: number, count: number): number[][] {
  const lines = Array.from({ length: count }, (): number[] => []);
  for (const ring of rings) {
    for (let i = 2; i < ring.length; i += 2) {
      // An edge is always followed upwards, so that two fields that share it get the same crossings.
      const low = ring[i - 1]! < ring[i + 1]! ? i - 2 : i;
      const high = 2 * i - 2 - low;
      const x = ring[low]!;
      const y = ring[low + 1]!;
      const slope = (ring[high]! - x) / (ring[high + 1]! - y);
      const end = Math.min(count, Math.ceil(ring[high + 1]! - first));
      for (let line = Math.max(0, Math.ceil(y - first)); line < end; line++)
        lines[line]!.push(x + (first + line - y) * slope);
    }
  }
  for (const line of lines) line.sort((a, b) => a - b);
  return lines;
}

/** A point of the shape: its anchor, or if that is in a hole or a bay, the middle of its widest stretch at that height. */
export function pointIn(shape: Shape): [x: number, y: number] {
  const [x, y] = anchorOf(shape);
  const rings = ringsOf(shape);
  if (shape.dimension !== 2 || rings.filter((ring) => encloses(ring, x, y)).length % 2 === 1) return [x, y];
  // At the height of a vertex, the stretch could run along an edge.
  let [, below, , above] = boxOf(rings);
  for (const ring of rings) {
    for (let i = 1; i < ring.length; i += 2) {
      if (ring[i]! <= y) below = Math.max(below, ring[i]!);
      else above = Math.min(above, ring[i]!);
    }
  }
  const level = (below + above) / 2;
  const line = crossings(rings, level, 1)[0]!;
  let widest = 0;
  for (let i = 2; i < line.length; i += 2) if (line[i + 1]! - line[i]! > line[widest + 1]! - line[widest]!) widest = i;
  return line.length > 0 ? [(line[widest]! + line[widest + 1]!) / 2, level] : [x, y];
}
