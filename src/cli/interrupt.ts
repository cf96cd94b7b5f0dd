export class Interrupted extends Error {
  override name = 'Interrupted';
}

/** Windows has no SIGTERM. It sends SIGBREAK for Ctrl-Break, and SIGHUP a few seconds before it closes the window. */
const SIGNALS = process.platform === 'win32' ? ['SIGINT', 'SIGBREAK', 'SIGHUP'] : ['SIGINT', 'SIGTERM'];

/** Runs `work` with a signal that aborts at Ctrl-C, or when the system asks. A second one ends the process at once. */
export async function interruptible<T>(message: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const stopListening = (): void => {
    for (const name of SIGNALS) process.off(name, interrupt);
  };
  const interrupt = (): void => {
    stopListening();
    controller.abort(new Interrupted(message));
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    stopListening();
  }
}
