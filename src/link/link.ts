import { hash } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { writeColumns } from '../columns/files.js';
import { UsageError } from '../errors.js';
import { currentRelease, readCatalogue, releaseFile } from '../store/catalogue.js';
import { addLinkset, findCollection, newReleaseId } from '../store/changes.js';
import { LINK_KINDS, type LinksetEntry } from '../store/format.js';
import { BLOCK } from '../store/geopackage.js';
import { LINKS_TABLE } from '../store/links.js';
import { openScratch, type Sqlite, scalar } from '../store/sqlite.js';
import { openWorkspace } from '../store/workspace.js';
import { Thread } from '../threads.js';
import { INSIDE } from './overlaps.js';
import type { LinkHandlers } from './worker.js';

export interface LinkOptions {
  data: string;
  /** An overlap that is less than this share of both fields is taken for a sliver along a border. */
  minShare?: number | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((done: number, total: number) => void) | undefined;
}

export interface LinkReport extends LinksetEntry {
  /** How many fields of each collection have no link. */
  unmatched: { from: number; to: number };
}

export const DEFAULT_MIN_SHARE = 0.05;

/** The parts of a field that was split cover at least this share of it. */
const COVERED = 0.8;

const MAX_WORKERS = 4;

/** Matches the current fields of two collections by their overlap, and publishes the links. */
export async function link(fromSlug: string, toSlug: string, options: LinkOptions): Promise<LinkReport> {
  const { data } = options;
  if (fromSlug === toSlug) throw new UsageError('Name two different collections.');
  const catalogue = readCatalogue(data);
  const [from, to] = [fromSlug, toSlug].map((slug) => ({
    slug,
    ...currentRelease(findCollection(catalogue, slug, data)),
  }));
  const workspace = openWorkspace(data);
  try {
    const database = openScratch(workspace.file('links.db'));
    let counted: Pick<LinkReport, 'counts' | 'unmatched'>;
    try {
      database.exec(`${LINKS_TABLE}; BEGIN`);
      await insertOverlaps(
        database,
        [from!, to!].map((end) => releaseFile(data, end.slug, end)),
        from!.fields,
        options,
      );
      classify(database);
      const linked = (column: string): number =>
        scalar<number>(database, `SELECT count(DISTINCT ${column}) FROM links`)!;
      const counts = LINK_KINDS.map((kind) => [
        kind,
        scalar(database, 'SELECT count(*) FROM links WHERE kind = ?', kind),
      ]);
      counted = {
        counts: Object.fromEntries(counts),
        unmatched: { from: from!.fields - linked('source'), to: to!.fields - linked('target') },
      };
      database.exec('COMMIT');
    } finally {
      database.close();
    }
    const created = new Date().toISOString();
    const entry = {
      id: newReleaseId(created),
      created,
      from: { slug: fromSlug, release: from!.id },
      to: { slug: toSlug, release: to!.id },
      counts: counted.counts,
    };
    const [source, rows] = [workspace.file('links.db'), Object.values(entry.counts).reduce((a, b) => a + b)];
    const target = rows > 0 ? workspace.file('links.duckdb') : undefined;
    if (target) await writeColumns({ source, linkset: entry, rows, target }, options.signal);
    addLinkset(data, entry, source, target);
    return { ...entry, ...counted };
  } finally {
    workspace.close();
  }
}

async function insertOverlaps(
  database: Sqlite,
  files: string[],
  fields: number,
  { minShare = DEFAULT_MIN_SHARE, signal, onProgress }: LinkOptions,
): Promise<void> {
  const insert = database.prepare(
    "INSERT INTO links SELECT value ->> 0, value ->> 1, value ->> 2, 'overlapping', value ->> 3, value ->> 4 FROM json_each(?)",
  );
  const blocks = Math.ceil(fields / BLOCK);
  const threads = Array.from(
    { length: Math.min(MAX_WORKERS, availableParallelism(), Math.ceil(blocks / 4)) },
    () => new Thread<LinkHandlers>('link/worker.js'),
  );
  let [next, done] = [0, 0];
  const work = async (thread: Thread<LinkHandlers>): Promise<void> => {
    while (next < blocks) {
      const overlaps = await thread.call('overlapsOfBlock', { files, block: next++, least: minShare });
      signal?.throwIfAborted();
      const rows = overlaps.map(([a, b, ...shares]) => [
        hash('sha256', JSON.stringify([a, b])).slice(0, 20),
        a,
        b,
        ...shares.map((share) => Number(share.toFixed(4))),
      ]);
      insert.run([JSON.stringify(rows)]);
      onProgress?.(Math.min(fields, ++done * BLOCK), fields);
    }
  };
  await Promise.all(threads.map(work)).finally(() => Promise.all(threads.map((thread) => thread.stop())));
}

function classify(database: Sqlite): void {
  const divided = (kind: string, whole: string, part: string): string => `
    UPDATE links SET kind = '${kind}' WHERE kind = 'overlapping' AND ${part}_share >= ${INSIDE} AND ${whole} IN (
      SELECT ${whole} FROM links WHERE kind = 'overlapping' AND ${part}_share >= ${INSIDE}
      GROUP BY ${whole} HAVING count(*) > 1 AND sum(${whole}_share) >= ${COVERED});`;
  database.exec(`
    UPDATE links SET kind = 'same' WHERE min(source_share, target_share) >= ${INSIDE};
    ${divided('split', 'source', 'target')}
    ${divided('merged', 'target', 'source')}
    ${['key', 'source', 'target'].map((column) => `CREATE INDEX file.by_${column} ON links (${column});`).join('')}`);
}
