import type { Declaration } from '../fields/columns.js';
import type { Properties, Value } from '../fields/value.js';

/** One feature as the file has it. */
export interface SourceRow {
  /** The id that the format keeps apart from the properties, as GeoJSON does. */
  id?: Value | undefined;
  /** WKB in the source's CRS. */
  geometry: Uint8Array | undefined;
  properties: Properties;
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
  batches(): AsyncIterable<SourceRow[]>;
  close(): void;
}

export interface ReadOptions {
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
  open(): Promise<Source>;
}

/** A file or folder on disk, and what it is called in messages. */
export interface Place {
  path: string;
  label: string;
}

export interface ReadContext extends ReadOptions {
  /** Gives a new path in a folder that is deleted afterwards. */
  scratch(name: string): string;
}

export const BATCH_ROWS = 2000;
