import { createRequire } from 'node:module';
import { dirname, relative } from 'node:path';

/** The part of gdal3.js's Emscripten module that we call. */
export interface GdalModule {
  HEAPU8: Uint8Array;
  HEAPF64: Float64Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _CPLGetLastErrorMsg(): number;
  _OSRNewSpatialReference(wkt: number): number;
  _OSRDestroySpatialReference(reference: number): void;
  _OSRExportToWkt(reference: number, result: number): number;
  _OSRSetFromUserInput(reference: number, text: number): number;
  _OSRSetAxisMappingStrategy(reference: number, strategy: number): void;
  _OCTNewCoordinateTransformation(from: number, to: number): number;
  _OCTTransform(transformation: number, count: number, x: number, y: number, z: number): number;
  UTF8ToString(pointer: number): string;
}

type InitGdal = (config: object) => Promise<{ Module: GdalModule }>;

/** Loads GDAL and PROJ, once for each thread. Only WKT 2 has a CRS's area of use, and GeoPackage needs WKT 1. */
export async function loadGdal(wktFormat = 'WKT2_2019'): Promise<GdalModule> {
  const require = createRequire(import.meta.url);
  const init: InitGdal = require('gdal3.js/node');
  const ignore = (): void => {};
  // gdal3.js prefixes "./" to the path of its data file, so the path must be relative.
  const path = relative(process.cwd(), dirname(require.resolve('gdal3.js'))) || '.';
  return (await init({ path, env: { OSR_WKT_FORMAT: wktFormat }, logHandler: ignore, errorHandler: ignore })).Module;
}

/** Runs `use` with a C string. `ccall` would put it on the stack, which a long CRS definition overflows. */
export function withString<T>(gdal: GdalModule, text: string, use: (pointer: number) => T): T {
  const bytes = Buffer.from(`${text}\0`);
  const pointer = gdal._malloc(bytes.length);
  gdal.HEAPU8.set(bytes, pointer);
  try {
    return use(pointer);
  } finally {
    gdal._free(pointer);
  }
}
