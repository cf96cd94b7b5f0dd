// A worker that loads GEOS or GDAL needs longer to start than a small file takes to read. So after a short job it rests
// for a while, and the next job of its kind takes it over. A resting worker keeps no program from ending.
import { Worker } from 'node:worker_threads';
import { forgetGate, type Gate, openGate, shutGate } from './native-gate.js';
import { packageFile } from './package.js';

export interface Started {
  script: string;
  worker: Worker;
  gate: Gate;
}

/** The scripts whose workers hold no file and nothing else of a job that is done. */
const REUSABLE = new Set(['ingest/shape-worker.js', 'read/gdal/worker.js']);
/** A longer job may have grown the worker's memory, which only its end gives back. */
const SHORT_JOB_MS = 8000;
const REST_MS = 30_000;
const MAX_RESTING = 4;

/** The longest at rest comes first. */
const resting = new Map<Started, NodeJS.Timeout>();

/** A resting worker of the script, or else a new one. */
export function takeWorker(script: string): Started {
  const found = [...resting.keys()].findLast((one) => one.script === script);
  if (found) {
    wake(found);
    return found;
  }
  const gate = openGate();
  const worker = new Worker(packageFile(`dist/${script}`), { execArgv: [], workerData: { nativeGate: gate } });
  const started = { script, worker, gate };
  // An error is followed by the exit, and at rest nobody else listens for it.
  worker.on('error', () => {});
  worker.on('exit', () => {
    forgetGate(gate);
    wake(started);
  });
  return started;
}

export function mayRest({ script }: Started, jobMs: number): boolean {
  return REUSABLE.has(script) && jobMs < SHORT_JOB_MS;
}

export function rest(started: Started): void {
  started.worker.unref();
  resting.set(started, setTimeout(() => void endWorker(started), REST_MS).unref());
  if (resting.size > MAX_RESTING) void endWorker(resting.keys().next().value!);
}

/** Ends the worker wherever it is, or after the native call that it is in. */
export async function endWorker(started: Started): Promise<void> {
  wake(started);
  await shutGate(started.gate);
  await started.worker.terminate();
}

function wake(started: Started): void {
  clearTimeout(resting.get(started));
  if (resting.delete(started)) started.worker.ref();
}
