import { MessagePort, parentPort, type Transferable } from 'node:worker_threads';
import { InputError, messageOf } from './errors.js';
import { endWorker, mayRest, rest, type Started, takeWorker } from './resting-workers.js';

type Handlers = Record<string, (input: never) => unknown>;

interface Call {
  id: number;
  name: string;
  input: unknown;
}

type Reply = { id: number; output: unknown } | { id: number; error: string; fromInput: boolean };

const STOPPED = 'the worker has stopped';

/** A worker thread whose script calls `answerCalls`. Calls are answered one at a time, in order. */
export class Thread<H extends Handlers> {
  readonly #started: Started;
  readonly #since = performance.now();
  readonly #waiting = new Map<number, { resolve(output: never): void; reject(error: Error): void }>();
  #nextId = 0;
  #hasFailed = false;
  #ended: Error | undefined;
  /** Lets go of the worker. Undefined once that is done. */
  #release: (() => void) | undefined;
  /** Resolves when the thread has ended, for whatever reason. */
  readonly ended: Promise<Error>;

  /** `script` is a path in `dist/`. */
  constructor(script: string) {
    this.#started = takeWorker(script);
    const { worker } = this.#started;
    const onReply = (reply: Reply): void => {
      const call = this.#waiting.get(reply.id);
      this.#waiting.delete(reply.id);
      this.#hasFailed ||= 'error' in reply;
      if ('output' in reply) call?.resolve(reply.output as never);
      else call?.reject(reply.fromInput ? new InputError(reply.error) : new Error(reply.error));
    };
    const onError = (error: Error): void => this.#end(error);
    this.ended = new Promise((resolve) => {
      const release = (): void => {
        worker.off('message', onReply).off('error', onError).off('exit', release);
        this.#release = undefined;
        this.#end(new Error(STOPPED));
        resolve(this.#ended!);
      };
      this.#release = release;
      worker.on('message', onReply).on('error', onError).on('exit', release);
    });
  }

  get alive(): boolean {
    return this.#ended === undefined;
  }

  call<N extends keyof H & string>(name: N, input: Parameters<H[N]>[0]): Promise<Awaited<ReturnType<H[N]>>> {
    return new Promise((resolve, reject) => {
      if (this.#ended) return reject(this.#ended);
      const id = this.#nextId++;
      this.#waiting.set(id, { resolve, reject });
      this.#started.worker.postMessage({ id, name, input } satisfies Call, movable(input));
    });
  }

  /**
   * Stops the thread wherever it is, or after the native call that it is in. Calls that wait fail with `reason` at once.
   * A worker that has done all its work well may rest instead, for another thread to use.
   */
  async stop(reason: Error = new Error(STOPPED)): Promise<void> {
    const isSound = this.alive && !this.#hasFailed && this.#waiting.size === 0;
    this.#end(reason);
    if (!this.#release) return;
    if (!isSound || !mayRest(this.#started, performance.now() - this.#since)) return endWorker(this.#started);
    this.#release();
    rest(this.#started);
  }

  #end(reason: Error): void {
    this.#ended ??= reason;
    for (const call of this.#waiting.values()) call.reject(this.#ended);
    this.#waiting.clear();
  }
}

export function answerCalls(handlers: Handlers): void {
  let previous = Promise.resolve();
  parentPort?.on('message', ({ id, name, input }: Call) => {
    previous = previous.then(async () => {
      try {
        const output = await handlers[name]!(input as never);
        parentPort?.postMessage({ id, output } satisfies Reply, movable(output));
      } catch (error) {
        parentPort?.postMessage({
          id,
          error: messageOf(error),
          fromInput: error instanceof InputError,
        } satisfies Reply);
      }
    });
  });
}

/** A message's ports, and those of its typed arrays that own their whole buffer. These move without a copy. */
function movable(message: unknown): Transferable[] {
  return Object.values(Object(message)).flatMap((member): Transferable[] => {
    if (member instanceof MessagePort) return [member];
    const isWhole =
      ArrayBuffer.isView(member) && member.byteLength > 2 ** 16 && member.byteLength === member.buffer.byteLength;
    return isWhole ? [member.buffer as ArrayBuffer] : [];
  });
}
