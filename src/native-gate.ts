// libsql aborts the whole process if a thread is ended in the middle of a call to it. So a worker makes such calls
// through a gate in shared memory, and whoever ends the worker shuts the gate and waits until no call is inside.
import { setTimeout as sleep } from 'node:timers/promises';
import { workerData } from 'node:worker_threads';

export type Gate = Int32Array;

/** A gate's two cells. */
const [IS_SHUT, CALLS_INSIDE] = [0, 1];
const MAX_EXIT_WAIT_MS = 5000;

/** This thread's, if it is a worker of ours. */
const own: Gate | undefined = workerData?.nativeGate;
const inUse = new Set<Gate>();

export const isGated = own !== undefined;

/** Runs a native call that the thread must not be ended in. At a shut gate, the thread waits to be ended. */
export function throughGate<T>(call: () => T): T {
  if (!own) return call();
  // Each side writes its own cell before it reads the other's, so at least one of them sees the other.
  const isOutermost = Atomics.add(own, CALLS_INSIDE, 1) === 0;
  try {
    if (!isOutermost || !Atomics.load(own, IS_SHUT)) return call();
  } finally {
    Atomics.sub(own, CALLS_INSIDE, 1);
  }
  for (;;) Atomics.wait(own, IS_SHUT, 1);
}

/** A gate for a new worker, to be given to it as `workerData.nativeGate`. */
export function openGate(): Gate {
  const gate = new Int32Array(new SharedArrayBuffer(8));
  if (inUse.size === 0) process.on('exit', shutAll);
  inUse.add(gate);
  return gate;
}

/** Resolves when the worker may be ended. */
export async function shutGate(gate: Gate): Promise<void> {
  Atomics.store(gate, IS_SHUT, 1);
  while (inUse.has(gate) && Atomics.load(gate, CALLS_INSIDE) > 0) await sleep(1);
}

/** Call it when the worker has ended. */
export function forgetGate(gate: Gate): void {
  inUse.delete(gate);
  if (inUse.size === 0) process.off('exit', shutAll);
}

/** Node ends the workers that are left when a program exits. */
function shutAll(): void {
  const end = Date.now() + MAX_EXIT_WAIT_MS;
  for (const gate of inUse) Atomics.store(gate, IS_SHUT, 1);
  for (const gate of inUse)
    while (Atomics.load(gate, CALLS_INSIDE) > 0 && Date.now() < end) Atomics.wait(gate, IS_SHUT, 1, 1);
}
