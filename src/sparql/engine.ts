import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import type { Cache } from '../store/cache.js';
import type { LoadProgress } from './engines/backend.js';
import { QueryError, StoreNeeded, tooLargeForColumns } from './errors.js';
import type { Limits } from './limits.js';
import { admit } from './parse/text.js';
import type { StorePlan } from './plan.js';
import type { Pool } from './pool.js';
import { type Consumer, type QueryRequest, type QueryResult, wholeResult } from './request.js';
import { type EngineStatus, Succession } from './succession.js';

interface Waiting {
  /** The workers that could not answer it, for want of a store of every triple. */
  tried: Pool | undefined;
  start(pool: Pool): void;
  fail(error: unknown): void;
}

/** New columns are ready so soon that queries wait for them, and do not get the release before. */
const HOLD_MS = 5000;

/** Queues queries for the workers, and moves them to new ones without failing any. */
export class Engine {
  readonly #limits: Limits;
  readonly #pools: Succession;
  readonly #queue = new Set<Waiting>();
  #running = 0;
  #heldUntil = 0;
  #answering = Promise.resolve();

  constructor(cache: Cache, limits: Limits, log: Log, onProgress?: (progress: LoadProgress) => void) {
    this.#limits = limits;
    this.#pools = new Succession({ cache, limits, log, onProgress, onChange: () => this.#dispatch() });
  }

  /** Which engine answers and why, in sentences. */
  get choice(): string {
    return this.#pools.choice;
  }

  get status(): EngineStatus {
    return this.#pools.status;
  }

  get queries(): { waiting: number; running: number } {
    return { waiting: this.#queue.size, running: this.#running };
  }

  /** Like `status`, but a remote store is asked whether it is there and current. */
  async readiness(): Promise<EngineStatus> {
    try {
      await (this.#pools.loading ?? this.#pools.serving)?.backend.verify?.();
      return this.status;
    } catch (error) {
      return { state: 'unavailable', reason: messageOf(error) };
    }
  }

  /** Resolves when the last `load` answers queries or has failed, which may be before that is done. */
  get answering(): Promise<void> {
    return this.#answering;
  }

  /** Loads a store and switches to it. Resolves when that is done, has failed, or a later call has overtaken it. */
  async load(plan: StorePlan): Promise<void> {
    this.#heldUntil = Date.now() + HOLD_MS;
    setTimeout(() => this.#dispatch(), HOLD_MS + 10).unref();
    const begun = this.#pools.begin(plan);
    this.#answering = begun.then(() => {});
    await (await begun)?.();
  }

  /** Before a `load` that takes something back: queries then wait for it, and do not get the data before. */
  dismiss(): Promise<void> {
    return this.#pools.dismiss();
  }

  /** Aborting the signal takes the query off the queue, or stops it if it runs. */
  query(request: QueryRequest, signal?: AbortSignal): Promise<QueryResult> {
    return this.stream(request, wholeResult, signal);
  }

  /** Like `query`, for a caller that can take a result before all of it has come. */
  async stream<T>(asked: QueryRequest, consume: Consumer<T>, signal = new AbortController().signal): Promise<T> {
    const request = { ...asked, query: admit(asked.query) };
    const synced = (await (this.#pools.loading ?? this.#pools.serving)?.backend.verify?.()) ?? true;
    if (this.#queue.size >= this.#limits.queueLength)
      throw new QueryError('busy', 'Too many queries are waiting. Try again shortly.');
    for (let tried: Pool | undefined; ; ) {
      let ran: Pool | undefined;
      try {
        return await this.#inTurn(signal, tried, (pool) => {
          ran = pool;
          const task = { request, synced, needsStore: tried !== undefined };
          return this.#withinTimeout(signal, (stop) => pool.run(task, stop, consume));
        });
      } catch (error) {
        if (!(error instanceof StoreNeeded)) throw error;
        const isCurrent = ran === this.#pools.serving && this.status.state === 'ready';
        if (isCurrent && (!this.#pools.complete || ran!.backend.kind !== 'columns')) throw tooLargeForColumns(error);
        if (isCurrent) void this.#pools.complete!();
        tried = ran;
      }
    }
  }

  #inTurn<T>(signal: AbortSignal, tried: Pool | undefined, run: (pool: Pool) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (this.status.state === 'unavailable') throw new QueryError('unavailable', this.status.reason);
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#queue.delete(waiting);
        clearTimeout(timer);
        signal.removeEventListener('abort', abandon);
      };
      const waiting: Waiting = {
        tried,
        start: (pool) => {
          leave();
          resolve(run(pool));
        },
        fail: (error) => {
          leave();
          reject(error);
        },
      };
      const abandon = (): void => waiting.fail(signal.reason);
      // Who has put off loading the store waits for it, however long that takes.
      const patience = tried && !this.#limits.preload ? 2 ** 31 - 1 : Math.max(this.#limits.timeoutSeconds, 10) * 1000;
      const timer = setTimeout(() => waiting.fail(this.#waitedTooLong(waiting)), patience);
      signal.addEventListener('abort', abandon);
      this.#queue.add(waiting);
      this.#dispatch();
    });
  }

  close(): Promise<void> {
    return this.#pools.close(new QueryError('unavailable', 'The server is stopping.'));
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
    const { status, serving, loading } = this.#pools;
    if (status.state === 'unavailable')
      for (const waiting of this.#queue) waiting.fail(new QueryError('unavailable', status.reason));
    // A remote store has one version only, which is the one that the next workers are for.
    if (loading?.backend.kind === 'remote' || (loading?.backend.kind === 'columns' && Date.now() < this.#heldUntil))
      return;
    for (const waiting of this.#queue) {
      if (!serving?.hasIdle) return;
      if (waiting.tried !== serving || !loading) waiting.start(serving);
    }
  }

  #waitedTooLong({ tried }: Waiting): QueryError {
    if (tried)
      return new QueryError(
        'busy',
        'This query needs a store of every triple, which is being loaded. Try again later.',
      );
    const why = this.#pools.serving ? 'Other queries kept the endpoint busy' : 'The SPARQL store is still loading';
    return new QueryError('busy', `${why}. Try again shortly.`);
  }
}
