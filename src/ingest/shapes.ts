import { availableParallelism } from 'node:os';
import type { DatumShift } from '../geo/accuracy.js';
import type { Box, Ring } from '../geo/shape.js';
import type { SourceRow } from '../read/source.js';
import type { StagedField } from '../store/staging.js';
import { Thread } from '../threads.js';
import type { ShapeHandlers } from './shape-worker.js';

export interface Placement {
  crs: string;
  swapAxes: boolean;
}

/** What some of a source's points say about its CRS. */
export interface Verdict {
  swapped: boolean;
  /** CRSs that would fit, if the points are taken for degrees and are none. */
  suggestions?: string[];
  /** The points in CRS84, as they will be read and with their axes the other way round. */
  placed?: [Ring, Ring];
  shift?: DatumShift | undefined;
}

/** The geometries of a batch, end to end. Flat arrays cross to another thread without being copied. */
export interface WkbBatch extends Placement {
  wkb: Uint8Array;
  ends: number[];
}

export interface ShapeBatch {
  blobs: Uint8Array;
  /** For each row: the start and end of its blob, its position, area, perimeter and box. */
  numbers: Float64Array;
  /** For each row: its cell and its boundary. */
  names: string[];
  repairs: Map<number, string>;
  rejections: Map<number, string>;
}

export const NUMBERS = 9;

export type Measured = Pick<StagedField, 'blob' | 'box' | 'position' | 'area' | 'perimeter' | 'cell' | 'boundary'>;

export function measuredAt({ blobs, numbers, names }: ShapeBatch, row: number): Measured {
  const at = row * NUMBERS;
  const polygon = !Number.isNaN(numbers[at + 3]);
  return {
    blob: blobs.subarray(numbers[at], numbers[at + 1]),
    position: numbers[at + 2]!,
    area: polygon ? numbers[at + 3]! : null,
    perimeter: polygon ? numbers[at + 4]! : null,
    box: [numbers[at + 5], numbers[at + 6], numbers[at + 7], numbers[at + 8]] as Box,
    cell: names[2 * row]!,
    boundary: names[2 * row + 1]!,
  };
}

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
