import { randomUUID } from 'node:crypto';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../../columns/build.js';
import { writeColumns } from '../../../columns/files.js';
import { sum } from '../../../rdf/void.js';
import { type Cache, COLUMNS, columnsName } from '../../../store/cache.js';
import { currentRelease, linksetFile, releaseFile } from '../../../store/catalogue.js';
import { openWorkspace } from '../../../store/workspace.js';
import { type Limits, MIB } from '../../limits.js';
import type { StorePlan } from '../../plan.js';
import type { Backend } from '../backend.js';
import { removeSaved, replacementFor, savedBeside, savedPath } from '../saved.js';
import { Columns } from './database.js';
import { linksetSlug } from './facts.js';

/** DuckDB needs this much to do anything, and counts only its large allocations. */
const LEAST_MEMORY = 96 * MIB;
const COUNTED_SHARE = 0.7;
/** A query may sort or group every row, whatever the limit on memory. */
const SPILL_BYTES_PER_ROW = 300;

interface Wanted extends Omit<Job, 'target'> {
  slug: string;
  name: string;
}

function filesFor({ folder, catalogue, linksets }: StorePlan): Wanted[] {
  return [
    ...catalogue.collections.map((collection) => {
      const [{ slug }, { id, fields }] = [collection, currentRelease(collection)];
      return { slug, name: columnsName(id, slug), source: releaseFile(folder, slug, id), rows: fields };
    }),
    ...linksets.map((linkset) => ({
      slug: linksetSlug(linkset),
      name: columnsName(linkset.id),
      source: linksetFile(folder, linkset),
      linkset,
      rows: sum(Object.values(linkset.counts)),
    })),
  ];
}

/** Attaches a file, after making it if it is missing or cannot be used. */
async function attach(
  columns: Columns,
  wanted: Wanted,
  cache: Cache,
  afresh: boolean,
  signal: AbortSignal,
): Promise<void> {
  const { slug, name, rows } = wanted;
  const kept = join(cache.home, COLUMNS, name);
  if (
    !afresh &&
    existsSync(kept) &&
    (await columns.attach(slug, kept, rows).then(
      () => true,
      () => false,
    ))
  )
    return;
  const path = join(cache.folder(COLUMNS), name);
  // A read-only server has its own, in a temporary folder.
  if (path === kept || afresh || !existsSync(path)) {
    const workspace = openWorkspace(cache.folder());
    try {
      await writeColumns({ ...wanted, target: workspace.file(name) }, signal);
      renameSync(workspace.file(name), path);
    } finally {
      workspace.close();
    }
  }
  await columns.attach(slug, path, rows);
}

async function openColumns(
  plan: StorePlan,
  limits: Limits,
  cache: Cache,
  afresh: boolean,
  signal: AbortSignal,
): Promise<Columns> {
  const files = filesFor(plan);
  const columns = await Columns.open({
    memoryBytes: Math.max(LEAST_MEMORY, limits.queryMemoryBytes * COUNTED_SHARE),
    spill: join(cache.folder(), `spill-${randomUUID()}`),
    spillBytes: SPILL_BYTES_PER_ROW * sum(files.map(({ rows }) => rows)),
  });
  try {
    for (const wanted of files) await attach(columns, wanted, cache, afresh, signal);
    await columns.seal();
    return columns;
  } catch (error) {
    columns.close();
    throw error;
  }
}

/** The columns, with an Oxigraph in each worker that holds the small graphs. `store` is one that holds every triple. */
export function columnsBackend(plan: StorePlan, limits: Limits, cache: Cache, store?: Backend): Backend {
  let snapshot = savedPath(cache, `small-${plan.key}`);
  let opening: Promise<Columns> | undefined;
  let [restoring, afresh] = [false, false];
  const close = async (): Promise<void> => {
    const earlier = opening;
    opening = undefined;
    (await earlier?.catch(() => undefined))?.close();
  };
  return {
    kind: store?.kind ?? 'columns',
    workers: store?.workers ?? limits.workers,
    async attach(signal) {
      opening ??= openColumns(plan, limits, cache, afresh, signal);
      const columns = await opening.catch(async (error) => {
        await close();
        throw error;
      });
      afresh = false;
      const held = await store?.attach(signal);
      const { port, stop } = await columns.connect();
      restoring = held?.source.kind !== 'embedded' && existsSync(snapshot);
      return {
        source: held?.source ?? { kind: 'none' },
        columns: { port, attached: columns.attached, snapshot },
        ended: held?.ended,
        stop: async () => void (await Promise.all([stop(), held?.stop?.()])),
      };
    },
    discard(damaged) {
      if (damaged === 'columns') afresh = true;
      else if (restoring) snapshot = replacementFor(cache, snapshot);
      return afresh || (store?.discard() ?? false) || restoring;
    },
    prune() {
      savedBeside(snapshot, 'small-').slice(1).forEach(removeSaved);
      store?.prune();
    },
    close,
  };
}
