import { InputError, quote } from '../errors.js';
import { type GdalModule, loadGdal, withString } from './gdal.js';
import type { Box, Ring } from './shape.js';

/** Changes coordinates in place. A vertex that cannot be transformed becomes infinite. */
export type Transform = (rings: Ring[]) => void;

export const CRS84 = 'OGC:CRS84';

/** Longitude or easting first, whatever the authority says: how GeoParquet, GeoJSON and GeoPackage store them. */
const TRADITIONAL_GIS_ORDER = 0;
const AUTHORITY_ORDER = 1;

/** Nine decimals of a degree are a tenth of a millimetre; further digits of a transformed vertex are noise. */
const PRECISION = 1e9;

const WGS84_NAMES = /^(?:.*[:/]CRS:?84h?|CRS:?84|WGS ?84|.*EPSG[:/].*\b4326|4326)$/i;

export function isCrs84(crs: string): boolean {
  if (!crs.startsWith('{')) return WGS84_NAMES.test(crs);
  try {
    const { id } = JSON.parse(crs);
    return WGS84_NAMES.test(`${id.authority}:${id.code}`);
  } catch {
    return false;
  }
}

/**
 * The transformation to CRS84, with its datum shift, or undefined if none is needed.
 * `crs` is a code such as EPSG:25832, an OGC URN or URI, WKT, PROJJSON or a PROJ string.
 */
export async function transformToCrs84(crs: string): Promise<Transform | undefined> {
  if (isCrs84(crs)) return undefined;
  return transformation(await loadGdal(), crs, CRS84, TRADITIONAL_GIS_ORDER);
}

/** Both ways between a CRS and CRS84, without rounding, or undefined if none is needed. */
export async function transformsOf(crs: string): Promise<{ toCrs84: Transform; fromCrs84: Transform } | undefined> {
  if (isCrs84(crs)) return undefined;
  const gdal = await loadGdal();
  return {
    toCrs84: transformation(gdal, crs, CRS84, TRADITIONAL_GIS_ORDER, false),
    fromCrs84: transformation(gdal, CRS84, crs, TRADITIONAL_GIS_ORDER, false),
  };
}

/** The area that a CRS is meant for, if its definition says. West exceeds east if it crosses the antimeridian. */
export async function areaOfUse(crs: string): Promise<Box | undefined> {
  if (isCrs84(crs)) return [-360, -90, 360, 90];
  const [south, west, north, east] =
    /BBOX\[([^\]]*)\]/
      .exec(await definitionOf(crs))?.[1]
      ?.split(',')
      .map(Number) ?? [];
  return east === undefined ? undefined : [west!, south!, east, north!];
}

/** As WKT 2. */
export async function definitionOf(crs: string): Promise<string> {
  const gdal = await loadGdal();
  const reference = spatialReference(gdal, crs, TRADITIONAL_GIS_ORDER);
  const definition = wktOf(gdal, reference);
  gdal._OSRDestroySpatialReference(reference);
  return definition;
}

/** Only WKT 2 has a CRS's area of use. GDAL's own default comes back afterwards, since a GeoPackage needs WKT 1. */
export function wktOf(gdal: GdalModule, reference: number): string {
  const result = gdal._malloc(4);
  const failure = withString(gdal, 'OSR_WKT_FORMAT', (option) => {
    withString(gdal, 'WKT2_2019', (format) => gdal._CPLSetConfigOption(option, format));
    const code = gdal._OSRExportToWkt(reference, result);
    gdal._CPLSetConfigOption(option, 0);
    return code;
  });
  const pointer = failure ? 0 : new DataView(gdal.HEAPU8.buffer).getUint32(result, true);
  const definition = gdal.UTF8ToString(pointer);
  for (const used of [pointer, result]) gdal._free(used);
  return definition;
}

/** The transformation between coordinates whose axes are in the order that each CRS defines, as in GeoSPARQL. */
export function transformBetween(gdal: GdalModule, from: string, to: string): Transform {
  return transformation(gdal, from, to, AUTHORITY_ORDER);
}

function transformation(gdal: GdalModule, from: string, to: string, axisOrder: number, rounds = true): Transform {
  const source = spatialReference(gdal, from, axisOrder);
  const target = spatialReference(gdal, to, axisOrder);
  const handle = gdal._OCTNewCoordinateTransformation(source, target);
  gdal._OSRDestroySpatialReference(source);
  gdal._OSRDestroySpatialReference(target);
  if (handle === 0) throw new InputError(`the CRS ${quote(from)} cannot be transformed to ${to}`);
  return (rings) => transformRings(gdal, handle, rings, rounds);
}

function spatialReference(gdal: GdalModule, crs: string, axisOrder: number): number {
  // GDAL would download a definition from any other URL.
  const remote = /^(?:https?:|ftp:|\/vsi)/i.test(crs.trim()) && !/^https?:\/\/www\.opengis\.net\/def\/crs\//.test(crs);
  const reference = gdal._OSRNewSpatialReference(0);
  if (
    remote ||
    withString(gdal, /^\d+$/.test(crs) ? `EPSG:${crs}` : crs, (text) => gdal._OSRSetFromUserInput(reference, text)) !==
      0
  ) {
    throw new InputError(`the CRS ${quote(crs)} is not known`);
  }
  gdal._OSRSetAxisMappingStrategy(reference, axisOrder);
  return reference;
}

function transformRings(gdal: GdalModule, transformation: number, rings: Ring[], rounds: boolean): void {
  const count = rings.reduce((sum, ring) => sum + ring.length / 2, 0);
  if (count === 0) return;
  const pointer = gdal._malloc(count * 16);
  let heap = gdal.HEAPF64;
  let at = pointer / 8;
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2, at++) {
      heap[at] = ring[i]!;
      heap[at + count] = ring[i + 1]!;
    }
  }
  gdal._OCTTransform(transformation, count, pointer, pointer + count * 8, 0);
  heap = gdal.HEAPF64;
  at = pointer / 8;
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2, at++) {
      ring[i] = rounds ? Math.round(heap[at]! * PRECISION) / PRECISION : heap[at]!;
      ring[i + 1] = rounds ? Math.round(heap[at + count]! * PRECISION) / PRECISION : heap[at + count]!;
    }
  }
  gdal._free(pointer);
}
