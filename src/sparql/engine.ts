import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import type { Cache } from '../store/cache.js';
import type { Backend, LoadProgress } from './engines/backend.js';
import { chooseBackend } from './engines/choose.js';
import { QueryError, StoreNeeded, tooLargeForColumns } from './errors.js';
import type { Limits } from './limits.js';
import { admit } from './parse/text.js';
import type { StorePlan } from './plan.js';
import { Pool } from './pool.js';
import { type Consumer, type QueryRequest, type QueryResult, wholeResult } from './request.js';

/** While it is `loading`, the store before it answers, if there is one. With `behind`, a store of every triple is loading. */
export type EngineStatus =
  | { state: 'ready'; behind?: true; triples?: LoadProgress }
  | { state: 'loading'; triples?: LoadProgress }
  | { state: 'unavailable'; reason: string };

interface Waiting {
  /** The workers that could not answer it, for want of a store of every triple. */
  tried: Pool | undefined;
  start(pool: Pool): void;
  fail(error: unknown): void;
}

/** New columns are ready so soon that queries wait for them, and do not get the release before. */
const HOLD_MS = 5000;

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
  #heldUntil = 0;
  /** Starts loading the store of every triple behind the columns, unless it has. Undefined if there is none to come. */
  #completion: (() => Promise<void>) | undefined;
  #answering = Promise.resolve();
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

  /** Resolves when the last `load` answers queries or has failed, which may be before that is done. */
  get answering(): Promise<void> {
    return this.#answering;
  }

  /** Loads a store and switches to it. Resolves when that is done, has failed, or a later call has overtaken it. */
  async load(plan: StorePlan): Promise<void> {
    const started = this.#begin(plan, this.#limits);
    this.#answering = started.then(() => {});
    await (await started)?.();
  }

  /** Gives what is still to be loaded before any query needs it. */
  async #begin(plan: StorePlan, limits: Limits): Promise<(() => Promise<void>) | undefined> {
    void this.#retire(this.#loading);
    this.#loading = undefined;
    const { backend, whole, reason } = chooseBackend(plan, limits, this.#cache, (triples) => {
      const isOwn = this.#loading && [backend, whole?.backend].includes(this.#loading.backend);
      if (isOwn && this.#status.state !== 'unavailable') this.#status = { ...this.#status, triples };
      this.#onProgress?.(triples);
    });
    this.choice = reason;
    if (!backend) return void this.#giveUp(reason);
    this.#log.info({ engine: backend.kind }, reason);
    let completed: Promise<void> | undefined;
    const completion =
      whole && ((): Promise<void> => (completed ??= this.#complete(this.#poolFor(whole.backend, plan))));
    this.#completion = completion;
    if (backend.kind === 'columns') this.#hold();
    const pool = this.#poolFor(backend, plan);
    const failure = await this.#start(pool, { state: 'loading' });
    if (failure === undefined)
      return this.#serving === pool && whole?.preload && this.#completion === completion ? completion : undefined;
    if (backend.kind !== 'columns' || !whole) return void this.#giveUp(failure);
    this.#log.warn({ reason: failure }, 'The columns cannot be used, so the store answers alone');
    return this.#begin(plan, { ...limits, columns: false });
  }

  async #complete(pool: Pool): Promise<void> {
    const failure = await this.#start(pool, { state: 'ready', behind: true });
    if (failure === undefined) return;
    this.#log.warn({ reason: failure }, 'The columns answer alone');
    void this.#retire(pool);
    [this.#loading, this.#completion, this.#status] = [undefined, undefined, { state: 'ready' }];
    this.#dispatch();
  }

  #poolFor(backend: Backend, plan: StorePlan): Pool {
    const pool: Pool = new Pool({
      backend,
      plan,
      limits: this.#limits,
      log: this.#log,
      onIdle: () => this.#dispatch(),
      onDamage: async (damaged) => {
        this.#serving = undefined;
        backend.discard(damaged);
        // The workers that are loading behind damaged columns have those too.
        const isOvertaken = this.#status.state === 'loading';
        if (!isOvertaken) this.#status = { state: 'loading' };
        const status = this.#status;
        await this.#retire(pool);
        if (isOvertaken || this.#status !== status) return;
        void this.#retire(this.#loading);
        const failure = await this.#start(this.#poolFor(backend, plan), status);
        if (failure !== undefined) this.#giveUp(failure);
        else if (backend.kind === 'columns') void this.load(plan);
      },
    });
    return pool;
  }

  #hold(): void {
    this.#heldUntil = Date.now() + HOLD_MS;
    setTimeout(() => this.#dispatch(), HOLD_MS + 10).unref();
  }

  /** Aborting the signal takes the query off the queue, or stops it if it runs. */
  query(request: QueryRequest, signal?: AbortSignal): Promise<QueryResult> {
    return this.stream(request, wholeResult, signal);
  }

  /** Like `query`, for a caller that can take a result before all of it has come. */
  async stream<T>(asked: QueryRequest, consume: Consumer<T>, signal = new AbortController().signal): Promise<T> {
    const request = { ...asked, query: admit(asked.query) };
    const synced = (await (this.#loading ?? this.#serving)?.backend.verify?.()) ?? true;
    if (this.#queue.size >= this.#limits.queueLength)
      throw new QueryError('busy', 'Too many queries are waiting. Try again shortly.');
    for (let tried: Pool | undefined; ; ) {
      let ran: Pool | undefined;
      try {
        return await this.#inTurn(signal, tried, (pool) => {
          ran = pool;
          return this.#withinTimeout(signal, (stop) => pool.run(request, synced, stop, consume));
        });
      } catch (error) {
        if (!(error instanceof StoreNeeded)) throw error;
        const isCurrent = ran === this.#serving && this.#status.state === 'ready';
        if (isCurrent && (!this.#completion || ran!.backend.kind !== 'columns')) throw tooLargeForColumns(error);
        if (isCurrent) void this.#completion!();
        tried = ran;
      }
    }
  }

  #inTurn<T>(signal: AbortSignal, tried: Pool | undefined, run: (pool: Pool) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (this.#status.state === 'unavailable') throw new QueryError('unavailable', this.#status.reason);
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

  async close(): Promise<void> {
    const reason = 'The server is stopping.';
    const pools = [this.#serving, this.#loading, ...this.#retiring];
    const closing = pools.map((pool) => pool?.retire(new QueryError('unavailable', reason)));
    this.#refuseAll(reason);
    await Promise.all(closing);
  }

  /** Switches to the pool once it is ready, unless another has overtaken it. Gives the reason if it cannot start. */
  async #start(pool: Pool, meanwhile: EngineStatus): Promise<string | undefined> {
    [this.#loading, this.#status] = [pool, meanwhile];
    try {
      await pool.start();
    } catch (error) {
      const reason = `The SPARQL store could not be loaded: ${messageOf(error).replace(/\.$/, '')}. URIs and dumps still work.`;
      return this.#loading === pool ? reason : undefined;
    }
    if (this.#loading !== pool) return undefined;
    const earlier = this.#serving;
    [this.#serving, this.#loading, this.#status] = [pool, undefined, { state: 'ready' }];
    this.#dispatch();
    void this.#retire(earlier).then(() => this.#serving === pool && !this.#loading && pool.backend.prune());
    return undefined;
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
    if (this.#loading?.backend.kind === 'columns' && Date.now() < this.#heldUntil) return;
    for (const waiting of this.#queue) {
      if (!this.#serving?.hasIdle) return;
      if (waiting.tried !== this.#serving || !this.#loading) waiting.start(this.#serving);
    }
  }

  #waitedTooLong({ tried }: Waiting): QueryError {
    if (tried)
      return new QueryError(
        'busy',
        'This query needs a store of every triple, which is being loaded. Try again later.',
      );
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
