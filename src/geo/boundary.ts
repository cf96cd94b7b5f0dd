import { hash } from 'node:crypto';
import { type Ring, reversed, type Shape, signedArea } from './shape.js';

/** Vertices are compared at seven decimals of a degree, about a centimetre. ±180 of these fit in 32 bits. */
const GRID = 1e7;

/**
 * Names a shape: 24 hex digits that do not depend on the first vertex or direction of a ring, on repeated
 * vertices, or on the order of parts and holes. They stand in URIs, so this function must never change.
 */
export function boundaryHash(shape: Shape): string {
  const closed = shape.dimension === 2;
  const parts = shape.parts.map((part) => {
    const [shell, ...holes] = part.map((ring) => ringHash(ring, closed));
    return holes.length === 0 ? shell! : hash('sha256', `${shell}-${holes.sort().join()}`);
  });
  const whole = parts.length === 1 && closed ? parts[0]! : hash('sha256', `${shape.dimension}:${parts.sort().join()}`);
  return whole.slice(0, 24);
}

function ringHash(source: Ring, closed: boolean): string {
  const backwards = closed ? signedArea(source) < 0 : compareVertices(source, 0, source.length - 2) > 0;
  const ring = snapped(backwards ? reversed(source) : source, closed);
  const start = closed ? leastRotation(ring) : 0;
  const bytes = Buffer.allocUnsafe(ring.length * 4);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0, at = start; i < ring.length; i++, at = at + 1 === ring.length ? 0 : at + 1)
    view.setInt32(i * 4, ring[at]!, true);
  return hash('sha256', bytes);
}

function snapped(ring: Ring, closed: boolean): Ring {
  const result: Ring = [];
  let [lastX, lastY] = [Number.NaN, Number.NaN];
  for (let i = 0; i < ring.length; i += 2) {
    const x = Math.round(ring[i]! * GRID);
    const y = Math.round(ring[i + 1]! * GRID);
    if (x !== lastX || y !== lastY) result.push(x, y);
    lastX = x;
    lastY = y;
  }
  if (closed && result.length > 2) result.length -= 2;
  return result;
}

function compareVertices(ring: Ring, a: number, b: number): number {
  return ring[a]! - ring[b]! || ring[a + 1]! - ring[b + 1]!;
}

/** Where the ring's lexicographically least rotation starts, in linear time even if vertices recur. */
function leastRotation(ring: Ring): number {
  const n = ring.length;
  let [a, b, matched] = [0, 2, 0];
  while (a < n && b < n && matched < n) {
    const order = compareVertices(ring, (a + matched) % n, (b + matched) % n);
    if (order === 0) {
      matched += 2;
      continue;
    }
    if (order > 0) a += matched + 2;
    else b += matched + 2;
    if (a === b) b += 2;
    matched = 0;
  }
  return Math.min(a, b);
}
