import type { Declaration } from '../fields/columns.js';
import type { Properties, Value } from '../fields/value.js';

/** One feature as the file has it. */
export interface SourceRow {
  /** The id that the format keeps apart from the properties, as GeoJSON does. */
  id?: Value | undefined;
  /** WKB in the source's CRS. */
  geometry: Uint8Array | undefined;
  properties: Properties;
  /** Values as they were typed, where a type has made them something else. Only a mapping gets them. */
  texts?: Properties | undefined;
  /** Its place among the source's rows, from 1. */
  number?: number | undefined;
  /** The line on which it starts, in a text format. */
  line?: number | undefined;
  /** Why the row cannot be read, and as much of it as there is. */
  fault?: { reason: string; original: Value } | undefined;
}

export interface Source {
  format: string;
  /** Anything that `transformToCrs84` takes, or undefined if the file does not say. */
  crs: string | undefined;
  /** The collection-level members, as the file has them. */
  header: Properties;
  /** The columns, if the format has a schema. */
  declarations: Map<string, Declaration>;
  /** What the reader had to assume. It may add to these as it reads. */
  notes: string[];
  rowCount: number;
  /** Programs disagree on which coordinate comes first in such a file. */
  axesInDoubt?: boolean;
  batches(): AsyncIterable<SourceRow[]>;
  close(): void;
}

export interface ReadOptions {
  /** The sources' CRS, in place of what they say. */
  crs?: string | undefined;
  /** Takes the first coordinate of each pair as the second. By default only where nothing else fits the CRS. */
  swapAxes?: boolean | undefined;
  /** Values that mean "no value" in any column. */
  nulls?: string[] | undefined;
  /** The encoding of text that is not Unicode. */
  encoding?: string | undefined;
  /** How much an archive may unpack to. By default 250 times its size, and at least 1 GiB. */
  maxUnpackedBytes?: number | undefined;
  /** Takes a service's answer although it says that it lacks features. */
  partial?: boolean | undefined;
}

/** A single feature above this size is refused. */
export const MAX_FEATURE_BYTES = 64 * 2 ** 20;

/** Lists and objects may nest this deep. */
export const MAX_VALUE_NESTING = 64;

/** One table of a file. */
export interface Layer {
  name: string;
  /** The file as the user knows it, with its place in an archive or a folder. */
  file: string;
  /** `any` if the format does not say. */
  geometry: 'polygon' | 'other' | 'any';
  rows?: number | undefined;
  /** Layers with the same structure are parts of one dataset. */
  structure: string;
  /** The paths of other files that it reads as part of itself. */
  linked?: string[];
  open(): Promise<Source>;
}

/** By the name that GDAL or a GeoPackage gives a type of geometry. */
export function geometryKind(type: string): Layer['geometry'] {
  return /polygon|surface/i.test(type) ? 'polygon' : /point|line|curve|circular/i.test(type) ? 'other' : 'any';
}

/** A file or folder on disk, and what it is called in messages. */
export interface Place {
  path: string;
  label: string;
  /** The folder or unpacked archive that it was found in. It may link to other files in there. */
  root?: string | undefined;
}

/** What a mapping says about a source column that it names. */
export interface Wish {
  number: boolean;
  decimal: '.' | ',' | undefined;
  nulls: string[];
  /** Some rule takes its values with the type that the reader gives them. */
  guessed: boolean;
}

export interface ReadContext extends ReadOptions {
  /** Undefined without a mapping. */
  wishes?: ((column: string) => Wish | undefined) | undefined;
  /** Gives a new path in a folder that is deleted afterwards. */
  scratch(name: string): string;
}

export const BATCH_ROWS = 2000;
