import { quote, RowError } from '../errors.js';
import { type Part, type Ring, type Shape, typeName } from './shape.js';
import { MAX_GEOMETRY_NESTING } from './wkb.js';

export interface GeoJsonGeometry {
  type: string;
  coordinates: unknown[];
}

const DIMENSIONS = new Map<string, Shape['dimension']>([
  ['point', 0],
  ['linestring', 1],
  ['polygon', 2],
]);

/** Reads a GeoJSON geometry as `readWkb` reads WKB. */
export function readGeoJson(geometry: unknown, depth = 0): Shape[] {
  if (depth > MAX_GEOMETRY_NESTING) throw new RowError(`the geometry nests more than ${MAX_GEOMETRY_NESTING} deep`);
  const { type, coordinates, geometries } = Object(geometry) as Record<string, unknown>;
  const name = typeof type === 'string' ? type.toLowerCase() : '';
  if (name === 'geometrycollection') return list(geometries).flatMap((member) => readGeoJson(member, depth + 1));
  const multi = name.startsWith('multi');
  const dimension = DIMENSIONS.get(multi ? name.slice(5) : name);
  if (dimension === undefined) throw new RowError(`${quote(type ?? geometry)} is not a GeoJSON geometry type`);
  const parts = (multi ? list(coordinates) : [coordinates]).map((part) => readPart(list(part), dimension));
  return [{ dimension, multi, parts: parts.filter((part) => part.length > 0) }];
}

function readPart(part: unknown[], dimension: number): Part {
  if (part.length === 0) return [];
  const rings = dimension === 2 ? part : [dimension === 1 ? part : [part]];
  return rings.map(readRing).filter((ring) => ring.length > 0);
}

function readRing(positions: unknown): Ring {
  const ring: Ring = [];
  for (const position of list(positions)) {
    if (!Array.isArray(position) || typeof position[0] !== 'number' || typeof position[1] !== 'number') {
      throw new RowError(`the geometry has ${quote(position)} where a pair of numbers belongs`);
    }
    ring.push(position[0], position[1]);
  }
  return ring;
}

function list(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw new RowError(`the geometry has ${quote(value)} where a list belongs`);
  return value;
}

export function writeGeoJson(shape: Shape): GeoJsonGeometry {
  const parts = shape.parts.map((part): unknown[] => {
    const rings = part.map(positionsOf);
    return shape.dimension === 2 ? rings : shape.dimension === 1 ? rings[0]! : rings[0]![0]!;
  });
  return { type: typeName(shape), coordinates: shape.multi ? parts : parts[0]! };
}

function positionsOf(ring: Ring): number[][] {
  const positions: number[][] = [];
  for (let i = 0; i < ring.length; i += 2) positions.push([ring[i]!, ring[i + 1]!]);
  return positions;
}
