import geographiclib from 'geographiclib-geodesic';
import { crossesAntimeridian } from './antimeridian.js';
import { boxOf, type Ring, type Shape } from './shape.js';

const { WGS84 } = geographiclib.Geodesic;
const ECCENTRICITY_SQUARED = WGS84.f * (2 - WGS84.f);
const RADIANS = Math.PI / 180;

/** Up to this extent in degrees, chords through the ellipsoid differ from geodesics by less than 1 in 10^7. */
const SMALL_RING = 0.03;

export interface Measures {
  /** Square metres. */
  area: number;
  /** Metres, around the holes too. */
  perimeter: number;
}

/** Measures polygons in CRS84 on the WGS 84 ellipsoid. */
export function measure(shape: Shape): Measures {
  const total = { area: 0, perimeter: 0 };
  const cut = crossesAntimeridian(shape);
  for (const part of shape.parts) {
    part.forEach((ring, index) => {
      const [west, south, east, north] = boxOf([ring]);
      const small = east - west < SMALL_RING && north - south < SMALL_RING;
      const { area, perimeter } = small ? measureByChords(ring) : measureByGeodesics(ring);
      total.area += index === 0 ? area : -area;
      total.perimeter += cut ? perimeter - seamLength(ring) : perimeter;
    });
  }
  return total;
}

export function geodesicLength(line: Ring): number {
  let length = 0;
  for (let i = 2; i < line.length; i += 2)
    length += geodesicDistance(line[i - 2]!, line[i - 1]!, line[i]!, line[i + 1]!);
  return length;
}

/** Earth-centred coordinates in metres. The straight line between two such points is never longer than the geodesic. */
export function earthCentred(longitude: number, latitude: number): [number, number, number] {
  const sin = Math.sin(latitude * RADIANS);
  const normal = WGS84.a / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin);
  const radius = normal * Math.cos(latitude * RADIANS);
  return [
    radius * Math.cos(longitude * RADIANS),
    radius * Math.sin(longitude * RADIANS),
    normal * (1 - ECCENTRICITY_SQUARED) * sin,
  ];
}

export function geodesicDistance(x1: number, y1: number, x2: number, y2: number): number {
  return WGS84.Inverse(y1, x1, y2, x2, geographiclib.Geodesic.DISTANCE).s12 ?? Number.NaN;
}

/** The edges along which a shape was cut at the antimeridian are no part of its boundary. */
function seamLength(ring: Ring): number {
  let length = 0;
  for (let i = 0; i < ring.length - 2; i += 2) {
    if (Math.abs(ring[i]!) === 180 && ring[i + 2] === ring[i]) {
      length += geodesicDistance(180, ring[i + 1]!, 180, ring[i + 3]!);
    }
  }
  return length;
}

function measureByGeodesics(ring: Ring): Measures {
  const polygon = WGS84.Polygon(false);
  for (let i = 0; i < ring.length - 2; i += 2) polygon.AddPoint(ring[i + 1]!, ring[i]!);
  const { area = 0, perimeter } = polygon.Compute(false, true);
  return { area: Math.abs(area), perimeter };
}

/** The vector area and the length of the ring in Earth-centred coordinates, relative to its first vertex. */
function measureByChords(ring: Ring): Measures {
  let [x0, z0, px, py, pz, ax, ay, az, perimeter] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = 0; i < ring.length; i += 2) {
    // The longitude difference is tiny, so two terms of each series are exact to the last bit.
    const lambda = (ring[i]! - ring[0]!) * RADIANS;
    const phi = ring[i + 1]! * RADIANS;
    const sin = Math.sin(phi);
    const normal = WGS84.a / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin);
    const radius = normal * Math.cos(phi);
    const height = normal * (1 - ECCENTRICITY_SQUARED) * sin;
    if (i === 0) [x0, z0] = [radius, height];
    const x = radius * (1 - (lambda * lambda) / 2) - x0;
    const y = radius * lambda * (1 - (lambda * lambda) / 6);
    const z = height - z0;
    ax += py * z - pz * y;
    ay += pz * x - px * z;
    az += px * y - py * x;
    perimeter += Math.sqrt((x - px) ** 2 + (y - py) ** 2 + (z - pz) ** 2);
    px = x;
    py = y;
    pz = z;
  }
  return { area: Math.sqrt(ax * ax + ay * ay + az * az) / 2, perimeter };
}
