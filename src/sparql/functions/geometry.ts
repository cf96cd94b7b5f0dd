import { RowError } from '../../errors.js';
import { type Segments, segmentsOf } from '../../geo/distance.js';
import { loadGeos } from '../../geo/geos.js';
import { type Box, boxOf, densified, mapRings, ringsOf, type Shape, typeName } from '../../geo/shape.js';
import { CRS84_IRI, reproject } from './projections.js';

export const geos = await loadGeos();
const { api } = geos;

export type Syntax = 'wkt' | 'gml' | 'geoJSON' | 'kml';

export interface Traits {
  crs: string;
  /** The kind of literal that it came from, and that results made from it are written as. */
  syntax: Syntax;
  /** It is a geometry collection, even with a single member. */
  collection?: boolean;
  heights?: number[];
  measured?: boolean;
  /** Set for a field's geometry, which is valid: a number that no other field has. */
  serial?: number;
}

const MAX_HELD = 4000;
const held: Geometry[] = [];

/** A value of GeoSPARQL's functions. What it costs to derive from it is derived once. */
export class Geometry {
  /** Those that are not empty. */
  readonly members: Shape[];
  readonly traits: Traits;
  readonly type: string;
  /** The highest of its members'. */
  readonly dimension: number;
  readonly box: Box;
  #handle = 0;
  #prepared = 0;
  #inCrs84: Geometry | undefined;
  #segments: Segments | undefined;

  constructor(members: Shape[], traits: Traits) {
    this.members = members.filter(({ parts }) => parts.length > 0);
    this.traits = traits;
    this.type = members.length === 1 && !traits.collection ? typeName(members[0]!) : 'GeometryCollection';
    this.dimension = (this.empty ? members : this.members).reduce((top, { dimension }) => Math.max(top, dimension), 0);
    this.box = boxOf(this.members.flatMap(ringsOf));
  }

  /** Frees what geometries hold in GEOS, if that has become much. No call to GEOS may be under way. */
  static tidy(keep = MAX_HELD): void {
    if (held.length <= keep) return;
    for (const geometry of held.splice(0)) {
      if (geometry.#prepared) api.call('PreparedGeom_destroy', geometry.#prepared);
      api.call('Geom_destroy', geometry.#handle);
      geometry.#handle = geometry.#prepared = 0;
    }
  }

  get empty(): boolean {
    return this.members.length === 0;
  }

  get handle(): number {
    if (!this.#handle) {
      this.#handle = api.fromShapes(this.members);
      held.push(this);
    }
    return this.#handle;
  }

  /** Whether it has met GEOS before, and so is likely to be the constant of a comparison. */
  get used(): boolean {
    return this.#handle !== 0;
  }

  get prepared(): number {
    this.#prepared ||= api.checked(api.call('Prepare', this.handle));
    return this.#prepared;
  }

  /** Whether it is a rectangle along the axes, and the other is polygons that lie inside it without touching its sides. */
  encloses({ box, dimension, members }: Geometry): boolean {
    const [west, south, east, north] = this.box;
    if (box[0] <= west || box[1] <= south || box[2] >= east || box[3] >= north) return false;
    const [ring, hole] = this.type === 'Polygon' ? this.members[0]!.parts[0]! : [];
    if (dimension !== 2 || members.length !== 1 || hole || ring?.length !== 10) return false;
    return (
      [2, 4, 6, 8].every((i) => (ring[i] === ring[i - 2]) !== (ring[i + 1] === ring[i - 1])) &&
      ring[0] !== ring[4] &&
      ring[1] !== ring[5]
    );
  }

  /** A geometry like this one, with other shapes. */
  with(members: Shape[], crs = this.traits.crs): Geometry {
    return new Geometry(members, { crs, syntax: this.traits.syntax });
  }

  in(crs: string): Geometry {
    if (crs === this.traits.crs) return this;
    if (crs !== CRS84_IRI) return this.with(reproject(this.members, this.traits.crs, crs), crs);
    this.#inCrs84 ??= this.with(reproject(this.members, this.traits.crs, crs), crs);
    return this.#inCrs84;
  }

  /** In CRS84, and on the Earth, as measuring in metres needs it. */
  get geographic(): Geometry {
    const geometry = this.in(CRS84_IRI);
    const [west, south, east, north] = geometry.box;
    if (south >= -90 && north <= 90 && west >= -360 && east <= 360) return geometry;
    throw new RowError(
      'its coordinates are not degrees. Start it with its CRS, as in <http://www.opengis.net/def/crs/EPSG/0/25832>',
    );
  }

  get segments(): Segments {
    this.#segments ??= segmentsOf(this.geographic.members);
    return this.#segments;
  }

  /** A box in CRS84 that holds it and its envelope. An edge that is straight in its own CRS is curved in that one. */
  get reach(): Box {
    if (this.traits.crs === CRS84_IRI) return this.box;
    const [left, bottom, right, top] = this.box;
    const frame = [left, bottom, right, bottom, right, top, left, top, left, bottom];
    const outline = mapRings([{ dimension: 1, multi: false, parts: [[frame]] }], (ring) =>
      densified(ring, Math.max(right - left, top - bottom) / 32),
    );
    const [west, south, east, north] = boxOf(
      [...this.in(CRS84_IRI).members, ...this.with(outline).in(CRS84_IRI).members].flatMap(ringsOf),
    );
    const margin = Math.max(east - west, north - south) / 100 + 1e-7;
    return [west - margin, south - margin, east + margin, north + margin];
  }
}

/** Two geometries in one CRS: their own if they share it, and otherwise CRS84. */
export function alike(a: Geometry, b: Geometry): [Geometry, Geometry] {
  return a.traits.crs === b.traits.crs ? [a, b] : [a.in(CRS84_IRI), b.in(CRS84_IRI)];
}
