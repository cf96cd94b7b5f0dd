import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import type { Cache } from '../store/cache.js';
import type { LoadProgress } from './engines/backend.js';
import { chooseBackend } from './engines/choose.js';
import { QueryError } from './errors.js';
import type { Limits } from './limits.js';
import { admit } from './parse/text.js';
import type { StorePlan } from './plan.js';
import { Pool, type PoolSettings } from './pool.js';
import { type Consumer, type QueryRequest, type QueryResult, wholeResult } from './request.js';

/** While it is `loading`, the store before it answers, if there is one. */
export type EngineStatus =
  { state: 'ready' } | { state: 'loading'; triples?: LoadProgress } | { state: 'unavailable'; reason: string };

interface Waiting {
  start(pool: Pool): void;
  fail(error: unknown): void;
}

/** Queues queries for a store, and moves them to a new store without failing any. */
export class Engine {
  /** Which engine answers and why, in sentences. */
  choice = '';
  readonly #limits: Limits;
  readonly #log: Log;
  readonly #cache: Cache;
  readonly #onProgress: ((progress: LoadProgress) => void) | undefined;
  readonly #queue = new Set<Waiting>();
  #running = 0;
  #status: EngineStatus = { state: 'loading' };
  #serving: Pool | undefined;
  #loading: Pool | undefined;
  /** Pools that have been replaced may still be running a query. */
  readonly #retiring = new Set<Pool>();

  constructor(cache: Cache, limits: Limits, log: Log, onProgress?: (progress: LoadProgress) => void) {
    this.#limits = limits;
    this.#log = log;
    this.#cache = cache;
    this.#onProgress = onProgress;
  }

  get status(): EngineStatus {
    return this.#status;
  }

  get queries(): { waiting: number; running: number } {
    return { waiting: this.#queue.size, running: this.#running };
  }

  /** Like `status`, but a remote store is asked whether it is there and current. */
  async readiness(): Promise<EngineStatus> {
    try {
      await (this.#loading ?? this.#serving)?.backend.verify?.();
      return this.#status;
    } catch (error) {
      return { state: 'unavailable', reason: messageOf(error) };
    }
  }

  /** Loads a store and switches to it. Resolves when that is done, has failed, or a later call has overtaken it. */
  async load(plan: StorePlan): Promise<void> {
    void this.#retire(this.#loading);
    this.#loading = undefined;
    const { backend, reason } = chooseBackend(plan, this.#limits, this.#cache, (triples) => {
      if (this.#loading?.backend === backend) this.#status = { state: 'loading', triples };
      this.#onProgress?.(triples);
    });
    this.choice = reason;
    if (!backend) return this.#giveUp(reason);
    this.#log.info({ engine: backend.kind }, reason);
    const settings: PoolSettings = {
      backend,
      plan,
      limits: this.#limits,
      log: this.#log,
      onIdle: () => this.#dispatch(),
      onDamage: () => {
        void this.#retire(this.#serving);
        this.#serving = undefined;
        backend.discard();
        if (!this.#loading) void this.#start(new Pool(settings));
      },
    };
    await this.#start(new Pool(settings));
  }

  /** Aborting the signal takes the query off the queue, or stops it if it runs. */
  query(request: QueryRequest, signal?: AbortSignal): Promise<QueryResult> {
    return this.stream(request, wholeResult, signal);
  }

  /** Like `query`, for a caller that can take a result before all of it has come. */
  async stream<T>(asked: QueryRequest, consume: Consumer<T>, signal = new AbortController().signal): Promise<T> {
    const request = { ...asked, query: admit(asked.query) };
    const synced = (await (this.#loading ?? this.#serving)?.backend.verify?.()) ?? true;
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
          resolve(this.#withinTimeout(signal, (stop) => pool.run(request, synced, stop, consume)));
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
    const pools = [this.#serving, this.#loading, ...this.#retiring];
    const closing = pools.map((pool) => pool?.retire(new QueryError('unavailable', reason)));
    this.#refuseAll(reason);
    await Promise.all(closing);
  }

  async #start(pool: Pool): Promise<void> {
    [this.#loading, this.#status] = [pool, { state: 'loading' }];
    try {
      await pool.start();
    } catch (error) {
      if (this.#loading === pool)
        this.#giveUp(
          `The SPARQL store could not be loaded: ${messageOf(error).replace(/\.$/, '')}. URIs and dumps still work.`,
        );
      return;
    }
    if (this.#loading !== pool) return;
    const earlier = this.#serving;
    [this.#serving, this.#loading, this.#status] = [pool, undefined, { state: 'ready' }];
    this.#dispatch();
    void this.#retire(earlier).then(() => this.#serving === pool && !this.#loading && pool.backend.prune());
  }

  async #retire(pool: Pool | undefined): Promise<void> {
    if (!pool) return;
    this.#retiring.add(pool);
    await pool.retire();
    this.#retiring.delete(pool);
  }

  async #withinTimeout<T>(signal: AbortSignal, work: (stop: AbortSignal) => Promise<T>): Promise<T> {
    const { timeoutSeconds } = this.#limits;
    const stop = new AbortController();
    const forward = (): void => stop.abort(signal.reason);
    const timer = setTimeout(() => {
      stop.abort(
        new QueryError('timeout', `The query was stopped after ${timeoutSeconds} s. Narrow it, or add a LIMIT.`),
      );
    }, timeoutSeconds * 1000);
    signal.addEventListener('abort', forward);
    this.#running++;
    try {
      return await work(stop.signal);
    } finally {
      this.#running--;
      clearTimeout(timer);
      signal.removeEventListener('abort', forward);
    }
  }

  #dispatch(): void {
    // A remote store has one version only, which is the one that the next workers are for.
    if (this.#loading?.backend.kind === 'remote') return;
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
    for (const pool of [this.#serving, this.#loading]) void this.#retire(pool);
    this.#refuseAll(reason);
  }

  #refuseAll(reason: string): void {
    [this.#serving, this.#loading, this.#status] = [undefined, undefined, { state: 'unavailable', reason }];
    for (const waiting of this.#queue) waiting.fail(new QueryError('unavailable', reason));
  }
}
