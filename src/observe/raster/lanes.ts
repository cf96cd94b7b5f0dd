// Runs the jobs on this thread and, if they are many, on workers beside it.
import { availableParallelism } from 'node:os';
import type { Release } from '../../store/release.js';
import { Thread } from '../../threads.js';
import type { Schedule } from './jobs.js';
import { type Answer, type Job, Measurer, type Plan } from './measurer.js';
import type { MeasureHandlers } from './worker.js';

/** Each has its own PROJ and its own chunks, and three threads keep the whole under 1 GiB. */
const MAX_THREADS = 3;
/** Less is done before a worker has started. */
const WORK_FOR_A_THREAD = 40_000;

export async function runJobs(
  release: Release,
  plan: Plan,
  { jobs, work }: Schedule,
  take: (job: Job, answer: Answer) => void,
): Promise<void> {
  const {
    signal: given,
    band,
    subject,
    variable,
    crs,
    scale,
    offset,
    nulls,
    retries,
    stallTimeout,
    scratch,
  } = plan.options;
  const failed = new AbortController();
  const signal = given ? AbortSignal.any([given, failed.signal]) : failed.signal;
  const count = Math.min(MAX_THREADS, availableParallelism(), Math.ceil(work / WORK_FOR_A_THREAD));
  const threads = Array.from({ length: count - 1 }, () => new Thread<MeasureHandlers>('observe/raster/worker.js'));
  const stop = (): Promise<unknown> => Promise.all(threads.map((thread) => thread.stop()));
  const own = new Measurer(release, { ...plan, options: { ...plan.options, signal } });

  async function drain(measure: (job: Job) => Promise<Answer>): Promise<void> {
    for (let next = jobs.next(); !next.done; next = jobs.next()) {
      signal.throwIfAborted();
      take(next.value, await measure(next.value));
    }
  }
  async function drainOn(thread: Thread<MeasureHandlers>): Promise<void> {
    const options = { band, subject, variable, crs, scale, offset, nulls, retries, stallTimeout, scratch };
    await thread.call('open', { path: release.path, plan: { ...plan, options } });
    await drain((job) => thread.call('measure', job));
    await thread.call('close', undefined);
  }

  let stopping: Promise<unknown> | undefined;
  const onAbort = (): void => {
    stopping = stop();
  };
  signal.addEventListener('abort', onAbort);
  try {
    const lanes = [...threads.map(drainOn), drain((job) => own.measure(job))];
    await Promise.all(lanes.map((lane) => lane.catch((error) => failed.abort(error))));
    signal.throwIfAborted();
  } finally {
    signal.removeEventListener('abort', onAbort);
    await Promise.all([stopping ?? stop(), own.close()]);
  }
}
