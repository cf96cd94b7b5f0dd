// Passes a result on as it comes. A client that reads slowly must not keep a worker, so what it is not ready for goes to a file.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { appendFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Response } from 'express';
import { dropIfStalled } from './send.js';

/** How long a result may wait for its client, in all. */
const PATIENCE_MS = 500;

/** Resolves when all chunks have been read. It gives the function that sends what is left, and ends the response. */
export async function relay(
  start: Uint8Array,
  rest: AsyncIterable<Uint8Array>,
  response: Response,
): Promise<() => Promise<void>> {
  let patience = PATIENCE_MS;
  let spool: string | undefined;
  const discard = (): Promise<void> | undefined =>
    spool === undefined ? undefined : rm(spool, { force: true, maxRetries: 5, recursive: true });
  // Compression takes the listeners for "drain", and gives none back. So there is only one.
  const drains = new EventTarget();
  response.on('drain', () => drains.dispatchEvent(new Event('drain')));

  async function send(chunk: Uint8Array): Promise<void> {
    if (spool !== undefined) return appendFile(spool, chunk);
    if (response.write(chunk)) return;
    const began = performance.now();
    await once(drains, 'drain', { signal: AbortSignal.timeout(Math.ceil(patience)) }).catch(() => {});
    patience -= performance.now() - began;
    if (patience >= 1) return;
    spool = join(tmpdir(), `fieldgraph-result-${randomUUID()}`);
    await appendFile(spool, '', { mode: 0o600, flag: 'wx' });
  }

  try {
    const sent = send(start);
    // Compression would hold it back.
    response.flush?.();
    await sent;
    for await (const chunk of rest) await send(chunk);
  } catch (error) {
    await discard();
    throw error;
  }
  return async () => {
    dropIfStalled(response);
    if (spool === undefined) response.end();
    else await pipeline(createReadStream(spool), response).finally(discard);
  };
}
