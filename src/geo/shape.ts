/** Coordinates as x, y, x, y, … */
export type Ring = number[];

/** A polygon's shell and holes. A point or a line is a part with one ring. */
export type Part = Ring[];

/** A two-dimensional geometry whose parts are all points (0), lines (1) or polygons (2). */
export interface Shape {
  dimension: 0 | 1 | 2;
  multi: boolean;
  parts: Part[];
}

/** West, south, east, north. */
export type Box = [number, number, number, number];

const TYPE_NAMES = ['Point', 'LineString', 'Polygon'] as const;

export function typeName(shape: Shape): string {
  return (shape.multi ? 'Multi' : '') + TYPE_NAMES[shape.dimension];
}

export function ringsOf(shape: Shape): Ring[] {
  return shape.parts.length === 1 ? shape.parts[0]! : shape.parts.flat();
}

export function boxOf(rings: Ring[]): Box {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) {
      const x = ring[i]!;
      const y = ring[i + 1]!;
      if (x < west) west = x;
      if (x > east) east = x;
      if (y < south) south = y;
      if (y > north) north = y;
    }
  }
  return [west, south, east, north];
}

/** The planar area of a closed ring: positive when it runs counter-clockwise. */
export function signedArea(ring: Ring): number {
  const x0 = ring[0]!;
  const y0 = ring[1]!;
  let twice = 0;
  for (let i = 2; i < ring.length - 2; i += 2) {
    twice += (ring[i]! - x0) * (ring[i + 3]! - y0) - (ring[i + 2]! - x0) * (ring[i + 1]! - y0);
  }
  return twice / 2;
}

export function reversed(ring: Ring): Ring {
  const result: Ring = [];
  for (let i = ring.length - 2; i >= 0; i -= 2) result.push(ring[i]!, ring[i + 1]!);
  return result;
}

/** Turns shells counter-clockwise and holes clockwise, in place (RFC 7946, section 3.1.6). */
export function wind(shape: Shape): void {
  if (shape.dimension !== 2) return;
  for (const part of shape.parts) {
    part.forEach((ring, index) => {
      if (signedArea(ring) > 0 !== (index === 0)) part[index] = reversed(ring);
    });
  }
}

/** Joins the members of a geometry collection. Only those of the highest dimension are kept. */
export function joinShapes(members: Shape[]): Shape | undefined {
  const filled = members.filter((member) => member.parts.length > 0);
  if (filled.length <= 1) return filled[0];
  const dimension = filled.reduce<number>((top, member) => Math.max(top, member.dimension), 0) as Shape['dimension'];
  const parts = filled.filter((member) => member.dimension === dimension).flatMap((member) => member.parts);
  return { dimension, multi: parts.length > 1, parts };
}

/** The centroid of the largest polygon's shell, or the first vertex of a point or line. */
export function anchorOf(shape: Shape): [x: number, y: number] {
  let shell = shape.parts[0]![0]!;
  if (shape.dimension !== 2) return [shell[0]!, shell[1]!];
  for (let i = 1; i < shape.parts.length; i++) {
    const other = shape.parts[i]![0]!;
    if (Math.abs(signedArea(other)) > Math.abs(signedArea(shell))) shell = other;
  }
  const x0 = shell[0]!;
  const y0 = shell[1]!;
  let [x, y, weight] = [0, 0, 0];
  for (let i = 2; i < shell.length - 2; i += 2) {
    const ax = shell[i]! - x0;
    const ay = shell[i + 1]! - y0;
    const bx = shell[i + 2]! - x0;
    const by = shell[i + 3]! - y0;
    const cross = ax * by - bx * ay;
    x += (ax + bx) * cross;
    y += (ay + by) * cross;
    weight += 3 * cross;
  }
  return weight === 0 ? [x0, y0] : [x0 + x / weight, y0 + y / weight];
}

/** A copy of the shapes with other rings. */
export function mapRings(members: Shape[], change: (ring: Ring) => Ring): Shape[] {
  return members.map((member) => ({ ...member, parts: member.parts.map((part) => part.map((ring) => change(ring))) }));
}

/** The ring with vertices added, so that no edge runs further than `step` along an axis. */
export function densified(ring: Ring, step: number): Ring {
  const result = ring.slice(0, 2);
  for (let i = 2; i < ring.length; i += 2) {
    const dx = ring[i]! - ring[i - 2]!;
    const dy = ring[i + 1]! - ring[i - 1]!;
    const pieces = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy)) / step);
    for (let n = 1; n < pieces; n++) result.push(ring[i - 2]! + (dx * n) / pieces, ring[i - 1]! + (dy * n) / pieces);
    result.push(ring[i]!, ring[i + 1]!);
  }
  return result;
}

export function boxesMeet(a: Box, b: Box): boolean {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}
