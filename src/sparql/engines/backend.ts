import type { ColumnsSource } from './columns/holdings.js';
import type { Endpoint } from './remote/endpoint.js';

/** Tells a worker where the store of every triple is, and whether it has the graphs of whole seasons. */
export type Source =
  | { kind: 'none' }
  | { kind: 'embedded'; snapshot: string; holdsSeasons: boolean }
  | { kind: 'native'; url: string; holdsSeasons: boolean }
  | { kind: 'remote'; endpoint: Endpoint };

/** What one worker gets. */
export interface Attachment {
  source: Source;
  columns?: ColumnsSource;
  /** Resolves, with what to tell a query that was running, when a process of the worker's own has ended. */
  ended?: Promise<Error> | undefined;
  stop?(): Promise<void>;
}

/** In triples. */
export interface LoadProgress {
  done: number;
  total: number;
}

/** One version of the store in one kind of engine, as the main thread sees it. */
export interface Backend {
  /** What holds every triple, or `columns` if nothing does. */
  kind: 'columns' | 'embedded' | 'disk' | 'remote';
  workers: number;
  /** Builds the store first, if that is needed. */
  attach(signal: AbortSignal): Promise<Attachment>;
  /** Throws away what was saved, since it does not work. False if there is nothing that this would mend. */
  discard(damaged?: 'store' | 'columns'): boolean;
  /** Fails if the store cannot answer for the current releases. Says whether `sync` has filled it. */
  verify?(): Promise<boolean>;
  /** Deletes earlier versions, once nothing uses them. */
  prune(): void;
  /** Frees what the workers shared, once they have stopped. It may be attached to again. */
  close?(): Promise<void>;
}
