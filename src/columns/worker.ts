import { answerCalls } from '../threads.js';
import { build, type Job } from './build.js';

const handlers = {
  /** The caller sets `stopped` to end the work. Ending a thread while DuckDB works for it could end the process. */
  build: ({ job, stopped }: { job: Job; stopped: SharedArrayBuffer }): Promise<void> =>
    build(job, () => {
      if (Atomics.load(new Uint8Array(stopped), 0)) throw new Error('it was stopped');
    }),
};

export type ColumnHandlers = typeof handlers;
answerCalls(handlers);
