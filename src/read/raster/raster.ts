import type { Day } from '../../fields/days.js';
import type { RemoteOptions } from '../remote/session.js';

/** Row by row, with scale and offset applied. NaN where there is no data. */
export type Pixels = Float32Array | Float64Array;

/** As in GDAL: the corner of column c and row r is at x = [0] + c × [1] + r × [2], and y = [3] + c × [4] + r × [5]. */
export type GeoTransform = [number, number, number, number, number, number];

export interface RasterOptions extends RemoteOptions {
  /** From 1. A GeoTIFF's may be named, by a word of their descriptions. */
  band?: number | string | undefined;
  /** What is looked for. Without `band`, those of that name are read if there are any. */
  subject?: string | undefined;
  /** A value is the stored number times the scale, plus the offset. Each takes the place of the source's own. */
  scale?: number | undefined;
  offset?: number | undefined;
  /** The array of a Zarr store. */
  variable?: string | undefined;
  /** A folder that is deleted afterwards, for what was fetched or unpacked. Threads may share it. */
  scratch?: string | undefined;
  /** Told of a download or a wait that may take long. */
  onTransfer?: ((label: string, kB: number, totalKb: number) => void) | undefined;
}

/** One variable on a regular grid, at one time or several. Opening it reads only its description. */
export interface Raster {
  /** What messages call it: the path as given, or the URL without its secrets. */
  label: string;
  width: number;
  height: number;
  /** Anything that `transformToCrs84` takes, with easting or longitude as x. Undefined if the source does not say. */
  crs: string | undefined;
  transform: GeoTransform;
  /** The day of each step, in the source's order. One undefined if the source tells no time. */
  days: (Day | undefined)[];
  /** Of a source without a time axis, the day in its metadata. That of one band among several holds against the file's name. */
  stamp?: { day: Day; ofBand: boolean } | undefined;
  /** The pieces that it is read in. A piece of several steps is a slab. */
  chunk: { width: number; height: number; steps: number };
  title?: string | undefined;
  unit?: string | undefined;
  /** What was applied to the stored numbers. */
  packing: { scale: number; offset: number };
  /** It marks no pixel as empty, and has the type of satellite scenes, whose edges are 0. */
  mayPadWithZeros?: boolean | undefined;
  /** Its values stand for colours, as classes do. */
  hasPalette?: boolean | undefined;
  /** What the reader had to assume. Reading may add to it. */
  notes: string[];
  /**
   * The piece in that column, row and slab of pieces, each from 0: one array for each of its steps. Each has the whole size of
   * `chunk`, at the raster's edge too, where the excess may hold anything. Undefined if all of it is without data.
   */
  read(column: number, row: number, slab: number): Promise<Pixels[] | undefined>;
  close(): void | Promise<void>;
}
