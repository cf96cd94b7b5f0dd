import type { InputError } from '../errors.js';
import type { Condition, MappingBody, Rule } from './schema.js';

/** A part of a mapping, which knows its place in the file. */
export interface Placed {
  /** An error at this part, or at one of its keys. */
  fault(problem: string, key?: string): InputError;
}

export interface Column extends Rule, Placed {
  name: string;
  /** The pairs of `map` or `lookup`. */
  pairs?: Map<string, unknown> | undefined;
  /** It is not published, so a source may lack what it reads. */
  optional?: boolean | undefined;
}

/** A mapping as it is written. */
export interface MappingFile {
  /** What messages call it. For one that is read from disk, that is its path. */
  label: string;
  name: string;
  /** Finds it again from any folder: its whole path, or its name if it ships. */
  from: string;
  text: string;
  sha256: string;
  /** In a kept copy, the pairs of each look-up table by `tableKey`. */
  tables?: Record<string, [string, unknown][]> | undefined;
}

/** A mapping with its variant chosen. */
export interface Mapping extends Omit<MappingBody, 'columns' | 'filter'> {
  variant: string | undefined;
  columns: Column[];
  filter: (Condition & Placed)[];
  /** The name of its file with its variant, and the digest of that file. */
  name: string;
  sha256: string;
  file: MappingFile;
  /** All that the result depends on. */
  fingerprint: string;
}
