import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import type { Cache } from '../store/cache.js';
import { QueryError } from './errors.js';
import type { Limits } from './limits.js';
import { type StorePlan, tooLarge, workersFor } from './plan.js';
import { Pool } from './pool.js';
import type { QueryRequest, QueryResult } from './request.js';
import { pruneSnapshots, snapshotFile } from './snapshots.js';
import { admit } from './text.js';

/** While it is `loading`, the store before it answers, if there is one. */
export type EngineStatus = { state: 'loading' | 'ready' } | { state: 'unavailable'; reason: string };

interface Waiting {
  start(pool: Pool): void;
  fail(error: unknown): void;
}

/** Queues queries for the embedded store, and moves them to a new store without failing any. */
export class Engine {
  readonly #limits: Limits;
  readonly #log: Log;
  readonly #cache: Cache;
  readonly #queue = new Set<Waiting>();
  #status: EngineStatus = { state: 'loading' };
  #serving: Pool | undefined;
  #loading: Pool | undefined;
  /** Pools that have been replaced may still be running a query. */
  readonly #inUse = new Map<Pool, number>();

  constructor(cache: Cache, limits: Limits, log: Log) {
    this.#limits = limits;
    this.#log = log;
    this.#cache = cache;
  }

  get status(): EngineStatus {
    return this.#status;
  }

  /** Loads a store and switches to it. Resolves when that is done, has failed, or a later call has overtaken it. */
  async load(plan: StorePlan): Promise<void> {
    void this.#loading?.retire();
    this.#loading = undefined;
    const reason = this.#limits.engine === 'none' ? 'This server runs without SPARQL.' : tooLarge(plan, this.#limits);
    if (reason) return this.#giveUp(reason);
    this.#status = { state: 'loading' };
    const opening = { plan, limits: this.#limits, snapshot: snapshotFile(this.#cache, plan.key) };
    const pool = new Pool(opening, this.#log, () => this.#dispatch());
    this.#loading = pool;
    try {
      await pool.start(workersFor(plan, this.#limits));
    } catch (error) {
      if (this.#loading === pool)
        this.#giveUp(`The SPARQL store could not be loaded: ${messageOf(error)}. URIs and dumps still work.`);
      return;
    }
    if (this.#loading !== pool) return;
    void this.#serving?.retire();
    [this.#serving, this.#loading, this.#status] = [pool, undefined, { state: 'ready' }];
    this.#dispatch();
    pruneSnapshots(opening.snapshot);
  }

  /** Aborting the signal takes the query off the queue, or stops it if it runs. */
  async query(asked: QueryRequest, signal: AbortSignal = new AbortController().signal): Promise<QueryResult> {
    const request = { ...asked, query: admit(asked.query) };
    signal.throwIfAborted();
    if (this.#status.state === 'unavailable') throw new QueryError('unavailable', this.#status.reason);
    if (this.#queue.size >= this.#limits.queueLength)
      throw new QueryError('busy', 'Too many queries are waiting. Try again shortly.');
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#queue.delete(waiting);
        clearTimeout(timer);
        signal.removeEventListener('abort', abandon);
      };
      const waiting: Waiting = {
        start: (pool) => {
          leave();
          resolve(this.#run(pool, request, signal));
        },
        fail: (error) => {
          leave();
          reject(error);
        },
      };
      const abandon = (): void => waiting.fail(signal.reason);
      const timer = setTimeout(
        () => waiting.fail(this.#waitedTooLong()),
        Math.max(this.#limits.timeoutSeconds, 10) * 1000,
      );
      signal.addEventListener('abort', abandon);
      this.#queue.add(waiting);
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    const reason = 'The server is stopping.';
    const pools = new Set([this.#serving, this.#loading, ...this.#inUse.keys()]);
    const closing = [...pools].map((pool) => pool?.close(new QueryError('unavailable', reason)));
    this.#refuseAll(reason);
    await Promise.all(closing);
  }

  async #run(pool: Pool, request: QueryRequest, signal: AbortSignal): Promise<QueryResult> {
    const { timeoutSeconds } = this.#limits;
    const stop = new AbortController();
    const forward = (): void => stop.abort(signal.reason);
    const timer = setTimeout(() => {
      stop.abort(
        new QueryError('timeout', `The query was stopped after ${timeoutSeconds} s. Narrow it, or add a LIMIT.`),
      );
    }, timeoutSeconds * 1000);
    signal.addEventListener('abort', forward);
    this.#inUse.set(pool, (this.#inUse.get(pool) ?? 0) + 1);
    try {
      return await pool.run(request, stop.signal);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', forward);
      const left = this.#inUse.get(pool)! - 1;
      if (left > 0) this.#inUse.set(pool, left);
      else this.#inUse.delete(pool);
    }
  }

  #dispatch(): void {
    for (const waiting of this.#queue) {
      if (!this.#serving?.hasIdle) return;
      waiting.start(this.#serving);
    }
  }

  #waitedTooLong(): QueryError {
    const why = this.#serving ? 'Other queries kept the endpoint busy' : 'The SPARQL store is still loading';
    return new QueryError('busy', `${why}. Try again shortly.`);
  }

  /** An outdated store must not go on answering as if it were current. */
  #giveUp(reason: string): void {
    this.#log.warn({ reason }, 'SPARQL is unavailable');
    void this.#serving?.retire();
    this.#refuseAll(reason);
  }

  #refuseAll(reason: string): void {
    [this.#serving, this.#loading, this.#status] = [undefined, undefined, { state: 'unavailable', reason }];
    for (const waiting of this.#queue) waiting.fail(new QueryError('unavailable', reason));
  }
}
