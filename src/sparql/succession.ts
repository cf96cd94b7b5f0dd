// Which workers answer. New data first gets columns, which are ready at once, and then a store of every triple behind them.
import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import type { Cache } from '../store/cache.js';
import type { Backend, LoadProgress } from './engines/backend.js';
import { chooseBackend } from './engines/choose.js';
import type { Limits } from './limits.js';
import { isOutdated, type StorePlan } from './plan.js';
import { Pool } from './pool.js';

/** While it is `loading`, the workers before answer, if there are any. With `behind`, a store is loading behind the columns. */
export type EngineStatus =
  | { state: 'ready'; behind?: true; triples?: LoadProgress }
  | { state: 'loading'; triples?: LoadProgress }
  | { state: 'unavailable'; reason: string };

export interface Surroundings {
  cache: Cache;
  limits: Limits;
  log: Log;
  onProgress: ((progress: LoadProgress) => void) | undefined;
  /** Called when the status changes, or a worker becomes free. */
  onChange(): void;
}

/** Loads a store behind the columns, unless it has begun to. */
type Completion = () => Promise<void>;

export class Succession {
  /** Which engine answers and why, in sentences. */
  choice = '';
  status: EngineStatus = { state: 'loading' };
  serving: Pool | undefined;
  loading: Pool | undefined;
  /** Undefined if no store is to come. */
  complete: Completion | undefined;
  readonly #around: Surroundings;
  /** Pools that have been replaced may still be running a query. */
  readonly #retiring = new Set<Pool>();

  constructor(around: Surroundings) {
    this.#around = around;
  }

  /**
   * Resolves when the plan's data answers, has failed, or a later call has overtaken it. It gives the completion, if
   * that is not to wait for a query.
   */
  async begin(plan: StorePlan, limits = this.#around.limits): Promise<Completion | undefined> {
    const { cache, log, onProgress } = this.#around;
    void this.#retire(this.loading);
    this.loading = undefined;
    const { backend, whole, reason } = chooseBackend(plan, limits, cache, (triples) => {
      const isOwn = this.loading && [backend, whole?.backend].includes(this.loading.backend);
      if (isOwn && this.status.state !== 'unavailable') this.status = { ...this.status, triples };
      onProgress?.(triples);
    });
    this.choice = reason;
    if (!backend) return void this.#giveUp(reason);
    log.info({ engine: backend.kind }, reason);
    const complete = whole && this.#completion(whole.backend, plan);
    this.complete = complete;
    const pool = this.#poolFor(backend, plan);
    const failure = await this.#start(pool, { state: 'loading' });
    if (failure === undefined)
      return this.serving === pool && whole?.preload && this.complete === complete ? complete : undefined;
    if (!whole) return void this.#giveUp(failure);
    log.warn({ reason: failure }, 'The columns cannot be used, so the store answers alone');
    return this.begin(plan, { ...limits, columns: false });
  }

  /** Lets no query start on the workers that there are. Resolves when they have ended. */
  async dismiss(): Promise<void> {
    const pools = [this.serving, this.loading, ...this.#retiring];
    this.#switch(undefined, { state: 'loading' });
    await Promise.all(pools.map((pool) => this.#retire(pool)));
  }

  /** Stops all workers at once. Their queries fail with `error`. */
  async close(error: Error): Promise<void> {
    const closing = [this.serving, this.loading, ...this.#retiring].map((pool) => pool?.retire(error));
    this.#switch(undefined, { state: 'unavailable', reason: error.message });
    await Promise.all(closing);
  }

  #completion(backend: Backend, plan: StorePlan): Completion {
    let completed: Promise<void> | undefined;
    const complete = async (): Promise<void> => {
      const pool = this.#poolFor(backend, plan);
      const failure = await this.#start(pool, { state: 'ready', behind: true });
      if (failure === undefined) return;
      this.#around.log.warn({ reason: failure }, 'The columns answer alone');
      void this.#retire(pool);
      this.complete = undefined;
      this.#switch(this.serving, { state: 'ready' });
    };
    return () => {
      completed ??= complete();
      return completed;
    };
  }

  #poolFor(backend: Backend, plan: StorePlan): Pool {
    const { limits, log, onChange } = this.#around;
    const pool: Pool = new Pool({
      backend,
      plan,
      limits,
      log,
      onIdle: onChange,
      onDamage: (damaged) => void this.#renew(pool, plan, damaged),
    });
    return pool;
  }

  /** Makes again what a query has found damaged, unless newer data is on its way. */
  async #renew(pool: Pool, plan: StorePlan, damaged: 'store' | 'columns'): Promise<void> {
    const isOvertaken = this.status.state === 'loading';
    const behind = isOvertaken ? undefined : this.loading;
    this.serving = undefined;
    if (!isOvertaken) this.#switch(undefined, { state: 'loading' });
    const { status } = this;
    await Promise.all([this.#retire(pool), this.#retire(behind)]);
    if (isOvertaken || this.status !== status) return;
    pool.backend.discard(damaged);
    if (pool.backend.kind === 'columns') return (await this.begin(plan))?.();
    const failure = await this.#start(this.#poolFor(pool.backend, plan), status);
    if (failure !== undefined) this.#giveUp(failure);
  }

  /** Switches to the pool once it is ready, unless another has overtaken it. Gives the reason if it cannot start. */
  async #start(pool: Pool, meanwhile: EngineStatus): Promise<string | undefined> {
    [this.loading, this.status] = [pool, meanwhile];
    try {
      await pool.start();
    } catch (error) {
      const cause = isOutdated(pool.plan) ? 'the data folder changed meanwhile' : messageOf(error).replace(/\.$/, '');
      const reason = `The SPARQL store could not be loaded: ${cause}. URIs and dumps still work.`;
      return this.loading === pool ? reason : undefined;
    }
    if (this.loading !== pool) return undefined;
    const earlier = this.serving;
    this.#switch(pool, { state: 'ready' });
    void this.#retire(earlier).then(
      () => this.serving === pool && this.status.state === 'ready' && pool.backend.prune(),
    );
    return undefined;
  }

  async #retire(pool: Pool | undefined): Promise<void> {
    if (!pool) return;
    this.#retiring.add(pool);
    await pool.retire();
    this.#retiring.delete(pool);
  }

  /** An outdated store must not go on answering as if it were current. */
  #giveUp(reason: string): void {
    this.#around.log.warn({ reason }, 'SPARQL is unavailable');
    for (const pool of [this.serving, this.loading]) void this.#retire(pool);
    this.#switch(undefined, { state: 'unavailable', reason });
  }

  #switch(serving: Pool | undefined, status: EngineStatus): void {
    [this.serving, this.loading, this.status] = [serving, undefined, status];
    this.#around.onChange();
  }
}
