import type { Endpoint } from './remote/endpoint.js';

/** Tells a worker where its store is. */
export type Source =
  { kind: 'embedded'; snapshot: string } | { kind: 'native'; url: string } | { kind: 'remote'; endpoint: Endpoint };

/** What one worker gets. */
export interface Attachment {
  source: Source;
  /** Resolves, with what to tell a query that was running, when a process of the worker's own has ended. */
  ended?: Promise<Error>;
  stop?(): Promise<void>;
}

/** In triples. */
export interface LoadProgress {
  done: number;
  total: number;
}

/** One version of the store in one kind of engine, as the main thread sees it. */
export interface Backend {
  kind: 'embedded' | 'disk' | 'remote';
  workers: number;
  /** Builds the store first, if that is needed. */
  attach(signal: AbortSignal): Promise<Attachment>;
  /** Throws away what was saved, since it does not work. False if there is nothing that this would mend. */
  discard(): boolean;
  /** Fails if the store cannot answer for the current releases. Says whether `sync` has filled it. */
  verify?(): Promise<boolean>;
  /** Deletes earlier versions, once nothing uses them. */
  prune(): void;
}
