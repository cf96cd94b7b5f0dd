import { MessagePort, parentPort, type Transferable, Worker } from 'node:worker_threads';
import { InputError, messageOf } from './errors.js';
import { forgetGate, openGate, shutGate } from './native-gate.js';
import { packageFile } from './package.js';

type Handlers = Record<string, (input: never) => unknown>;

interface Call {
  id: number;
  name: string;
  input: unknown;
}

type Reply = { id: number; output: unknown } | { id: number; error: string; fromInput: boolean };

/** A worker thread whose script calls `answerCalls`. Calls are answered one at a time, in order. */
export class Thread<H extends Handlers> {
  readonly #worker: Worker;
  readonly #gate = openGate();
  readonly #waiting = new Map<number, { resolve(output: never): void; reject(error: Error): void }>();
  #nextId = 0;
  #ended: Error | undefined;
  /** Resolves when the thread has ended, for whatever reason. */
  readonly ended: Promise<Error>;

  /** `script` is a path in `dist/`. */
  constructor(script: string) {
    this.#worker = new Worker(packageFile(`dist/${script}`), { execArgv: [], workerData: { nativeGate: this.#gate } });
    this.#worker.on('message', (reply: Reply) => {
      const call = this.#waiting.get(reply.id);
      this.#waiting.delete(reply.id);
      if ('output' in reply) call?.resolve(reply.output as never);
      else call?.reject(reply.fromInput ? new InputError(reply.error) : new Error(reply.error));
    });
    this.#worker.on('error', (error) => this.#end(error));
    this.#worker.on('exit', () => {
      forgetGate(this.#gate);
      this.#end(new Error('the worker has stopped'));
    });
    this.ended = new Promise((resolve) => this.#worker.on('exit', () => resolve(this.#ended!)));
  }

  get alive(): boolean {
    return this.#ended === undefined;
  }

  call<N extends keyof H & string>(name: N, input: Parameters<H[N]>[0]): Promise<Awaited<ReturnType<H[N]>>> {
    return new Promise((resolve, reject) => {
      if (this.#ended) return reject(this.#ended);
      const id = this.#nextId++;
      this.#waiting.set(id, { resolve, reject });
      this.#worker.postMessage({ id, name, input } satisfies Call, movable(input));
    });
  }

  /** Stops the thread wherever it is, or after the native call that it is in. Calls that wait fail with `reason` at once. */
  async stop(reason: Error = new Error('the worker has stopped')): Promise<void> {
    this.#end(reason);
    await shutGate(this.#gate);
    await this.#worker.terminate();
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
