// A worker that is busy, as in a query that never ends, takes no message. Only the inspector can make it run other code.
// The session is inside this process, and opens no port.

const HOOK = '__fieldgraphOnInterrupt';

/** In a worker, says what it does when it is interrupted. */
export function onInterrupt(act: () => void): void {
  Object.defineProperty(globalThis, HOOK, { value: act });
}

/** Interrupts each worker wherever it is, and waits for `until`. */
export async function interruptWorkers(until: () => Promise<void>): Promise<void> {
  if (!process.features.inspector) return;
  const { Session } = await import('node:inspector');
  const session = new Session();
  const message = JSON.stringify({
    id: 1,
    method: 'Runtime.evaluate',
    params: { expression: `globalThis.${HOOK}?.()` },
  });
  session.connect();
  try {
    const found: string[] = [];
    session.on('NodeWorker.attachedToWorker', ({ params }) => found.push(params.sessionId));
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
    for (const sessionId of found) session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
    await until();
  } finally {
    session.disconnect();
  }
}
