import { quote, RowError } from '../../errors.js';

/** Each unit's size in metres, square metres or degrees, and its names at the OGC, QUDT and EPSG, in lower case. */
const LENGTHS: [number, RegExp][] = [
  [1, /^(met(re|er)|m|9001)$/],
  [1000, /^(kilomet(re|er)|kilom|9036)$/],
  [0.01, /^(centimet(re|er)|centim|1033)$/],
  [0.3048, /^(foot|ft|9002)$/],
  [0.9144, /^(yard|yd|9096)$/],
  [1609.344, /^((statute)?mile|mi|9093)$/],
  [1852, /^(nauticalmile|mi_n|9030)$/],
];
const AREAS: [number, RegExp][] = [
  [1, /^(square_?met(re|er)|m2)$/],
  [1e6, /^(square_?kilomet(re|er)|kilom2)$/],
  [1e4, /^(hectare|ha)$/],
  [100, /^are$/],
  [4046.8564224, /^(acre|ac)$/],
];
const ANGLES: [number, RegExp][] = [
  [1, /^(degree|deg|9102|9122)$/],
  [180 / Math.PI, /^(radian|rad|9101)$/],
];

const AUTHORITIES =
  /^(?:https?:\/\/(?:www\.opengis\.net\/def\/uom|qudt\.org\/vocab\/unit|www\.ontology-of-units-of-measure\.org)\/|urn:ogc:def:uom:)/;

function sizeOf(iri: string, units: [number, RegExp][]): number | undefined {
  const name = AUTHORITIES.test(iri) ? iri.split(/[/:]/).at(-1)!.toLowerCase() : '';
  return units.find(([, names]) => names.test(name))?.[0];
}

export interface Span {
  /** In degrees if it is an angle, and otherwise in metres. */
  size: number;
  angle: boolean;
}

export function spanUnit(iri: string): Span {
  const [metres, degrees] = [sizeOf(iri, LENGTHS), sizeOf(iri, ANGLES)];
  const size = metres ?? degrees;
  if (size === undefined)
    throw new RowError(`${quote(iri)} is no unit of length. Use uom:metre, uom:kilometre or uom:degree`);
  return { size, angle: metres === undefined };
}

/** In square metres. A unit of length stands for its square. */
export function areaUnit(iri: string): number {
  const size = sizeOf(iri, AREAS) ?? (sizeOf(iri, LENGTHS) ?? Number.NaN) ** 2;
  if (Number.isNaN(size))
    throw new RowError(`${quote(iri)} is no unit of area. Use uom:squareMetre, uom:hectare or uom:acre`);
  return size;
}
