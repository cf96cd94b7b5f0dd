import { Thread } from '../threads.js';
import type { StoreHandlers } from './store-worker.js';

const SCRIPT = 'sparql/store-worker.js';

let ahead: Thread<StoreHandlers> | undefined;

/** A thread for a SPARQL worker. It starts to load its modules at once. */
export function storeThread(): Thread<StoreHandlers> {
  const thread = ahead?.alive ? ahead : new Thread<StoreHandlers>(SCRIPT);
  ahead = undefined;
  return thread;
}

/** Runs `work` with the next thread started already, so that it loads its modules meanwhile. If it is not needed, it is ended. */
export async function withThreadAhead<T>(work: () => Promise<T>): Promise<T> {
  ahead ??= new Thread(SCRIPT);
  try {
    return await work();
  } finally {
    await ahead?.stop();
    ahead = undefined;
  }
}
