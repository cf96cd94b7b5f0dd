import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../../columns/build.js';
import { writeColumns } from '../../../columns/files.js';
import { timelineJobs } from '../../../columns/timeline.js';
import { move } from '../../../held-files.js';
import { sum } from '../../../rdf/site/void.js';
import {
  type Cache,
  COLUMNS,
  columnsInUse,
  columnsName,
  queriedReleases,
  releaseColumnsName,
  seriesColumnsName,
} from '../../../store/cache.js';
import { linksetFile, releaseFile, seriesFile, timelineFile } from '../../../store/catalogue.js';
import type { CollectionEntry } from '../../../store/format.js';
import { linksetSlug } from '../../../store/links.js';
import { openWorkspace } from '../../../store/workspace.js';
import { type Limits, MIB } from '../../limits.js';
import type { StorePlan } from '../../plan.js';
import type { Backend } from '../backend.js';
import { removeSaved, replacementFor, savedBeside, savedPath } from '../saved.js';
import { Columns } from './database.js';

/** DuckDB needs this much to do anything, and counts only its large allocations. */
const LEAST_MEMORY = 96 * MIB;
const COUNTED_SHARE = 0.7;
/** A query may sort or group every row, whatever the limit on memory. */
const SPILL_BYTES_PER_ROW = 300;

/** The files that a query has found damaged. */
const damaged = new Set<string>();

interface Wanted extends Omit<Job, 'target'> {
  /** What SQL calls it. */
  label: string;
  name: string;
}

function filesOf(folder: string, collection: CollectionEntry): Wanted[] {
  const { slug, timeline, series = [] } = collection;
  const releases = queriedReleases(collection).map((entry, i) => ({
    label: i === 0 ? slug : `${slug}/${entry.season}`,
    name: releaseColumnsName(slug, entry),
    source: releaseFile(folder, slug, entry),
    rows: entry.fields,
  }));
  const jobs = timeline ? timelineJobs(collection, timelineFile(folder, slug, timeline)) : [];
  const observed = series.map((entry) => ({
    label: `${slug}/series/${entry.name}`,
    name: seriesColumnsName(slug, entry),
    source: seriesFile(folder, slug, entry.id),
    isSeries: true,
    rows: entry.readings,
  }));
  return [
    ...releases,
    ...jobs.map((job) => ({ ...job, label: `${slug}/${job.timeline}` })),
    ...observed.filter(({ rows }) => rows > 0),
  ];
}

function filesFor({ folder, catalogue, linksets }: StorePlan): Wanted[] {
  return [
    ...catalogue.collections.flatMap((collection) => filesOf(folder, collection)),
    ...linksets.map((linkset) => ({
      label: linksetSlug(linkset),
      name: columnsName(linkset.id),
      source: linksetFile(folder, linkset),
      linkset,
      rows: sum(Object.values(linkset.counts)),
    })),
  ];
}

/** Attaches a file, after making it if it is missing or cannot be used. A read-only server makes its own in a temporary folder. */
async function attach(columns: Columns, wanted: Wanted, cache: Cache, signal: AbortSignal): Promise<void> {
  const { label, name, rows } = wanted;
  const own = join(cache.folder(COLUMNS), name);
  for (const path of new Set([own, join(cache.home, COLUMNS, name)])) {
    if (
      existsSync(path) &&
      !damaged.has(path) &&
      (await columns.attach(name, label, path, rows).then(
        () => true,
        () => false,
      ))
    )
      return;
  }
  const wasThere = existsSync(own);
  const workspace = openWorkspace(cache.folder());
  try {
    await writeColumns({ ...wanted, target: workspace.file(name) }, signal);
    // Another process may have made the same meanwhile, and Windows does not replace a file that it has open.
    if (wasThere || !existsSync(own)) move(workspace.file(name), own);
    damaged.delete(own);
  } finally {
    workspace.close();
  }
  await columns.attach(name, label, own, rows);
}

async function openColumns(plan: StorePlan, limits: Limits, cache: Cache, signal: AbortSignal): Promise<Columns> {
  const files = filesFor(plan);
  const columns = await Columns.open({
    memoryBytes: Math.max(LEAST_MEMORY, limits.queryMemoryBytes * COUNTED_SHARE),
    spill: join(cache.folder(), `spill-${randomUUID()}`),
    spillBytes: SPILL_BYTES_PER_ROW * sum(files.map(({ rows }) => rows)),
  });
  try {
    for (const wanted of files) await attach(columns, wanted, cache, signal);
    await columns.seal();
    return columns;
  } catch (error) {
    columns.close();
    throw error;
  }
}

/** Small graphs of fewer bytes are loaded about as fast as they are restored. */
const WORTH_SAVING = 8 * MIB;

/** The columns, with an Oxigraph in each worker that holds the small graphs. `store` is one that holds every triple. */
export function columnsBackend(plan: StorePlan, limits: Limits, cache: Cache, store?: Backend): Backend {
  let snapshot = savedPath(cache, `small-${plan.key}`);
  const isSaved = plan.smallBytes > WORTH_SAVING;
  let opening: Promise<Columns> | undefined;
  let restoring = false;
  const close = async (): Promise<void> => {
    const earlier = opening;
    opening = undefined;
    (await earlier?.catch(() => undefined))?.close();
  };
  return {
    kind: store?.kind ?? 'columns',
    workers: store?.workers ?? limits.workers,
    async attach(signal) {
      opening ??= openColumns(plan, limits, cache, signal);
      const columns = await opening.catch(async (error) => {
        await close();
        throw error;
      });
      const held = await store?.attach(signal);
      const { port, stop } = await columns.connect();
      restoring = isSaved && held?.source.kind !== 'embedded' && existsSync(snapshot);
      return {
        source: held?.source ?? { kind: 'none' },
        columns: { port, attached: columns.attached, snapshot: isSaved ? snapshot : undefined },
        ended: held?.ended,
        stop: async () => void (await Promise.all([stop(), held?.stop?.()])),
      };
    },
    discard(part) {
      if (part !== 'columns') {
        if (restoring) snapshot = replacementFor(cache, snapshot);
        return (store?.discard() ?? false) || restoring;
      }
      const paths = columnsInUse(plan.catalogue).flatMap((name) => [
        join(cache.folder(COLUMNS), name),
        join(cache.home, COLUMNS, name),
      ]);
      // DuckDB does not say which.
      for (const path of paths) damaged.add(path);
      return true;
    },
    prune() {
      savedBeside(snapshot, 'small-').slice(1).forEach(removeSaved);
      store?.prune();
    },
    close,
  };
}
