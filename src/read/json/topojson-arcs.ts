// TopoJSON's geometries, from the arcs that they share: https://github.com/topojson/topojson-specification
import { quote, RowError } from '../../errors.js';
import { isObject, type Value } from '../../fields/value.js';
import type { Part, Ring, Shape } from '../../geo/shape.js';
import { MAX_GEOMETRY_NESTING } from '../../geo/wkb.js';
import { MAX_FEATURE_BYTES } from '../source.js';
import { listOf, type Point, pointOf } from './row.js';

/** All arcs in one array, at 16 bytes a vertex. As the lists that `topojson-client` takes, they need five times that. */
export interface Arcs {
  coordinates: Float64Array;
  /** Where each arc starts, and where the last ends. */
  starts: number[];
  /** Of a quantized topology, whose arcs are steps on a grid. */
  transform: { scale: Point; translate: Point } | undefined;
}

export function addArc(arcs: Arcs, arc: Value): void {
  const positions = listOf(arc);
  let at = arcs.starts.at(-1)!;
  if (at + 2 * positions.length > arcs.coordinates.length) {
    const larger = new Float64Array(Math.ceil(1.5 * (at + 2 * positions.length)));
    larger.set(arcs.coordinates);
    arcs.coordinates = larger;
  }
  let last: Point = [0, 0];
  for (const position of positions) {
    const point = pointOf(position);
    last = arcs.transform ? [last[0] + point[0], last[1] + point[1]] : point;
    arcs.coordinates.set(placed(arcs, last), at);
    at += 2;
  }
  arcs.starts.push(at);
}

function placed({ transform }: Arcs, [x, y]: Point): Point {
  return transform
    ? [x * transform.scale[0] + transform.translate[0], y * transform.scale[1] + transform.translate[1]]
    : [x, y];
}

/** A negative number is the complement of an arc that runs the other way. Each arc starts where the last ends. */
function joinArcs({ coordinates, starts }: Arcs, numbers: Value): Ring {
  const ring: Ring = [];
  for (const number of listOf(numbers)) {
    const index = typeof number === 'number' && number < 0 ? -number - 1 : number;
    if (typeof index !== 'number' || starts[index + 1] === undefined)
      throw new RowError(`the geometry has the arc ${quote(number)}, which the file lacks`);
    const [start, end] = [starts[index]!, starts[index + 1]!];
    for (let step = ring.length > 0 ? 2 : 0; step < end - start; step += 2) {
      const at = index === number ? start + step : end - 2 - step;
      ring.push(coordinates[at]!, coordinates[at + 1]!);
    }
    if (ring.length > MAX_FEATURE_BYTES / 8)
      throw new RowError(`the geometry is larger than ${MAX_FEATURE_BYTES / 2 ** 20} MiB`);
  }
  return ring;
}

const PARTS = new Map<string, [Shape['dimension'], (arcs: Arcs, part: Value) => Part]>([
  ['Point', [0, (arcs, part) => [placed(arcs, pointOf(part))]]],
  ['LineString', [1, (arcs, part) => [joinArcs(arcs, part)]]],
  ['Polygon', [2, (arcs, part) => listOf(part).map((ring) => joinArcs(arcs, ring))]],
]);

export function readTopoGeometry(geometry: Value, arcs: Arcs, depth = 0): Shape[] {
  if (depth > MAX_GEOMETRY_NESTING) throw new RowError(`the geometry nests more than ${MAX_GEOMETRY_NESTING} deep`);
  if (!isObject(geometry) || geometry.type == null) return [];
  const type = String(geometry.type);
  if (type === 'GeometryCollection')
    return listOf(geometry.geometries).flatMap((member) => readTopoGeometry(member, arcs, depth + 1));
  const kind = PARTS.get(type.replace(/^Multi/, ''));
  if (!kind) throw new RowError(`${quote(geometry.type)} is not a TopoJSON geometry type`);
  const [dimension, readPart] = kind;
  const [multi, content] = [type.startsWith('Multi'), listOf(dimension === 0 ? geometry.coordinates : geometry.arcs)];
  const parts = (multi ? content : [content]).map((part) => readPart(arcs, part).filter((ring) => ring.length > 0));
  return [{ dimension, multi, parts: parts.filter((part) => part.length > 0) }];
}
