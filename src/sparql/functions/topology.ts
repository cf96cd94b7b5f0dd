import { boxesMeet } from '../../geo/shape.js';
import { geoTerm } from '../terms.js';
import { alike, type Geometry, geos } from './geometry.js';

/** DE-9IM patterns, of which one must match. They may depend on the dimensions of the two geometries. */
type Patterns = (a: number, b: number) => string;

const EQUALS = 'T*F**FFF*';
const DISJOINT = 'FF*FF****';
const TOUCHES = 'FT*******|F**T*****|F***T****';

/** RCC8 is a calculus of regions. */
const regions =
  (pattern: string): Patterns =>
  (a, b) =>
    a === 2 && b === 2 ? pattern : '';

/** The three families of GeoSPARQL 1.1, section 9. */
export const RELATIONS: Record<string, Patterns> = {
  sfEquals: () => EQUALS,
  sfDisjoint: () => DISJOINT,
  sfIntersects: () => 'T********|*T*******|***T*****|****T****',
  sfTouches: () => TOUCHES,
  sfCrosses: (a, b) => (a < b ? 'T*T******' : a > b ? 'T*****T**' : a === 1 ? '0********' : ''),
  sfWithin: () => 'T*F**F***',
  sfContains: () => 'T*****FF*',
  sfOverlaps: (a, b) => (a !== b ? '' : a === 1 ? '1*T***T**' : 'T*T***T**'),
  ehEquals: () => EQUALS,
  ehDisjoint: () => DISJOINT,
  ehMeet: () => TOUCHES,
  ehOverlap: () => 'T*T***T**',
  ehCovers: () => 'T*TFT*FF*',
  ehCoveredBy: () => 'TFF*TFT**',
  ehInside: () => 'TFF*FFT**',
  ehContains: () => 'T*TFF*FF*',
  rcc8eq: regions('TFFFTFFFT'),
  rcc8dc: regions('FFTFFTTTT'),
  rcc8ec: regions('FFTFTTTTT'),
  rcc8po: regions('TTTTTTTTT'),
  rcc8tppi: regions('TTTFTTFFT'),
  rcc8tpp: regions('TFFTTFTTT'),
  rcc8ntpp: regions('TFFTFFTTT'),
  rcc8ntppi: regions('TTTFFTFFT'),
};

/** The name of each relation, by the term of its property. */
export const RELATION_PROPERTIES = new Map(Object.keys(RELATIONS).map((name) => [geoTerm(name), name]));

/** The relations that hold between geometries that do not meet. Every other needs them to. */
export const APART = new Set(['sfDisjoint', 'ehDisjoint', 'rcc8dc']);

const expressions = new Map<string, RegExp>();

function matches(matrix: string, patterns: string): boolean {
  let expression = expressions.get(patterns);
  if (!expression) {
    expression = new RegExp(`^(?:${patterns.replaceAll('T', '[012]').replaceAll('*', '.')})$`);
    expressions.set(patterns, expression);
  }
  return expression.test(matrix);
}

const TRANSPOSED = [0, 3, 6, 1, 4, 7, 2, 5, 8];

/** Whether `a` is the better one of the two to prepare: the one that has been compared before, or else the larger. */
function isPreparable(a: Geometry, b: Geometry): boolean {
  const size = ({ box }: Geometry): number => box[2] - box[0] + box[3] - box[1];
  return a.used === b.used ? size(a) >= size(b) : a.used;
}

function transposed(matrix: string): string {
  return TRANSPOSED.map((cell) => matrix[cell]).join('');
}

/** A join of fields meets each pair twice, once from each side. These are the matrices that wait for their second use. */
const mirrored = new Map<string, string>();
const MAX_MIRRORED = 100_000;

function matrixOf(a: Geometry, b: Geometry): string {
  const [first, second] = [a.traits.serial, b.traits.serial];
  const fields = first !== undefined && second !== undefined;
  if (fields && first === second && a.dimension === 2) return '2FFF1FFF2';
  const known = fields ? mirrored.get(`${first} ${second}`) : undefined;
  if (known) return known;
  const { text } = geos.api;
  const matrix = isPreparable(a, b)
    ? text('PreparedRelate', a.prepared, b.handle)
    : transposed(text('PreparedRelate', b.prepared, a.handle));
  if (mirrored.size === MAX_MIRRORED) mirrored.clear();
  if (fields) mirrored.set(`${second} ${first}`, transposed(matrix));
  return matrix;
}

/** Each query does its own work. */
export function forgetMatrices(): void {
  mirrored.clear();
}

export function relates(left: Geometry, right: Geometry, pattern: string): boolean {
  const [a, b] = alike(left, right);
  return matches(geos.api.text('Relate', a.handle, b.handle), pattern);
}

export function holds(relation: string, left: Geometry, right: Geometry): boolean {
  const patterns = RELATIONS[relation]!(left.dimension, right.dimension);
  if (left.empty && right.empty && patterns === EQUALS) return true;
  const [a, b] = alike(left, right);
  if (!boxesMeet(a.box, b.box)) return APART.has(relation) && patterns !== '';
  if (patterns === '') return false;
  // Most fields in a window lie clear of its sides, which settles the matrix without GEOS.
  if (a.encloses(b)) return matches('212FF1FF2', patterns);
  if (b.encloses(a)) return matches('2FF1FF212', patterns);
  if (relation !== 'sfIntersects') return matches(matrixOf(a, b), patterns);
  const [large, small] = isPreparable(a, b) ? [a, b] : [b, a];
  return geos.api.call('PreparedIntersects', large.prepared, small.handle) === 1;
}
