import { RowError } from '../../errors.js';
import { PREFIXES, xsd } from '../../rdf/namespaces.js';
import { iriTerm, literalTerm } from '../terms.js';
import { Geometry, geos, type Syntax } from './geometry.js';
import { readGeometry, writeGeometry } from './literals.js';
import {
  areaOf,
  boundingCircle,
  buffer,
  derive,
  distance,
  lengthOf,
  METRE,
  overlay,
  partsOf,
  requireFilled,
  unite,
} from './operations.js';
import { holds, RELATIONS, relates } from './topology.js';
import type { Span } from './units.js';

/** A string is a term. A number is an xsd:double. */
export type Result = Geometry | boolean | number | string;

interface Kinds {
  geometry: Geometry;
  number: number;
  length: Span;
  /** In square metres. */
  area: number;
  crs: string;
  pattern: string;
  text: string;
}

export type Kind = keyof Kinds;

export interface GeoFunction {
  takes: Kind[];
  /** How many of its last arguments may be left out. */
  optional: number;
  run(args: unknown[]): Result;
}

function of<const K extends Kind[]>(
  takes: K,
  run: (...args: { [I in keyof K]: Kinds[K[I]] }) => Result,
  optional = 0,
): GeoFunction {
  return { takes, optional, run: (args) => run(...(args as Parameters<typeof run>)) };
}

const one = (run: (geometry: Geometry) => Result): GeoFunction => of(['geometry'], run);
const two = (run: (a: Geometry, b: Geometry) => Result): GeoFunction => of(['geometry', 'geometry'], run);
const integer = (value: number): string => String(value);
const uri = (iri: string): string => literalTerm(iri, xsd('anyURI'));
const written = (syntax: Syntax): GeoFunction => one((geometry) => writeGeometry(geometry, syntax));
const bound = (side: number): GeoFunction => one((geometry) => requireFilled(geometry).box[side]!);
const is3D = ({ traits }: Geometry): boolean => traits.heights?.some(Number.isFinite) ?? false;

function height(geometry: Geometry, pick: (a: number, b: number) => number): number {
  if (!is3D(geometry)) throw new RowError('the geometry has no heights');
  return geometry.traits.heights!.filter(Number.isFinite).reduce((a, b) => pick(a, b));
}

function nth(geometry: Geometry, n: number): Geometry {
  const part = partsOf(geometry)[n - 1];
  if (!part) throw new RowError(`the geometry has no part ${n}; the first is 1`);
  return part;
}

const envelope = (geometry: Geometry): Geometry => derive('Envelope', geometry);
const centroid = (geometry: Geometry): Geometry => derive('GetCentroid', geometry);
const convexHull = (geometry: Geometry): Geometry => derive('ConvexHull', geometry);
const concaveHull = (geometry: Geometry, ratio = 0.5): Geometry => derive('ConcaveHull', geometry, ratio, 0);

