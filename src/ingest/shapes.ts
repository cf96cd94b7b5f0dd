import { availableParallelism } from 'node:os';
import type { Ring } from '../geo/shape.js';
import type { SourceRow } from '../read/source.js';
import { Thread } from '../threads.js';
import type { Placement, ShapeBatch, Verdict, WkbBatch } from './shape-batch.js';
import type { ShapeHandlers } from './shape-worker.js';

/** A further worker pays for loading GDAL after about this many rows. More than two outrun the reader. */
const ROWS_PER_WORKER = 30_000;
const MAX_WORKERS = 2;

/** The threads that normalise and measure geometries while the main one reads and writes. */
export class ShapeWorkers {
  readonly #threads = [new Thread<ShapeHandlers>('ingest/shape-worker.js')];

  /** Fails if the CRS is not known. */
  async prepare(crs: string, swapAxes: boolean | undefined, points: Ring, rowCount: number): Promise<Verdict> {
    const wanted = Math.min(MAX_WORKERS, availableParallelism(), rowCount / ROWS_PER_WORKER);
    while (this.#threads.length + 1 <= wanted) this.#threads.push(new Thread('ingest/shape-worker.js'));
    const verdicts = this.#threads.map((thread, i) =>
      thread.call('prepare', { crs, swapAxes, points: i === 0 ? points : [] }),
    );
    return (await Promise.all(verdicts))[0]!;
  }

  /** Gives each batch with its shapes, in order, and keeps the workers a few batches ahead. */
  async *normalise(
    batches: AsyncIterable<SourceRow[]>,
    placement: Placement,
  ): AsyncGenerator<[SourceRow[], ShapeBatch]> {
    const ahead: Promise<[SourceRow[], ShapeBatch]>[] = [];
    let sent = 0;
    for await (const rows of batches) {
      if (rows.length === 0) continue;
      const thread = this.#threads[sent++ % this.#threads.length]!;
      const done = thread
        .call('normaliseBatch', pack(rows, placement))
        .then((shapes): [SourceRow[], ShapeBatch] => [rows, shapes]);
      // Its failure is raised when its turn comes, or not at all if an earlier one ends the ingest.
      done.catch(() => {});
      ahead.push(done);
      if (ahead.length > 2 * this.#threads.length) yield await ahead.shift()!;
    }
    for (const done of ahead) yield await done;
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.map((thread) => thread.stop()));
  }
}

function pack(rows: SourceRow[], placement: Placement): WkbBatch {
  const wkb = new Uint8Array(rows.reduce((sum, row) => sum + (row.geometry?.length ?? 0), 0));
  let end = 0;
  const ends = rows.map(({ geometry }) => {
    if (geometry) wkb.set(geometry, end);
    end += geometry?.length ?? 0;
    return end;
  });
  return { ...placement, wkb, ends };
}
