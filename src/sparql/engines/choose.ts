import type { Cache } from '../../store/cache.js';
import type { Limits } from '../limits.js';
import type { StorePlan } from '../plan.js';
import type { Backend, LoadProgress } from './backend.js';
import { diskBackend } from './disk/backend.js';
import { findOxigraph, INSTALL } from './disk/program.js';
import { embeddedBackend, tooLarge } from './embedded/backend.js';
import { remoteBackend } from './remote/backend.js';
import { endpointAt } from './remote/endpoint.js';

export interface Choice {
  /** Undefined if there is no SPARQL. */
  backend?: Backend;
  /** What was chosen and why, in sentences. */
  reason: string;
}

export function chooseBackend(
  plan: StorePlan,
  limits: Limits,
  cache: Cache,
  onProgress: (progress: LoadProgress) => void,
): Choice {
  const { engine } = limits;
  if (engine === 'none') return { reason: 'This server runs without SPARQL.' };
  if (engine.startsWith('http'))
    return { backend: remoteBackend(endpointAt(engine), plan, limits), reason: 'SPARQL runs on a remote store.' };
  const size = `${plan.triples.toLocaleString('en')} triples`;
  const excess = engine === 'disk' ? undefined : tooLarge(plan, limits);
  if (engine !== 'disk' && !excess)
    return {
      backend: embeddedBackend(plan, limits, cache),
      reason: `SPARQL runs on the embedded engine, since the ${size} fit in memory.`,
    };
  if (engine === 'embedded') return { reason: `${excess} Start with --engine disk. URIs and dumps still work.` };
  const program = findOxigraph();
  const because = excess ? `${excess} ` : '';
  if (!program) return { reason: `${because}${INSTALL} URIs and dumps still work.` };
  return {
    backend: diskBackend(program, plan, limits, cache, onProgress),
    reason: `${because}SPARQL runs on the disk engine, with ${size}.`,
  };
}
