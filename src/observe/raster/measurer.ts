// One thread's share of the measuring.

import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../errors.js';
import type { RasterOptions } from '../../read/raster/raster.js';
import type { Release } from '../../store/release.js';
import type { Statistic } from '../../store/series.js';
import { isSuspect } from '../measurement.js';
import { Batch } from './batch.js';
import type { Round } from './calendar.js';
import { Chunks } from './chunks.js';
import { measureRound, type Remarks } from './round.js';
import { listed, type Scene } from './scenes.js';

export interface Plan {
  scenes: Scene[];
  statistics: Statistic[];
  options: RasterOptions;
}

export interface Job {
  /** Jobs with the same number have the same fields. */
  batch: number;
  fids: number[];
  rounds: Round[];
}

export interface Answer extends Remarks {
  /** See `Sink`. */
  records: Float64Array;
  /** How many of the fields are points or lines. */
  others: number;
  notes: Set<string>;
  /** A value that is more likely a mark for no data than a measurement. */
  suspect?: number | undefined;
}

const PAUSE_EVERY_MS = 10;

export class Measurer {
  readonly #release: Release;
  readonly #plan: Plan;
  readonly #chunks: Chunks;
  #last: { number: number; batch: Batch } | undefined;
  #paused = performance.now();

  constructor(release: Release, plan: Plan) {
    [this.#release, this.#plan, this.#chunks] = [release, plan, new Chunks(plan.options)];
  }

  async measure(job: Job): Promise<Answer> {
    const { scenes, statistics } = this.#plan;
    if (this.#last?.number !== job.batch) this.#last = { number: job.batch, batch: new Batch(this.#release, job.fids) };
    const { batch } = this.#last;
    const remarks: Remarks = { met: new Set(), needed: new Set(), infinite: new Set() };
    const context = {
      batch,
      scenes,
      chunks: this.#chunks,
      ofClasses: statistics[0] === 'majority',
      pause: this.#pause,
      remarks,
    };
    const dayCount = job.rounds.reduce((sum, { days }) => sum + days.length, 0);
    const records = new Float64Array(batch.fids.length * dayCount * (3 + statistics.length));
    let [at, suspect]: [number, number | undefined] = [0, undefined];
    for (const round of job.rounds) {
      const { reached, days } = await measureRound(context, round);
      const isPadded = round.layers.some(({ scene }) => scenes[scene]!.mayPadWithZeros);
      const { scale, offset } = scenes[round.layers[0]!.scene]!.packing;
      // As --null takes it. A scaled number is whole, but for the noise of undoing the scale.
      const stored = (value: number): number =>
        scale === 1 && offset === 0 ? value : Number(((value - offset) / scale).toPrecision(12));
      for (const [i, { totals, complete }] of days.entries()) {
        for (const field of reached) {
          const weight = totals.weightOf(field);
          records[at++] = batch.fids[field]!;
          records[at++] = round.days[i]!;
          records[at++] = weight > 0 && complete[field] ? 1 : Math.min(1, weight);
          for (const statistic of statistics) {
            records[at] = weight > 0 ? totals.valueOf(field, statistic) : 0;
            if (!Number.isFinite(records[at++]))
              throw this.#tooLarge(round, totals.valueOf(field, 'min'), totals.valueOf(field, 'max'));
          }
          const least = stored(totals.valueOf(field, scale > 0 ? 'min' : 'max'));
          if (weight > 0 && isSuspect(least)) suspect = least;
          else if (isPadded && weight > 0 && totals.valueOf(field, 'max') === offset) suspect ??= 0;
        }
      }
    }
    return { ...remarks, records: records.slice(0, at), others: batch.others, notes: this.#chunks.notes, suspect };
  }

  close(): Promise<void> {
    return this.#chunks.close();
  }

  readonly #pause = (): Promise<void> | undefined => {
    if (performance.now() - this.#paused < PAUSE_EVERY_MS) return undefined;
    return setImmediate().then(() => {
      this.#paused = performance.now();
      this.#plan.options.signal?.throwIfAborted();
    });
  };

  #tooLarge({ layers }: Round, min: number, max: number): InputError {
    const labels = listed(layers.map(({ scene }) => this.#plan.scenes[scene]!.label));
    const value = -min > max ? min : max;
    return new InputError(
      `The value ${value} in ${labels} is too large to compute with. If it means "no data", add --null=${value}.`,
    );
  }
}
