import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { freePort } from '../../../ports.js';
import type { Cache } from '../../../store/cache.js';
import { outOfMemory, QueryError } from '../../errors.js';
import { type Limits, MIB } from '../../limits.js';
import type { StorePlan } from '../../plan.js';
import type { Attachment, Backend, LoadProgress } from '../backend.js';
import { removeSaved, replacementFor, savedBeside, savedPath } from '../saved.js';
import { buildStore } from './build.js';
import { startProgram } from './program.js';

/** What a child takes before any query: RocksDB's caches, and the indexes of its files. */
const IDLE_BYTES = 256 * MIB;
const IDLE_BYTES_PER_TRIPLE = 10;

/**
 * Native Oxigraph on a store that never changes. Each worker has a read-only child of its own, because only ending the
 * process stops every query.
 */
export function diskBackend(
  program: string,
  plan: StorePlan,
  limits: Limits,
  cache: Cache,
  onProgress: (progress: LoadProgress) => void,
): Backend {
  const family = `disk-${hash('sha256', plan.base).slice(0, 8)}-`;
  let path = savedPath(cache, family + plan.key);
  /** Once a store has been found damaged, the new one shares no file with another. */
  let damaged = false;
  let untried = false;
  return {
    kind: 'disk',
    workers: limits.workers,
    async attach(signal) {
      untried = !existsSync(path);
      if (untried) {
        path = savedPath(cache, basename(path));
        await buildStore({
          program,
          plan,
          path,
          earlier: damaged ? undefined : savedBeside(path, family)[0],
          signal,
          onProgress,
        });
      }
      const maxBytes = IDLE_BYTES + plan.triples * IDLE_BYTES_PER_TRIPLE + limits.queryMemoryBytes;
      return startChild(program, path, maxBytes, plan.holdsSeasons);
    },
    discard() {
      if (untried && damaged) return false;
      [path, damaged] = [replacementFor(cache, path), true];
      return true;
    },
    prune() {
      savedBeside(path, family).forEach(removeSaved);
      // That of a `query` command with another base URL must not push the server's out.
      savedBeside(path, 'disk-').slice(1).forEach(removeSaved);
    },
  };
}

async function startChild(
  program: string,
  store: string,
  maxBytes: number,
  holdsSeasons: boolean,
): Promise<Attachment> {
  // It does not say which port it has taken, if it is left the choice.
  const address = `127.0.0.1:${await freePort()}`;
  const { ended, says, stop } = startProgram(
    [program, 'serve-read-only', '--location', store, '--bind', address],
    maxBytes,
  );
  const early = await Promise.race([says('Listening'), ended]);
  if (early?.said.includes('in use')) return startChild(program, store, maxBytes, holdsSeasons);
  if (early) throw new Error(`oxigraph did not start: ${early.said}`);
  return {
    source: { kind: 'native', url: `http://${address}/query`, holdsSeasons },
    ended: ended.then((ending) =>
      ending.outOfMemory || ending.said.includes('overflowed its stack')
        ? outOfMemory()
        : new QueryError('busy', 'The SPARQL engine stopped, and is being started again. Try again shortly.'),
    ),
    stop,
  };
}
