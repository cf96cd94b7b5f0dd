import { quote, RowError } from '../../errors.js';
import { double } from '../../rdf/literals.js';
import { writeTerm } from '../../rdf/write/ntriples.js';
import { numberIn, textIn } from '../terms.js';
import { Geometry } from './geometry.js';
import type { GeoFunction, Kind, Result } from './geosparql.js';
import { readGeometry, writeGeometry } from './literals.js';
import { crsIri } from './projections.js';
import { forgetMatrices } from './topology.js';
import { areaUnit, spanUnit } from './units.js';

const MAX_CACHED_CHARACTERS = 2 ** 24;

const parsed = new Map<string, unknown>();
let cachedCharacters = 0;

function clearCache(): void {
  parsed.clear();
  cachedCharacters = 0;
}

/** Frees what a query has left behind. */
export function forgetArguments(): void {
  clearCache();
  forgetMatrices();
  Geometry.tidy(0);
}

const READERS: Record<Kind, (term: string) => unknown> = {
  geometry: readGeometry,
  length: (term) => spanUnit(textIn(term)),
  area: (term) => areaUnit(textIn(term)),
  crs: (term) => crsIri(textIn(term)),
  text: textIn,
  number(term) {
    const number = numberIn(term);
    if (number === undefined || !Number.isFinite(number)) throw new RowError(`${quote(textIn(term))} is not a number`);
    return number;
  },
  pattern(term) {
    const pattern = textIn(term).toUpperCase();
    if (!/^[TF012*]{9}$/.test(pattern))
      throw new RowError(`${quote(pattern)} is no DE-9IM pattern, such as "T*F**F***"`);
    return pattern;
  },
};

/** Reads an argument. Constants come with every call, so geometries are remembered. Throws RowError. */
export function argument(kind: Kind, value: Result): unknown {
  if (kind !== 'geometry') return READERS[kind](termOf(value));
  if (value instanceof Geometry) return value;
  const term = termOf(value);
  let geometry = parsed.get(term);
  if (!geometry) {
    if (cachedCharacters > MAX_CACHED_CHARACTERS) clearCache();
    geometry = readGeometry(term);
    parsed.set(term, geometry);
    cachedCharacters += term.length + 200;
  }
  return geometry;
}

export function call({ takes, run }: GeoFunction, args: Result[]): Result {
  return run(args.map((value, i) => argument(takes[i]!, value)));
}

/** In SPARQL, a function that fails for a row gives no value. */
export function orUnbound<T>(work: () => T): T | undefined {
  Geometry.tidy();
  try {
    return work();
  } catch (error) {
    if (error instanceof RowError) return undefined;
    throw error;
  }
}

export function termOf(value: Result): string {
  if (value instanceof Geometry) return writeGeometry(value);
  return typeof value === 'number' ? writeTerm(double(value)) : String(value);
}
