import { RowError } from '../../errors.js';
import { metricBuffer } from '../../geo/buffer.js';
import { distanceBetween } from '../../geo/distance.js';
import { geodesicLength, measure } from '../../geo/measure.js';
import { mapRings, ringsOf, type Shape } from '../../geo/shape.js';
import { alike, type Geometry, geos } from './geometry.js';
import { CRS84_IRI } from './projections.js';
import { holds } from './topology.js';
import type { Span } from './units.js';

const { api } = geos;

export const METRE: Span = { size: 1, angle: false };
const NO_POLYGON: Shape = { dimension: 2, multi: false, parts: [] };

export function requireFilled(geometry: Geometry): Geometry {
  if (geometry.empty) throw new RowError('the geometry is empty');
  return geometry;
}

/** The result of a GEOS function of one geometry. */
export function derive(name: string, geometry: Geometry, ...more: number[]): Geometry {
  return geometry.with(api.using(api.call(name, geometry.handle, ...more), api.toShapes));
}

function valid({ members }: Geometry): Shape[] {
  return members.flatMap((member) =>
    member.dimension === 2 && geos.flaw(member) ? (geos.repair(member) ?? []) : member,
  );
}

export function overlay(operation: string, left: Geometry, right: Geometry): Geometry {
  const [a, b] = alike(left, right);
  return a.with(geos.overlay(operation, valid(a), valid(b))).in(left.traits.crs);
}

export function unite(geometry: Geometry): Geometry {
  return geometry.with(geos.union(valid(geometry)));
}

/** In square metres. */
export function areaOf(geometry: Geometry): number {
  return geometry.geographic.members.reduce(
    (sum, member) => sum + (member.dimension === 2 ? measure(member).area : 0),
    0,
  );
}

/** The length of its lines and of its polygons' rings. */
export function lengthOf(geometry: Geometry, unit: Span): number {
  const { members, handle } = geometry.geographic;
  if (unit.angle) return api.number('Length', handle) / unit.size;
  const lengths = members.flatMap((member) =>
    member.dimension === 2 ? measure(member).perimeter : ringsOf(member).map(geodesicLength),
  );
  return lengths.reduce((sum, length) => sum + length, 0) / unit.size;
}

/** An angle is measured in the plane of longitude and latitude, and a length on the ellipsoid. */
export function distance(left: Geometry, right: Geometry, unit: Span): number {
  const [a, b] = [requireFilled(left).geographic, requireFilled(right).geographic];
  if (unit.angle) return api.number('Distance', a.handle, b.handle) / unit.size;
  return holds('sfIntersects', a, b) ? 0 : distanceBetween(a.segments, b.segments) / unit.size;
}

export function buffer(geometry: Geometry, radius: number, unit: Span): Geometry {
  const members = valid(geometry.geographic);
  const size = radius * unit.size;
  const shape =
    members.length === 0 ? undefined : unit.angle ? geos.buffer(members, size) : metricBuffer(members, size, geos);
  return geometry.with([shape ?? NO_POLYGON], CRS84_IRI).in(geometry.traits.crs);
}

/** In CRS84 it is round on the ground, and so an ellipse in degrees. */
export function boundingCircle(geometry: Geometry): Geometry {
  const { members, box } = requireFilled(geometry).geographic;
  const squeeze = Math.cos((((box[1] + box[3]) / 2) * Math.PI) / 180);
  const scaled = (shapes: Shape[], factor: number): Shape[] =>
    mapRings(shapes, (ring) => ring.map((value, i) => (i % 2 ? value : value * factor)));
  const { centre, radius } = api.boundingCircle(geometry.with(scaled(members, squeeze)).handle);
  // A buffer's edges cut inside its radius, and the circle must hold every vertex.
  const circle = geos.buffer(centre, radius / Math.cos(Math.PI / 128));
  return geometry.with(scaled(circle ? [circle] : centre, 1 / squeeze), CRS84_IRI).in(geometry.traits.crs);
}

/** Its direct parts. A geometry that is no collection is its own one part. */
export function partsOf(geometry: Geometry): Geometry[] {
  const { type, members } = geometry;
  const shapes =
    type === 'GeometryCollection'
      ? members
      : members.flatMap((member) => member.parts.map((part) => ({ ...member, multi: false, parts: [part] })));
  return shapes.map((shape) => geometry.with([shape]));
}
