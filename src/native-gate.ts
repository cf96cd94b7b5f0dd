// libsql aborts the whole process if a thread is ended in the middle of a call to it. So a worker makes such calls
// through a gate in shared memory, and whoever ends the worker shuts the gate and waits until no call is inside.
//
// A connection that is still open when its thread ends is closed twice (https://github.com/tursodatabase/libsql/issues/2251).
// That reads freed memory, which only Linux forgives. Elsewhere a worker is made to close its connections first.
import { setTimeout as sleep } from 'node:timers/promises';
import { workerData } from 'node:worker_threads';
import { interruptWorkers, onInterrupt } from './interrupt-workers.js';

export type Gate = Int32Array;

/** A gate's cells. */
const [IS_SHUT, CALLS_INSIDE, CONNECTIONS] = [0, 1, 2];
const [MAX_CLOSE_WAIT_MS, RETRY_MS] = [5000, 100];
const MAX_EXIT_WAIT_MS = 5000;

/** This thread's, if it is a worker of ours. */
const own: Gate | undefined = workerData?.nativeGate;
const inUse = new Set<Gate>();

const connections = new Set<{ close(): unknown }>();

export const isGated = own !== undefined;

if (own)
  onInterrupt(() => {
    if (!Atomics.load(own, IS_SHUT) || Atomics.load(own, CALLS_INSIDE) > 0) return;
    for (const connection of connections) connection.close();
  });

/** Notes whether a connection must be closed before this thread is ended. */
export function noteConnection(connection: { close(): unknown }, isOpen: boolean): void {
  if (!own) return;
  connections[isOpen ? 'add' : 'delete'](connection);
  Atomics.store(own, CONNECTIONS, connections.size);
}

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
  const gate = new Int32Array(new SharedArrayBuffer(12));
  if (inUse.size === 0) process.on('exit', shutAll);
  inUse.add(gate);
  return gate;
}

/** Resolves when the worker may be ended. */
export async function shutGate(gate: Gate): Promise<void> {
  Atomics.store(gate, IS_SHUT, 1);
  while (inUse.has(gate) && Atomics.load(gate, CALLS_INSIDE) > 0) await sleep(1);
  const end = Date.now() + MAX_CLOSE_WAIT_MS;
  const isDue = (): boolean => inUse.has(gate) && Atomics.load(gate, CONNECTIONS) > 0 && Date.now() < end;
  while (process.platform !== 'linux' && isDue())
    await interruptWorkers(async () => {
      for (let ms = 0; ms < RETRY_MS && isDue(); ms++) await sleep(1);
    });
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
