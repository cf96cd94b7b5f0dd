import type { Declaration } from '../fields/columns.js';
import type { Properties, Value } from '../fields/value.js';

/** One feature as the file has it. */
export interface SourceRow {
  /** The id that the format keeps apart from the properties, as GeoJSON does. */
  id?: Value | undefined;
  /** WKB in the source's CRS. */
  geometry: Uint8Array | undefined;
  properties: Properties;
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
  rowCount: number;
  batches(): AsyncIterable<SourceRow[]>;
  close(): void;
}

export interface ReadOptions {
  /** The encoding of a text file that is not Unicode. */
  encoding?: string | undefined;
}

/** A single feature above this size is refused. */
export const MAX_FEATURE_BYTES = 64 * 2 ** 20;

/** Lists and objects may nest this deep. */
export const MAX_VALUE_NESTING = 64;
