import geographiclib from 'geographiclib-geodesic';
import { RowError } from '../errors.js';
import type { Geos } from './geos.js';
import { normalise } from './normalise.js';
import { boxOf, densified, joinShapes, mapRings, type Ring, ringsOf, type Shape } from './shape.js';

const { WGS84 } = geographiclib.Geodesic;
const RADIANS = Math.PI / 180;

/** Within this many degrees, one projection is true to 1 in 10,000. */
const LOCAL = 2;

/** What lies within so many metres of shapes in CRS84, or for a negative radius so far inside them. */
export function metricBuffer(members: Shape[], metres: number, geos: Geos): Shape | undefined {
  const dense = mapRings(members, (ring) => densified(ring, 0.01));
  const [west, south, east, north] = boxOf(dense.flatMap(ringsOf));
  if (Math.max(east - west, north - south) <= LOCAL) return localBuffer(dense, metres, geos);
  const edges = dense.flatMap(ringsOf).flatMap(localPieces);
  const margin = geos.union(edges.flatMap((piece) => localBuffer([piece], Math.abs(metres), geos) ?? []));
  const areas = members.filter(({ dimension }) => dimension === 2);
  return joinShapes(
    metres < 0 ? geos.overlay('Difference', geos.union(areas), margin) : geos.union([...areas, ...margin]),
  );
}

/** Cuts a dense ring into lines that each stay within LOCAL. */
function localPieces(ring: Ring): Shape[] {
  const pieces: Shape[] = [];
  let start = 0;
  for (let i = 0; i < ring.length; i += 2) {
    const far = Math.max(Math.abs(ring[i]! - ring[start]!), Math.abs(ring[i + 1]! - ring[start + 1]!)) > LOCAL / 2;
    if (!far && i < ring.length - 2) continue;
    pieces.push({ dimension: i > start ? 1 : 0, multi: false, parts: [[ring.slice(start, i + 2)]] });
    start = i;
  }
  return pieces;
}

/** Buffers in an azimuthal equidistant projection around the shapes' middle. */
function localBuffer(members: Shape[], metres: number, geos: Geos): Shape | undefined {
  const [west, south, east, north] = boxOf(members.flatMap(ringsOf));
  const [x0, y0] = [(west + east) / 2, (south + north) / 2];
  if (Math.max(-south, north) + metres / 110_500 >= 90) throw new RowError('the buffer would reach a pole');
  const project = (x: number, y: number): number[] => {
    const { s12 = 0, azi1 = 0 } = WGS84.Inverse(y0, x0, y, x);
    return [s12 * Math.sin(azi1 * RADIANS), s12 * Math.cos(azi1 * RADIANS)];
  };
  const unproject = (x: number, y: number): number[] => {
    const { lon2 = 0, lat2 = 0 } = WGS84.Direct(y0, x0, Math.atan2(x, y) / RADIANS, Math.hypot(x, y));
    return [Math.round(lon2 * 1e9) / 1e9, Math.round(lat2 * 1e9) / 1e9];
  };
  const planar = geos.buffer(mapVertices(members, project), metres);
  if (!planar) return undefined;
  const dense = mapRings([planar], (ring) => densified(ring, Math.max(1000, metres / 20)));
  return normalise(mapVertices(dense, unproject), undefined, geos).shape;
}

function mapVertices(members: Shape[], change: (x: number, y: number) => number[]): Shape[] {
  return mapRings(members, (ring) => ring.flatMap((x, i) => (i % 2 === 0 ? change(x, ring[i + 1]!) : [])));
}
