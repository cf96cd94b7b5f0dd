import { mkdirSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../../errors.js';
import { Thread } from '../../threads.js';
import { companionsOf } from '../files.js';
import type { Place } from '../source.js';
import { unpackingLimit, unpacksTooFar } from '../unpacking-limit.js';
import type { ArchiveHandlers } from './worker.js';

/** How much one source may unpack to, over all the archives in it. */
export interface Budget {
  bytes: number | undefined;
  unpacked: number;
}

/** Unpacks an archive into a new folder, and gives that. */
export async function unpack({ path, label }: Place, folder: string, budget: Budget): Promise<string> {
  const volumes = companionsOf(path);
  const parts = volumes.has('.001') ? [...volumes.values()].sort() : [path];
  budget.bytes ??= unpackingLimit(parts.reduce((sum, part) => sum + statSync(part).size, 0));
  mkdirSync(folder);
  const thread = new Thread<ArchiveHandlers>('read/archive/worker.js');
  try {
    const { bytes, problem } = await thread.call('extract', {
      parts,
      folder,
      maxBytes: budget.bytes - budget.unpacked,
    });
    budget.unpacked += bytes;
    if (budget.unpacked > budget.bytes) throw unpacksTooFar(label, budget.bytes);
    if (problem) throw new InputError(`${label} cannot be unpacked: ${problem}.`);
    return folder;
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`${label} cannot be unpacked: ${messageOf(error)}.`, { cause: error });
  } finally {
    await thread.stop();
  }
}
