import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../errors.js';
import type { Log } from '../log.js';
import type { Thread } from '../threads.js';
import type { Attachment, Backend } from './engines/backend.js';
import type { ColumnsSource } from './engines/columns/holdings.js';
import { outOfMemory, QueryError, StoreNeeded } from './errors.js';
import type { Limits } from './limits.js';
import { isOutdated, type StorePlan } from './plan.js';
import type { Consumer } from './request.js';
import { storeThread } from './store-thread.js';
import type { Failure, StoreHandlers, Task } from './store-worker.js';

interface Worker extends Attachment {
  thread: Thread<StoreHandlers>;
}

export interface PoolSettings {
  backend: Backend;
  plan: StorePlan;
  limits: Limits;
  log: Log;
  /** Called whenever a worker becomes free. */
  onIdle(): void;
  /** Called when a query has found the store or the columns damaged. */
  onDamage(damaged: 'store' | 'columns'): void;
}

const RETRY_MS = 2000;

/** The workers that answer from one version of the store. One that is stopped or breaks down is replaced. */
export class Pool {
  readonly backend: Backend;
  readonly plan: StorePlan;
  readonly #settings: PoolSettings;
  readonly #idle: Worker[] = [];
  readonly #busy = new Set<Worker>();
  readonly #all = new Set<Worker>();
  readonly #retirement = new AbortController();
  /** The queries that run, and the workers that are starting or stopping. */
  readonly #pending = new Set<Promise<unknown>>();
  #growing = Promise.resolve();

  constructor(settings: PoolSettings) {
    this.backend = settings.backend;
    this.plan = settings.plan;
    this.#settings = settings;
  }

  get hasIdle(): boolean {
    return this.#idle.length > 0;
  }

  /** Resolves when the first worker is ready. The others then start from the store that it left. */
  async start(): Promise<void> {
    await this.#track(this.#add());
    for (let more = this.backend.workers - 1; more > 0; more--) this.#addEventually();
  }

  /** Runs a query on an idle worker. When the signal aborts, the worker is stopped wherever it is. */
  run<T>(task: Task, signal: AbortSignal, consume: Consumer<T>): Promise<T> {
    const worker = this.#idle.pop()!;
    this.#busy.add(worker);
    const stop = (): void => void worker.thread.stop(signal.reason);
    signal.addEventListener('abort', stop);
    let reusable = false;
    const checked = async <O extends object>(call: Promise<O | Failure>): Promise<O> => {
      const outcome = await call.catch((error) => {
        throw codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory() : error;
      });
      reusable = 'fault' in outcome ? outcome.fault !== 'breakdown' : !('more' in outcome && outcome.more);
      if ('fault' in outcome) throw await this.#errorFor(outcome, worker);
      return outcome;
    };
    async function* rest(): AsyncGenerator<Uint8Array> {
      while (!reusable) yield (await checked(worker.thread.call('next', undefined))).body;
    }
    const answered = checked(worker.thread.call('query', task)).then(({ more, ...result }) =>
      consume(result, more ? rest() : undefined, signal),
    );
    return this.#track(
      answered.finally(() => {
        signal.removeEventListener('abort', stop);
        this.#busy.delete(worker);
        if (reusable && worker.thread.alive) this.#offer(worker);
        else this.#replace(worker);
      }),
    );
  }

  /** Stops each worker as soon as it has no query, or with `reason` at once. Resolves when all have ended. */
  async retire(reason?: Error): Promise<void> {
    this.#retirement.abort();
    this.#idle.length = 0;
    for (const worker of this.#all) if (reason || !this.#busy.has(worker)) this.#stop(worker, reason);
    while (this.#pending.size > 0) await Promise.allSettled(this.#pending);
    await this.backend.close?.();
  }

  get #retired(): boolean {
    return this.#retirement.signal.aborted;
  }

  #track<T>(work: Promise<T>): Promise<T> {
    const tracked = work.finally(() => this.#pending.delete(tracked));
    this.#pending.add(tracked);
    return tracked;
  }

  async #errorFor(failure: Failure, worker: Worker): Promise<Error> {
    if (failure.fault === 'store-needed') return new StoreNeeded(failure.message);
    if (failure.fault !== 'breakdown') return new QueryError(failure.fault, failure.message, failure.position);
    if (failure.kind === 'memory') return outOfMemory();
    if (failure.kind === 'lost') {
      await worker.stop?.();
      return worker.ended!;
    }
    this.#settings.log.error({ reason: failure.message }, 'The SPARQL store is damaged, so it is loaded again');
    if (!this.#retired) this.#settings.onDamage(failure.kind);
    return new QueryError('busy', 'The SPARQL store is damaged, and is being loaded again. Try again later.');
  }

  #offer(worker: Worker): void {
    if (this.#retired) return void this.#stop(worker);
    this.#idle.push(worker);
    this.#settings.onIdle();
  }

  #stop(worker: Worker, reason?: Error): void {
    if (this.#all.delete(worker)) void this.#track(Promise.all([worker.thread.stop(reason), worker.stop?.()]));
  }

  #replace(worker: Worker): void {
    this.#stop(worker);
    this.#addEventually();
  }

  /** A worker or its process has ended by itself. */
  #lose(worker: Worker, reason: Error): void {
    if (!this.#idle.includes(worker)) return void worker.thread.stop(reason);
    this.#settings.log.warn({}, 'A SPARQL worker has stopped, and is replaced');
    this.#idle.splice(this.#idle.indexOf(worker), 1);
    this.#replace(worker);
  }

  #addEventually(): void {
    this.#growing = this.#growing.then(async () => {
      while (!this.#retired) {
        try {
          return await this.#track(this.#add());
        } catch (error) {
          const { log, plan } = this.#settings;
          if (!this.#retired && !isOutdated(plan))
            log.error({ reason: messageOf(error) }, 'A SPARQL worker could not start');
          await sleep(RETRY_MS, undefined, { ref: false });
        }
      }
    });
  }

  async #add(): Promise<void> {
    const { backend, plan, limits, log } = this.#settings;
    const started = performance.now();
    let worker: Worker | undefined;
    // It loads its modules while the backend gets ready.
    const thread = storeThread();
    try {
      const attachment = await backend.attach(this.#retirement.signal);
      const added: Worker = { ...attachment, thread };
      worker = added;
      this.#all.add(added);
      this.#retirement.signal.throwIfAborted();
      void Promise.race([added.thread.ended, added.ended ?? added.thread.ended]).then((reason) =>
        this.#lose(added, reason),
      );
      const [{ source }, { port, ...columns }] = [added, added.columns ?? { port: undefined }];
      const { warning, ...details } = await added.thread.call('open', {
        plan,
        limits,
        source,
        columns: port && (columns as ColumnsSource),
        port,
      });
      log.info({ ms: Math.round(performance.now() - started), ...details }, 'A SPARQL worker is ready');
      if (warning) log.warn({ reason: warning }, 'The SPARQL store could not be saved, so each worker must load it');
      this.#offer(added);
    } catch (error) {
      if (worker) this.#stop(worker);
      else await thread.stop();
      // A process that was killed as it started says nothing about the store.
      const killed = error instanceof QueryError || /stopped by SIG(KILL|TERM)|ECONN|hang up/.test(messageOf(error));
      // Nor does a file that a command has just replaced.
      if (this.#retired || killed || isOutdated(plan) || !backend.discard()) throw error;
      log.warn({ reason: messageOf(error) }, 'The saved SPARQL store is unusable, so it is loaded again');
      return this.#add();
    }
  }
}
