import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { loadGeosApi } from '../geo/geos-api.js';
import { discard } from '../held-files.js';
import { BLOCK } from '../store/geopackage.js';
import { Release } from '../store/release.js';
import { openScratch, type Sqlite, type SqlValue, scalar, withAttached } from '../store/sqlite.js';
import type { Workspace } from '../store/workspace.js';
import { Thread } from '../threads.js';
import { measure } from './measure.js';
import type { MeasureHandlers } from './worker.js';

export interface Watch {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: { stage: 'writing'; label: string; done: number; total: number }) => void) | undefined;
}

const MAX_WORKERS = 4;
/** Fewer take less time than a thread needs to start. */
const FIELDS_FOR_A_THREAD = 4000;
/** Where many fields have one shape, each is paired with only so many on either side of its own rank. */
const PILE = 20;
const PAIRS_PER_INSERT = 64;

interface Measurer {
  measure(fids: number[]): Promise<Float64Array>;
  close(): Promise<void>;
}

/**
 * A scratch database in which releases are compared. It remembers what it has measured, since the URIs, the rotations and
 * the successors all ask for the same overlaps.
 */
export class Comparer {
  readonly database: Sqlite;
  readonly #path: string;
  readonly #watch: Watch;
  readonly #tables = new Map<string, string>();

  constructor(workspace: Workspace, watch: Watch) {
    this.#path = workspace.file(`compare-${randomUUID()}.db`);
    this.#watch = watch;
    this.database = openScratch(this.#path);
    // URIs are given out in the order of their fit, which is at random to the table that collects them.
    this.database.exec('PRAGMA file.cache_size = -128000');
  }

  /** Runs SQL while each of the files is attached under its name. */
  run(files: Record<string, string>, sql: string): void {
    this.reading(files, () => this.database.exec(sql));
  }

  reading<T>(files: Record<string, string>, work: () => T): T {
    this.#watch.signal?.throwIfAborted();
    return withAttached(this.database, files, work);
  }

  /** `rows` is what follows FROM. */
  count(rows: string, ...values: SqlValue[]): number {
    return scalar<number>(this.database, `SELECT count(*) FROM ${rows}`, ...values)!;
  }

  /**
   * Names a table of the pairs of fields that overlap: `a` is a field's number in the release `from` and `b` one in `to`,
   * with `a_share` and `b_share` for how much of each lies in the other. A field whose very shape is in `to` has only such
   * pairs. The table has at least the fields whose numbers the SQL `wanted` selects.
   */
  async overlaps(from: string, to: string, wanted = 'SELECT rowid FROM a.rtree_fields_geom_rowid'): Promise<string> {
    const key = JSON.stringify([from, to]);
    if (!this.#tables.has(key)) this.#tables.set(key, this.#startWithTwins(from, to));
    const table = this.#tables.get(key)!;
    this.run(
      { a: from },
      `DROP TABLE IF EXISTS file.due; CREATE TABLE file.due (fid INTEGER PRIMARY KEY);
      INSERT INTO due SELECT * FROM (${wanted}) EXCEPT SELECT fid FROM ${table}_done;
      INSERT INTO ${table}_done SELECT fid FROM due`,
    );
    await this.#measureDue([from, to], table);
    return table;
  }

  close(): void {
    this.database.close();
    discard(this.#path);
  }

  #startWithTwins(from: string, to: string): string {
    const table = `overlaps_${this.#tables.size}`;
    const ranked = (own: string, other: string): string =>
      `SELECT boundary, row_number() OVER (PARTITION BY boundary ORDER BY fid), fid FROM ${own}.fields
        WHERE boundary IN (SELECT boundary FROM ${other}.fields)`;
    this.run(
      { a: from, b: to },
      `CREATE TABLE file.${table} (a INTEGER, b INTEGER, a_share REAL, b_share REAL,
        PRIMARY KEY (a, b)) WITHOUT ROWID;
      CREATE TABLE file.${table}_done (fid INTEGER PRIMARY KEY);
      CREATE TABLE file.ranks (boundary TEXT, rank INTEGER, fid INTEGER, PRIMARY KEY (boundary, rank)) WITHOUT ROWID;
      INSERT INTO ranks ${ranked('b', 'a')};
      WITH own (boundary, rank, fid) AS (${ranked('a', 'b')})
      INSERT INTO ${table} SELECT own.fid, ranks.fid, 1, 1 FROM own CROSS JOIN ranks ON ranks.boundary = own.boundary
        AND ranks.rank BETWEEN min(own.rank, (SELECT max(rank) FROM ranks last WHERE last.boundary = own.boundary)) - ${PILE}
        AND own.rank + ${PILE} ORDER BY 1, 2;
      DROP TABLE ranks;
      INSERT INTO ${table}_done SELECT DISTINCT a FROM ${table}`,
    );
    return table;
  }

  async #measureDue(files: string[], table: string): Promise<void> {
    const total = this.count('due');
    if (total === 0) return;
    const next = this.database
      .prepare(`SELECT json_group_array(fid) FROM (SELECT fid FROM due WHERE fid > ? ORDER BY fid LIMIT ${BLOCK})`)
      .raw();
    const insert = inserter(this.database, table);
    let [last, done] = [0, 0];
    const work = async (measurer: Measurer): Promise<void> => {
      for (;;) {
        const fids: number[] = JSON.parse((next.all([last])[0] as [string])[0]);
        if (fids.length === 0) return;
        last = fids.at(-1)!;
        const pairs = await measurer.measure(fids);
        this.#watch.signal?.throwIfAborted();
        insert(pairs);
        done += fids.length;
        this.#watch.onProgress?.({ stage: 'writing', label: 'matching fields', done, total });
      }
    };
    const threads = Math.min(MAX_WORKERS, availableParallelism(), Math.floor(total / FIELDS_FOR_A_THREAD));
    const measurers = threads > 0 ? Array.from({ length: threads }, () => inThread(files)) : [inThisThread(files)];
    this.database.exec('BEGIN');
    try {
      // With two blocks in hand, a thread does not wait while its result is stored.
      await Promise.all([...measurers, ...measurers].map(work));
    } finally {
      last = Infinity;
      await Promise.all(measurers.map(({ close }) => close()));
    }
    this.database.exec('COMMIT');
  }
}

/** SQLite stores NaN as NULL. */
function inserter(database: Sqlite, table: string): (pairs: Float64Array) => void {
  const sizes = [PAIRS_PER_INSERT, 1].map((rows) => ({
    numbers: 4 * rows,
    statement: database.prepare(`INSERT INTO ${table} VALUES ${Array(rows).fill('(?, ?, ?, ?)')}`),
  }));
  return (pairs) => {
    let at = 0;
    for (const { numbers, statement } of sizes)
      for (; at + numbers <= pairs.length; at += numbers) statement.run(Array.from(pairs.subarray(at, at + numbers)));
  };
}

function inThread(files: string[]): Measurer {
  const thread = new Thread<MeasureHandlers>('timeline/worker.js');
  return {
    measure: (fids) => thread.call('measure', { files, fids }),
    async close() {
      if (thread.alive) await thread.call('close', undefined);
      await thread.stop();
    },
  };
}

function inThisThread(files: string[]): Measurer {
  const [from, to] = files.map((file) => new Release(file)) as [Release, Release];
  return {
    // The pause lets a signal arrive.
    measure: async (fids) => setImmediate(measure(from, to, fids, await loadGeosApi())),
    async close() {
      from.close();
      to.close();
    },
  };
}
