import { quote, RowError } from '../../errors.js';
import { isObject, type Value } from '../../fields/value.js';
import type { Ring, Shape } from '../../geo/shape.js';
import { followCurve } from './esri-curves.js';
import { polygonsOf } from './esri-rings.js';
import { listOf, type Point, pointOf } from './row.js';

/** Where the whole numbers of a quantized answer lie. Each vertex of a path but the first is a step from the last. */
export interface Grid {
  scale: Point;
  translate: Point;
}

export function gridOf(transform: Value | undefined): Grid | undefined {
  if (!isObject(transform)) return undefined;
  const [x, y] = pointOf(transform.scale);
  return { scale: [x, transform.originPosition === 'lowerLeft' ? y : -y], translate: pointOf(transform.translate) };
}

/** Reads a geometry object of the ArcGIS REST API as `readWkb` reads WKB. */
export function readEsriGeometry(geometry: Value, grid: Grid | undefined): Shape[] {
  if (!isObject(geometry)) throw new RowError(`${quote(geometry)} is not an Esri geometry`);
  const { x, y, points, xmin = null, ymin = null, xmax = null, ymax = null } = geometry;
  const [rings, paths] = [geometry.curveRings ?? geometry.rings, geometry.curvePaths ?? geometry.paths];
  const read = (list: Value): Ring[] =>
    listOf(list)
      .map((path) => readPath(path, grid))
      .filter((ring) => ring.length > 0);
  const shape = (dimension: Shape['dimension'], parts: Ring[][]): Shape[] => [
    { dimension, multi: parts.length > 1, parts },
  ];
  if (rings) return shape(2, polygonsOf(read(rings).map(closed)));
  if (paths)
    return shape(
      1,
      read(paths).map((path) => [path]),
    );
  if (points) {
    const all = readPath(points, grid);
    return shape(
      0,
      listOf(points).map((_, n) => [all.slice(2 * n, 2 * n + 2)]),
    );
  }
  if (typeof x === 'number') return shape(0, [[readPath([[x, y ?? null]], grid)]]);
  if (typeof xmin !== 'number') return [];
  const corners = [
    [xmin, ymin],
    [xmax, ymin],
    [xmax, ymax],
    [xmin, ymax],
  ];
  return shape(2, [[closed(corners.flatMap((corner) => readPath([corner], grid)))]]);
}

function readPath(path: Value, grid: Grid | undefined): Ring {
  const ring: Ring = [];
  let [column, row] = [0, 0];
  for (const step of listOf(path)) {
    if (isObject(step) && ring.length > 0 && !grid) {
      ring.push(...followCurve(ring.slice(-2) as Point, step));
      continue;
    }
    const [x, y] = pointOf(step);
    column += x;
    row += y;
    if (grid) ring.push(grid.translate[0] + column * grid.scale[0], grid.translate[1] + row * grid.scale[1]);
    else ring.push(x, y);
  }
  return ring;
}

function closed(ring: Ring): Ring {
  return ring[0] === ring.at(-2) && ring[1] === ring.at(-1) ? ring : [...ring, ring[0]!, ring[1]!];
}
