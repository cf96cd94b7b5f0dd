import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { expect, it, onTestFinished } from 'vitest';
import { forgetGate, openGate, shutGate } from '../../src/native-gate.js';
import { packageFile } from '../../src/package.js';
import { tryLock } from '../../src/store/sqlite.js';
import { tempFile } from '../support/files.js';

/** A module whose function `f` is a loop without an end. */
const ENDLESS = '0061736d010000000104016000000302010007050101660000' + '0a0901070003400c000b0b';

it.each([
  ['waits for messages', 'setInterval(() => {}, 1000)'],
  ['loops in JavaScript', 'for (;;);'],
  [
    'loops in WebAssembly',
    `new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${ENDLESS}', 'hex'))).exports.f()`,
  ],
])('where a second close would crash, a worker that %s closes its connections before it is ended', async (_, work) => {
  const [path, gate, { platform }] = [tempFile('', 'lock'), openGate(), process];
  const script = `import('${pathToFileURL(packageFile('dist/store/sqlite.js'))}').then(({ tryLock }) => {
    const { parentPort, workerData } = require('node:worker_threads');
    tryLock(workerData.path, 0);
    parentPort.postMessage('locked');
    ${work}
  })`;
  const worker = new Worker(script, { eval: true, execArgv: [], workerData: { nativeGate: gate, path } });
  onTestFinished(() => worker.terminate().then(() => forgetGate(gate)));
  await once(worker, 'message');
  expect(tryLock(path, 0)).toBeUndefined();
  Object.defineProperty(process, 'platform', { value: 'darwin' });
  await shutGate(gate).finally(() => Object.defineProperty(process, 'platform', { value: platform }));
  const unlock = tryLock(path, 0);
  expect(unlock).toBeDefined();
  unlock?.();
});
