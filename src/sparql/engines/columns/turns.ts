// A statement keeps one of libuv's threads while it runs. Files and compression need those too, so one is left free.
const THREADS = Math.max(1, (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 1);

let running = 0;
const waiting = new Set<() => void>();

/** Runs `work` once a thread is free for it. Gives undefined if the signal aborts before that. */
export async function inTurn<T>(work: () => Promise<T>, signal: AbortSignal): Promise<T | undefined> {
  while (running >= THREADS && !signal.aborted) {
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        waiting.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      waiting.add(wake);
      signal.addEventListener('abort', wake);
    });
  }
  if (signal.aborted) return undefined;
  running++;
  try {
    return await work();
  } finally {
    running--;
    for (const wake of [...waiting]) wake();
  }
}
