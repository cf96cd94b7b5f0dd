import type { AboutOptions } from '../ingest/options.js';
import type { Identity } from '../store/format.js';
import type { Watch } from '../timeline/comparer.js';

/** An empty text takes that part of the description away. */
export interface EditOptions extends AboutOptions, Watch {
  data: string;
  /** Columns, by their published names. */
  hide?: string[] | undefined;
  unhide?: string[] | undefined;
  erase?: string[] | undefined;
  /** The new slug. */
  rename?: string | undefined;
  season?: number | undefined;
  /** The release whose season or description is meant. */
  release?: string | undefined;
  /** For later ingests. */
  identity?: Identity | undefined;
  /** For later ingests. False drops it. */
  mapping?: string | false | undefined;
}
