import type { ReadOptions } from '../source.js';

export interface RemoteOptions extends ReadOptions {
  /** How often a request that fails is sent again. By default 5. */
  retries?: number | undefined;
  /** For how many seconds a server may send nothing. By default 120. */
  stallTimeout?: number | undefined;
  /** The collection or layer of a service that has several. */
  layer?: string | undefined;
  signal?: AbortSignal | undefined;
}

/** The fetching of one source. */
export interface Session {
  /** As the user gave it. */
  url: URL;
  options: RemoteOptions;
  /** The server has answered at least once. */
  reached: boolean;
  note(message: string): void;
  /** The total is 0 if it is not known. */
  progress(done: number, total: number, unit: 'features' | 'kB'): void;
  waiting(why: string, pauseMs: number): void;
}
