import { RowError } from '../errors.js';
import { cutAtAntimeridian, unwrap } from './antimeridian.js';
import type { Transform } from './crs.js';
import type { Geos } from './geos.js';
import { boxOf, joinShapes, type Ring, ringsOf, type Shape, wind } from './shape.js';
import { isPlainlyValid } from './simple-ring.js';

export interface Normalised {
  shape: Shape;
  /** What was wrong with the source's geometry, if it had to be repaired. */
  repair: string | undefined;
}

/** Makes one valid, counter-clockwise shape in CRS84 from a source's geometry. Throws RowError if there is none. */
export function normalise(members: Shape[], transform: Transform | undefined, geos: Geos): Normalised {
  let shape = joinShapes(members);
  if (!shape) throw new RowError('the geometry is empty');
  const { dimension, multi } = shape;
  let repair = members.some((member) => member.parts.length > 0 && member.dimension < dimension)
    ? 'stray points or lines in a geometry collection'
    : undefined;
  if (!ringsOf(shape).every(allFinite)) throw new RowError('the geometry has a coordinate that is not a finite number');
  if (transform) transform(ringsOf(shape));
  const [west, south, east, north] = boxOf(ringsOf(shape));
  if (transform && !ringsOf(shape).every(allFinite))
    throw new RowError('the geometry lies outside the area of its CRS');
  if (south < -90 || north > 90 || west < -360 || east > 360) throw new RowError('its coordinates are not degrees');
  if (dimension > 0) repair = completeRings(shape) ?? repair;
  const wraps = east - west > 180 || west < -180 || east > 180;
  if (wraps) unwrap(shape);

  const flaw = isPlainlyValid(shape) ? undefined : geos.flaw(shape);
  if (flaw) shape = repaired(shape, geos);
  if (wraps && leavesTheMap(shape)) {
    shape = cutAtAntimeridian(shape, geos);
    if (geos.flaw(shape)) shape = repaired(shape, geos);
  }
  shape.multi ||= multi;
  wind(shape);
  return { shape, repair: repair ?? flaw };
}

function allFinite(ring: Ring): boolean {
  for (let i = 0; i < ring.length; i++) if (!Number.isFinite(ring[i])) return false;
  return true;
}

function leavesTheMap(shape: Shape): boolean {
  const [west, , east] = boxOf(ringsOf(shape));
  return west < -180 || east > 180;
}

/** Closes rings and pads short ones, because GEOS refuses to read either. */
function completeRings(shape: Shape): string | undefined {
  let repair: string | undefined;
  for (const ring of ringsOf(shape)) {
    if (shape.dimension === 2 && (ring[0] !== ring.at(-2) || ring[1] !== ring.at(-1))) {
      ring.push(ring[0]!, ring[1]!);
      repair = 'unclosed ring';
    }
    while (ring.length < shape.dimension * 4) ring.push(ring[0]!, ring[1]!);
  }
  return repair;
}

function repaired(shape: Shape, geos: Geos): Shape {
  const result = geos.repair(shape);
  if (result?.dimension !== shape.dimension) {
    throw new RowError(`the geometry has no ${shape.dimension === 2 ? 'area' : 'length'}`);
  }
  return result;
}
