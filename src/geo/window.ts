import { type Box, type Ring, ringsOf, type Shape } from './shape.js';

/** A box whose west exceeds its east as two that do not. */
export function splitAtAntimeridian([west, south, east, north]: Box): Box[] {
  if (west <= east) return [[west, south, east, north]];
  return [
    [west, south, 180, north],
    [-180, south, east, north],
  ];
}

/** The box with about so many metres added on each side. */
export function widened([west, south, east, north]: Box, metres: number): Box {
  const up = metres / 111_000;
  const across = up / Math.max(0.01, Math.cos(((south + north) * Math.PI) / 360));
  return [Math.max(-180, west - across), south - up, Math.min(180, east + across), north + up];
}

/** Whether a shape and a box, which may be a line or a point, have any point in common. */
export function meetsBox(shape: Shape, box: Box): boolean {
  const rings = ringsOf(shape);
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) if (edgeMeets(ring, Math.max(0, i - 2), i, box)) return true;
  }
  return shape.dimension === 2 && rings.filter((ring) => encloses(ring, box[0], box[1])).length % 2 === 1;
}

/** It does if their bounds overlap, and the box does not lie wholly on one side of it. */
function edgeMeets(ring: Ring, from: number, to: number, [west, south, east, north]: Box): boolean {
  const [ax, ay, bx, by] = [ring[from]!, ring[from + 1]!, ring[to]!, ring[to + 1]!];
  if (Math.max(ax, bx) < west || Math.min(ax, bx) > east || Math.max(ay, by) < south || Math.min(ay, by) > north)
    return false;
  const side = (x: number, y: number): number => Math.sign((bx - ax) * (y - ay) - (by - ay) * (x - ax));
  return Math.abs(side(west, south) + side(west, north) + side(east, south) + side(east, north)) < 4;
}

export function encloses(ring: Ring, x: number, y: number): boolean {
  let inside = false;
  for (let i = 2; i < ring.length; i += 2) {
    const [ax, ay, bx, by] = [ring[i - 2]!, ring[i - 1]!, ring[i]!, ring[i + 1]!];
    if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
  }
  return inside;
}

export function boxShape(box: Box): Shape {
  const parts = splitAtAntimeridian(box).map(([w, s, e, n]) => [[w, s, e, s, e, n, w, n, w, s]]);
  return { dimension: 2, multi: parts.length > 1, parts };
}
