import type { Cache } from '../../store/cache.js';
import type { Limits } from '../limits.js';
import { type StorePlan, withSeasons } from '../plan.js';
import type { Backend, LoadProgress } from './backend.js';
import { columnsBackend } from './columns/backend.js';
import { diskBackend } from './disk/backend.js';
import { findOxigraph, INSTALL } from './disk/program.js';
import { embeddedBackend, smallGraphsFit, tooLarge } from './embedded/backend.js';
import { remoteBackend } from './remote/backend.js';
import { endpointAt } from './remote/endpoint.js';

export interface Choice {
  /** Undefined if there is no SPARQL. */
  backend?: Backend;
  /** Takes the place of columns that stand alone. It has a store of every triple too, which takes longer to load. */
  whole?: { backend: Backend; preload: boolean } | undefined;
  /** What was chosen and why, in sentences. */
  reason: string;
}

type OnProgress = (progress: LoadProgress) => void;

export function chooseBackend(plan: StorePlan, given: Limits, cache: Cache, onProgress: OnProgress): Choice {
  const { engine } = given;
  if (engine === 'none') return { reason: 'This server runs without SPARQL.' };
  if (engine.startsWith('http'))
    return { backend: remoteBackend(endpointAt(engine), plan, given), reason: 'SPARQL runs on a remote store.' };
  const limits = { ...given, columns: given.columns && plan.releases.length > 0 && smallGraphsFit(plan) };
  // Behind columns a store leaves the whole seasons to those. Alone it holds them, if it has room.
  const alone =
    limits.columns || plan.seasons.length === 0 ? undefined : chooseStore(withSeasons(plan), limits, cache, onProgress);
  const store = alone?.backend ? alone : chooseStore(plan, limits, cache, onProgress);
  if (!given.columns && !store.backend) return { reason: `${store.reason} So does SPARQL without --no-columns.` };
  if (!limits.columns) return store;
  const { backend } = store;
  const preload = limits.preload && (backend?.kind === 'embedded' || engine === 'disk');
  const size = `all ${plan.triples.toLocaleString('en')} triples`;
  const where = backend?.kind === 'disk' ? 'on disk' : 'in memory';
  const behind = !backend
    ? engine === 'disk'
      ? ` ${INSTALL}`
      : ''
    : preload
      ? ` Oxigraph loads ${size} ${where} behind them.`
      : ` Oxigraph loads ${size} ${where} once a query needs them.`;
  return {
    backend: columnsBackend(plan, limits, cache),
    whole: backend && { backend: columnsBackend(plan, limits, cache, backend), preload },
    reason: `SPARQL is answered from columns.${behind}`,
  };
}

/** The local store of every triple. */
function chooseStore(plan: StorePlan, limits: Limits, cache: Cache, onProgress: OnProgress): Choice {
  const { engine } = limits;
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
