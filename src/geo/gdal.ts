import fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

/** The part of gdal3.js's Emscripten module that we call. */
export interface GdalModule {
  HEAPU8: Uint8Array;
  HEAPF64: Float64Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _CPLGetLastErrorMsg(): number;
  _CPLSetConfigOption(name: number, value: number): void;
  FS: { writeFile(path: string, bytes: Uint8Array): void };
  _GDALOpenEx(path: number, flags: number, drivers: number, options: number, siblings: number): number;
  _GDALGetSpatialRef(dataset: number): number;
  _GDALClose(dataset: number): void;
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

/** Loads GDAL and PROJ, once for each thread. A program that uses this library may have loaded them already. */
export async function loadGdal(): Promise<GdalModule> {
  const require = createRequire(import.meta.url);
  const init: InitGdal = require('gdal3.js/node');
  const ignore = (): void => {};
  const path = dirname(require.resolve('gdal3.js'));
  const config = { path, logHandler: ignore, errorHandler: ignore };
  return (await withAbsolute(path, () => init(config))).Module;
}

/**
 * gdal3.js puts "./" before the path of its data file, which it reads at once as it starts. On Windows no relative path
 * leads to another drive, so the prefix is taken off again.
 */
function withAbsolute<T>(folder: string, start: () => T): T {
  const { readFileSync } = fs;
  const read = (path: string, options: never): unknown =>
    readFileSync(String(path).startsWith(`./${folder}`) ? path.slice(2) : path, options);
  fs.readFileSync = read as typeof readFileSync;
  try {
    return start();
  } finally {
    fs.readFileSync = readFileSync;
  }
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
