export interface Limits {
  /** What holds every triple. `auto` chooses `embedded` or `disk` by size, `none` publishes without SPARQL, and a URL names a SPARQL endpoint. */
  engine: 'auto' | 'embedded' | 'disk' | 'none' | `http${string}`;
  /** Whether columns stand in front of a local store. The answers are the same without. */
  columns: boolean;
  /** Whether the store behind them is loaded before a query needs it. With `auto`, that on disk never is. */
  preload: boolean;
  /** How long a query may run, and how long it may wait for its turn before that. */
  timeoutSeconds: number;
  /** How many queries run at once. Each worker holds its own copy of an embedded store. */
  workers: number;
  queueLength: number;
  resultBytes: number;
  /** What a query may use on top of the store. */
  queryMemoryBytes: number;
  /** The largest store that is embedded. WebAssembly ends at 4 GiB, and queries need some of that. */
  storeBytes: number;
  /** The endpoints that SERVICE may name. */
  federate: string[];
}

export const MIB = 2 ** 20;
export const GIB = 2 ** 30;

export const DEFAULT_LIMITS: Limits = {
  engine: 'auto',
  columns: true,
  preload: true,
  timeoutSeconds: 30,
  workers: 2,
  queueLength: 64,
  resultBytes: 256 * MIB,
  queryMemoryBytes: GIB,
  storeBytes: 3.5 * GIB,
  federate: [],
};

export const MAX_QUERY_BYTES = MIB;
export const MAX_QUERY_NESTING = 64;
/** What the rewriter may read from an engine in one step. */
export const MAX_STEP_BYTES = 480 * MIB;

export function inGib(bytes: number): string {
  return `${(bytes / GIB).toFixed(1)} GiB`;
}
