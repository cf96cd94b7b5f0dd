import type { Geos } from './geos.js';
import { type Box, boxOf, type Part, type Ring, ringsOf, type Shape } from './shape.js';

/** Whether a normalised shape was cut at the antimeridian: it has a part on each side, and none that spans the map. */
export function crossesAntimeridian(shape: Shape): boolean {
  if (shape.parts.length < 2) return false;
  const boxes = shape.parts.map(boxOf);
  return boxes.some(([w, , e]) => e === 180 && w > -180) && boxes.some(([w, , e]) => w === -180 && e < 180);
}

/** The bounding box of RFC 7946, section 5.2: west exceeds east when the shape crosses the antimeridian. */
export function extentOf(shape: Shape): Box {
  const box = boxOf(ringsOf(shape));
  if (!crossesAntimeridian(shape)) return box;
  const boxes = shape.parts.map(boxOf);
  const west = boxes.reduce((least, [w, , e]) => (w + e > 0 ? Math.min(least, w) : least), 180);
  const east = boxes.reduce((most, [w, , e]) => (w + e > 0 ? most : Math.max(most, e)), -180);
  return west > east ? [west, box[1], east, box[3]] : box;
}

/** Makes longitudes continuous in place, so that an edge from 179 to -179 runs from 179 to 181. */
export function unwrap(shape: Shape): void {
  for (const part of shape.parts) {
    part.forEach((ring, index) => {
      const continuous = unwrapRing(ring, shape.dimension === 2);
      const turns = index === 0 ? 0 : Math.round((middle(part[0]!) - middle(continuous)) / 360);
      part[index] = shifted(continuous, turns * 360);
    });
  }
}

function middle(ring: Ring): number {
  const [west, , east] = boxOf([ring]);
  return (west + east) / 2;
}

function unwrapRing(ring: Ring, closed: boolean): Ring {
  const result = ring.slice();
  let offset = 0;
  let edgeToEdge = 0;
  for (let i = 2; i < ring.length; i += 2) {
    const step = ring[i]! - ring[i - 2]!;
    if (Math.abs(step) > 180) offset -= Math.sign(step) * 360;
    if (Math.abs(step) === 360) edgeToEdge++;
    result[i] = ring[i]! + offset;
  }
  // A ring around a pole, or a band from one edge of the map to the other, is meant as drawn.
  const [west, , east] = boxOf([result]);
  return (closed && offset !== 0) || (edgeToEdge > 0 && west === east) ? ring : result;
}

function shifted(ring: Ring, degrees: number): Ring {
  return degrees === 0 ? ring : ring.map((value, i) => (i % 2 === 0 ? Number((value + degrees).toFixed(12)) : value));
}

/** Cuts a valid, unwrapped shape at the antimeridian and moves every piece to within ±180 (RFC 7946, 3.1.9). */
export function cutAtAntimeridian(shape: Shape, geos: Geos): Shape {
  const parts: Part[] = [];
  for (const turn of [-360, 0, 360]) {
    const piece = geos.clip(shape, [turn - 180, -90, turn + 180, 90]);
    if (piece?.dimension !== shape.dimension) continue;
    for (const part of piece.parts) parts.push(part.map((ring) => shifted(ring, -turn)));
  }
  return { dimension: shape.dimension, multi: shape.multi || parts.length > 1, parts };
}
