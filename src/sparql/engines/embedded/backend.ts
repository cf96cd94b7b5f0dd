import { existsSync } from 'node:fs';
import { totalmem } from 'node:os';
import type { Cache } from '../../../store/cache.js';
import { DEFAULT_LIMITS, inGib, type Limits } from '../../limits.js';
import type { StorePlan } from '../../plan.js';
import type { Backend } from '../backend.js';
import { removeSaved, replacementFor, savedBeside, savedPath } from '../saved.js';

function usableMemory(): number {
  return 0.7 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** Whether a worker has room for all but the fields and the links. */
export function smallGraphsFit({ smallBytes }: StorePlan): boolean {
  return smallBytes <= Math.min(DEFAULT_LIMITS.storeBytes, usableMemory());
}

/** Why the store cannot be embedded, if it cannot. */
export function tooLarge({ bytes: own, smallBytes, triples }: StorePlan, limits: Limits): string | undefined {
  const [bytes, room] = [own + (limits.columns ? smallBytes : 0), Math.min(limits.storeBytes, usableMemory())];
  if (bytes <= room) return undefined;
  return `The data is too large for the embedded SPARQL store: its ${triples.toLocaleString('en')} triples need about ${inGib(bytes)}, and there is room for ${inGib(room)}.`;
}

/** Oxigraph in each worker's memory. The first worker loads the store and saves it, and the others restore that. */
export function embeddedBackend(plan: StorePlan, limits: Limits, cache: Cache): Backend {
  let snapshot = savedPath(cache, `store-${plan.key}${limits.columns ? '' : '-alone'}`);
  let restoring = false;
  return {
    kind: 'embedded',
    // With room for the next store to load beside them.
    workers: Math.max(1, Math.min(limits.workers, Math.floor(usableMemory() / plan.bytes) - 1)),
    async attach() {
      restoring = existsSync(snapshot);
      return { source: { kind: 'embedded', snapshot, holdsSeasons: plan.holdsSeasons } };
    },
    discard() {
      if (restoring) snapshot = replacementFor(cache, snapshot);
      return restoring;
    },
    // A server and a `query` command may each have their own, so one other is kept.
    prune: () => savedBeside(snapshot, 'store-').slice(1).forEach(removeSaved),
  };
}
