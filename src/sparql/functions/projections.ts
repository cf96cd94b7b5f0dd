import { InputError, quote, RowError } from '../../errors.js';
import { type Transform, transformBetween } from '../../geo/crs.js';
import { type GdalModule, loadGdal } from '../../geo/gdal.js';
import { swapped } from '../../geo/locate.js';
import { mapRings, ringsOf, type Shape } from '../../geo/shape.js';

export const CRS84_IRI = 'http://www.opengis.net/def/crs/OGC/1.3/CRS84';
const EPSG = 'http://www.opengis.net/def/crs/EPSG/0/';
const WGS84_IRI = `${EPSG}4326`;

/** The OGC's IRI for any common way to name CRS84 or an EPSG code. */
export function crsIri(name: string): string {
  if (/[:/]CRS:?84$/i.test(name)) return CRS84_IRI;
  const code = /EPSG(?:\.xml#|[:/][\d.]*[:/]|[:/])(\d{1,6})$/i.exec(name)?.[1];
  if (!code) throw new RowError(`the CRS ${quote(name)} is not known. Name one as in <${EPSG}25832>`);
  return EPSG + code;
}

/** PROJ takes a second to load, so it is loaded only once this has been thrown. */
class NeedsProj extends Error {}

let gdal: GdalModule | undefined;
const transforms = new Map<string, Transform>();

/** Runs `work`, and if it turns out to need PROJ, loads that and runs it again. */
export async function withProjections<T>(work: () => T): Promise<T> {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NeedsProj)) throw error;
    gdal = await loadGdal();
    return work();
  }
}

/** Copies shapes into another CRS. Each CRS has its axes in its own order: EPSG:4326 has the latitude first. */
export function reproject(members: Shape[], from: string, to: string): Shape[] {
  if ([from, to].every((crs) => crs === CRS84_IRI || crs === WGS84_IRI)) {
    return from === to ? members : mapRings(members, swapped);
  }
  const copy = mapRings(members, (ring) => ring.slice());
  const rings = copy.flatMap(ringsOf);
  transformFor(from, to)(rings);
  if (!rings.every((ring) => ring.every(Number.isFinite)))
    throw new RowError('the geometry lies outside the area of its CRS');
  return copy;
}

function transformFor(from: string, to: string): Transform {
  if (!gdal) throw new NeedsProj();
  const key = `${from} ${to}`;
  const code = (iri: string): string => (iri === CRS84_IRI ? 'OGC:CRS84' : iri.replace(EPSG, 'EPSG:'));
  try {
    if (!transforms.has(key)) transforms.set(key, transformBetween(gdal, code(from), code(to)));
  } catch (error) {
    throw error instanceof InputError ? new RowError(error.message) : error;
  }
  return transforms.get(key)!;
}
