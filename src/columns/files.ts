import type { Draft } from '../store/draft.js';
import { Thread } from '../threads.js';
import { build, type Job } from './build.js';
import type { ColumnHandlers } from './worker.js';

/** Fewer take less time than a thread needs to start. */
const ROWS_FOR_A_THREAD = 20_000;

export async function writeColumns(job: Job, signal?: AbortSignal): Promise<void> {
  if (job.rows < ROWS_FOR_A_THREAD) return build(job, () => signal?.throwIfAborted());
  // The library stays loaded after the thread has ended.
  await import('@duckdb/node-api');
  signal?.throwIfAborted();
  const [thread, stopped] = [new Thread<ColumnHandlers>('columns/worker.js'), new SharedArrayBuffer(1)];
  const stop = (): unknown => Atomics.store(new Uint8Array(stopped), 0, 1);
  signal?.addEventListener('abort', stop);
  try {
    await thread.call('build', { job, stopped });
  } finally {
    signal?.removeEventListener('abort', stop);
    await thread.stop();
    signal?.throwIfAborted();
  }
}

/** Writes a file of columns that the draft's commit will put into the cache under `name`. */
export async function draftColumns(
  draft: Draft,
  name: string,
  job: Omit<Job, 'target'>,
  signal?: AbortSignal,
): Promise<void> {
  const target = draft.workspace.file(name);
  await writeColumns({ ...job, target }, signal);
  draft.columns.set(name, target);
}
