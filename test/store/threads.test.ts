import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, expect, it } from 'vitest';
import type { LinkHandlers } from '../../src/link/worker.js';
import { packageFile } from '../../src/package.js';
import { currentRelease, readCatalogue, releaseFile } from '../../src/store/catalogue.js';
import { Thread } from '../../src/threads.js';
import { squares } from '../support/files.js';
import { ingestContent } from '../support/product.js';

let job: { files: string[]; block: number; least: number };

beforeAll(async () => {
  const { data } = await ingestContent(squares(300));
  const file = releaseFile(data, 'fields', currentRelease(readCatalogue(data).collections[0]!));
  job = { files: [file, file], block: 0, least: 0.5 };
});

it('a thread that is stopped while it reads a release ends alone, and its calls fail', async () => {
  for (let round = 0; round < 12; round++) {
    const thread = new Thread<LinkHandlers>('link/worker.js');
    await thread.call('overlapsOfBlock', job);
    const calls = Promise.allSettled(Array.from({ length: 2000 }, () => thread.call('overlapsOfBlock', job)));
    await sleep(round);
    const reason = new Error('stopped');
    await thread.stop(reason);
    expect((await calls).at(-1)).toEqual({ status: 'rejected', reason });
    expect(await thread.ended).toBe(reason);
  }
});

it('a program that exits while its threads read a release keeps its exit code', async () => {
  const program = `
    const { Thread } = await import(${JSON.stringify(pathToFileURL(packageFile('dist/threads.js')))});
    const threads = Array.from({ length: 4 }, () => new Thread('link/worker.js'));
    const read = (thread) => thread.call('overlapsOfBlock', ${JSON.stringify(job)});
    await Promise.all(threads.map(read));
    for (let n = 0; n < 2000; n++) threads.forEach(read);
    setTimeout(() => process.exit(7), 20);`;
  for (let round = 0; round < 3; round++) {
    const run = promisify(execFile)(process.execPath, ['--input-type=module', '-e', program]);
    await expect(run).rejects.toMatchObject({ code: 7, stderr: '' });
  }
});