/** The functions of GeoSPARQL 1.1, by their names in the geof: namespace. */
const FUNCTIONS: Record<string, GeoFunction> = {
  ...Object.fromEntries(Object.keys(RELATIONS).map((name) => [name, two((a, b) => holds(name, a, b))])),
  relate: of(['geometry', 'geometry', 'pattern'], relates),
  distance: of(['geometry', 'geometry', 'length'], distance),
  metricDistance: two((a, b) => distance(a, b, METRE)),
  area: of(['geometry', 'area'], (geometry, unit) => areaOf(geometry) / unit),
  metricArea: one(areaOf),
  length: of(['geometry', 'length'], lengthOf),
  metricLength: one((geometry) => lengthOf(geometry, METRE)),
  perimeter: of(['geometry', 'length'], lengthOf),
  metricPerimeter: one((geometry) => lengthOf(geometry, METRE)),
  buffer: of(['geometry', 'number', 'length'], buffer),
  metricBuffer: of(['geometry', 'number'], (geometry, radius) => buffer(geometry, radius, METRE)),
  intersection: two((a, b) => overlay('Intersection', a, b)),
  union: two((a, b) => overlay('Union', a, b)),
  difference: two((a, b) => overlay('Difference', a, b)),
  symDifference: two((a, b) => overlay('SymDifference', a, b)),
  boundary: one((geometry) => derive('Boundary', geometry)),
  envelope: one(envelope),
  centroid: one(centroid),
  convexHull: one(convexHull),
  concaveHull: of(['geometry', 'number'], concaveHull, 1),
  boundingCircle: one(boundingCircle),
  transform: of(
    ['geometry', 'crs'],
    (geometry, crs) =>
      new Geometry(geometry.in(crs).members, { crs, syntax: geometry.traits.syntax === 'gml' ? 'gml' : 'wkt' }),
  ),
  getSRID: one(({ traits }) => uri(traits.crs)),
  geometryType: one(({ type }) => uri(`http://www.opengis.net/ont/sf#${type}`)),
  numGeometries: one((geometry) => integer(partsOf(geometry).length)),
  geometryN: of(['geometry', 'number'], nth),
  dimension: one(({ dimension }) => integer(dimension)),
  spatialDimension: one((geometry) => integer(is3D(geometry) ? 3 : 2)),
  coordinateDimension: one((geometry) => integer((is3D(geometry) ? 3 : 2) + (geometry.traits.measured ? 1 : 0))),
  is3D: one(is3D),
  isMeasured: one(({ traits }) => traits.measured === true),
  isEmpty: one(({ empty }) => empty),
  isSimple: one(({ handle }) => geos.api.call('isSimple', handle) === 1),
  minX: bound(0),
  minY: bound(1),
  maxX: bound(2),
  maxY: bound(3),
  minZ: one((geometry) => height(geometry, Math.min)),
  maxZ: one((geometry) => height(geometry, Math.max)),
  asWKT: written('wkt'),
  asGML: of(['geometry', 'text'], (geometry) => writeGeometry(geometry, 'gml'), 1),
  asGeoJSON: written('geoJSON'),
  asKML: written('kml'),
};

/** Stands between the geometries of a group, each of which is its datatype, a space, and its text. */
export const GROUP_SEPARATOR = '\u001f';

function collect(joined: string): Geometry {
  const geometries = joined.split(GROUP_SEPARATOR).map((item) => {
    const space = item.indexOf(' ');
    return readGeometry(literalTerm(item.slice(space + 1), item.slice(0, space)));
  });
  const first = geometries[0]!;
  return first.with(geometries.flatMap((geometry) => geometry.in(first.traits.crs).members));
}

const over = (run: (all: Geometry) => Geometry): GeoFunction => of(['text'], (joined) => run(collect(joined)));

/** The rewriter gives these a whole group, joined by GROUP_CONCAT. */
const AGGREGATES: Record<string, GeoFunction> = {
  aggUnion: over(unite),
  aggBoundingBox: over(envelope),
  aggBoundingCircle: over(boundingCircle),
  aggCentroid: over(centroid),
  aggConvexHull: over(convexHull),
  aggConcaveHull: of(['text', 'number'], (joined, ratio) => concaveHull(collect(joined), ratio), 1),
};

export function functionTerm(name: string): string {
  return iriTerm(PREFIXES.geof + name);
}

/** The name of a function in the geof: namespace, whether or not there is such a one. */
export function geofName(term: string): string | undefined {
  return term.startsWith(PREFIXES.geof, 1) ? term.slice(PREFIXES.geof.length + 1, -1) : undefined;
}

export function isGeoAggregate(term: string): boolean {
  return Object.hasOwn(AGGREGATES, geofName(term) ?? '');
}

/** Every function and aggregate, by its term. */
export const GEO_FUNCTIONS = new Map(
  Object.entries({ ...FUNCTIONS, ...AGGREGATES }).map(([name, definition]) => [functionTerm(name), definition]),
);

export const FUNCTION_NAMES = Object.keys(FUNCTIONS);
export const AGGREGATE_NAMES = Object.keys(AGGREGATES);
