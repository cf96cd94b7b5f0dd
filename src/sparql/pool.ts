import { existsSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import { Thread } from '../threads.js';
import { QueryError } from './errors.js';
import { MIB } from './limits.js';
import type { QueryRequest, QueryResult } from './request.js';
import type { Opening, StoreHandlers } from './store-worker.js';

type Worker = Thread<StoreHandlers>;

const RETRY_MS = 2000;

/** The workers that hold one version of the store. One that is stopped or traps is replaced. */
export class Pool {
  readonly #opening: Opening;
  readonly #log: Log;
  readonly #onIdle: () => void;
  readonly #idle: Worker[] = [];
  readonly #busy = new Set<Worker>();
  readonly #starting = new Set<Worker>();
  #retired = false;
  #growing = Promise.resolve();

  /** `onIdle` is called whenever a worker becomes free. */
  constructor(opening: Opening, log: Log, onIdle: () => void) {
    this.#opening = opening;
    this.#log = log;
    this.#onIdle = onIdle;
  }

  get hasIdle(): boolean {
    return this.#idle.length > 0;
  }

  /** Resolves when the first worker is ready. The others then start from the store that it saved. */
  async start(workers: number): Promise<void> {
    await this.#add();
    for (let more = workers - 1; more > 0; more--) this.#addEventually();
  }

  /** Runs a query on an idle worker. When the signal aborts, the worker is stopped wherever it is. */
  async run(request: QueryRequest, signal: AbortSignal): Promise<QueryResult> {
    const worker = this.#idle.pop()!;
    this.#busy.add(worker);
    const stop = (): void => void worker.stop(signal.reason);
    signal.addEventListener('abort', stop);
    let healthy = false;
    try {
      const outcome = await worker.call('query', request);
      healthy = !('fault' in outcome && outcome.fatal);
      if ('fault' in outcome) throw new QueryError(outcome.fault, outcome.message, outcome.position);
      return outcome;
    } finally {
      signal.removeEventListener('abort', stop);
      this.#busy.delete(worker);
      if (healthy && worker.alive) this.#offer(worker);
      else {
        void worker.stop();
        this.#addEventually();
      }
    }
  }

  /** Stops each worker as soon as it has no query. */
  async retire(): Promise<void> {
    this.#retired = true;
    await Promise.all([...this.#idle.splice(0), ...this.#starting].map((worker) => worker.stop()));
  }

  async close(reason: Error): Promise<void> {
    await Promise.all([this.retire(), ...[...this.#busy].map((worker) => worker.stop(reason))]);
  }

  #offer(worker: Worker): void {
    if (this.#retired) return void worker.stop();
    this.#idle.push(worker);
    this.#onIdle();
  }

  #addEventually(): void {
    this.#growing = this.#growing.then(async () => {
      while (!this.#retired) {
        try {
          return await this.#add();
        } catch (error) {
          if (!this.#retired) this.#log.error({ reason: messageOf(error) }, 'A SPARQL worker could not start');
          await sleep(RETRY_MS, undefined, { ref: false });
        }
      }
    });
  }

  async #add(): Promise<void> {
    const { snapshot } = this.#opening;
    const restoring = existsSync(snapshot);
    const started = performance.now();
    const worker: Worker = new Thread('sparql/store-worker.js');
    this.#starting.add(worker);
    try {
      const { restored, memoryBytes, warning } = await worker.call('open', this.#opening);
      const details = { ms: Math.round(performance.now() - started), mib: Math.round(memoryBytes / MIB), restored };
      this.#log.info(details, 'A SPARQL worker is ready');
      if (warning)
        this.#log.warn({ reason: warning }, 'The SPARQL store could not be saved, so each worker must load it');
      this.#offer(worker);
    } catch (error) {
      await worker.stop();
      if (!restoring || this.#retired) throw error;
      this.#log.warn({ reason: messageOf(error) }, 'The saved SPARQL store is unusable, so it is loaded again');
      this.#opening.snapshot = replacementFor(snapshot);
      return await this.#add();
    } finally {
      this.#starting.delete(worker);
    }
  }
}

/** Deletes a damaged snapshot, or where that is not allowed, gives a name that does not exist. */
function replacementFor(snapshot: string): string {
  try {
    rmSync(snapshot, { force: true });
    return snapshot;
  } catch {
    return `${snapshot}-new`;
  }
}
