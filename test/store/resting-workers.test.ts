import { expect, it } from 'vitest';
import type { GdalHandlers } from '../../src/read/gdal/worker.js';
import { endWorker, rest, takeWorker } from '../../src/resting-workers.js';
import { Thread } from '../../src/threads.js';

const SCRIPT = 'read/gdal/worker.js';

/** The id of the worker that the next thread will get. */
function nextWorker() {
  const started = takeWorker(SCRIPT);
  rest(started);
  return started.worker.threadId;
}

it('a worker that did its job well serves the next thread, and the first can no longer call it', async () => {
  const id = nextWorker();
  const thread = new Thread<GdalHandlers>(SCRIPT);
  await thread.call('close', undefined);
  await thread.stop();
  await thread.stop();
  expect([nextWorker(), thread.alive, (await thread.ended).message]).toEqual([id, false, 'the worker has stopped']);
  await expect(thread.call('close', undefined)).rejects.toThrow('has stopped');
});

it('a worker whose call failed, or that is stopped during one, is not used again', async () => {
  const failing = nextWorker();
  const thread = new Thread<GdalHandlers>(SCRIPT);
  const dataset = { driver: 'GML', files: [['gml', import.meta.filename]], openOptions: [], settings: {} };
  await expect(thread.call('open', dataset as never)).rejects.toThrow();
  await thread.stop();
  const interrupted = nextWorker();
  const busy = new Thread<GdalHandlers>(SCRIPT);
  const call = expect(busy.call('close', undefined)).rejects.toThrow('has stopped');
  await Promise.all([busy.stop(), call]);
  const last = takeWorker(SCRIPT);
  expect(new Set([failing, interrupted, last.worker.threadId]).size).toBe(3);
  await endWorker(last);
});
