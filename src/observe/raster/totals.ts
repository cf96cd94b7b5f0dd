// The statistics of a batch of fields on one day, gathered patch by patch.
import type { Pixels } from '../../read/raster/raster.js';
import type { Statistic } from '../../store/series.js';
import { type Cover, type Patch, SPAN } from './cover.js';

/** The numbers of a field. Weights are shares of the field, so that grids with other pixels add up. */
const [WEIGHT, MEAN, SQUARES, MIN, MAX, SUM, DOUBT, WIDTH] = [0, 1, 2, 3, 4, 5, 6, 7];

/** What one raster gave. */
export interface Outcome {
  /** Fields that it is not asked about. */
  skipped(field: number): boolean;
  /** The fields that have pixels without data. */
  lacking: Set<number>;
  /** Told of each run of those pixels, by their places in the chunk. */
  onGap?: ((field: number, patch: Patch, at: number, length: number) => void) | undefined;
  hasInfinity: boolean;
  /** A value that is no class. */
  fraction?: number;
}

export class Totals {
  readonly #numbers: Float64Array;
  readonly #classes: Map<number, number>[] | undefined;

  constructor(fields: number, ofClasses: boolean) {
    this.#numbers = new Float64Array(fields * WIDTH);
    this.#classes = ofClasses ? [] : undefined;
  }

  weightOf(field: number): number {
    return this.#numbers[field * WIDTH + WEIGHT]!;
  }

  add(cover: Cover, patch: Patch, pixels: Pixels | undefined, outcome: Outcome): void {
    const { spans, used } = patch;
    for (let first = 0, end = 0; first < used; first = end) {
      const field = spans[first]!;
      while (end < used && spans[end] === field) end += SPAN;
      if (outcome.skipped(field)) continue;
      const { area, doubt } = cover.fields.get(field)!;
      const unit = 1 / Math.abs(area);
      this.#numbers[field * WIDTH + DOUBT] = doubt;
      if (pixels && this.#addValues(field, spans.subarray(first, end), pixels, unit, outcome)) continue;
      outcome.lacking.add(field);
      for (let span = first; span < end && outcome.onGap; span += SPAN) {
        for (let at = spans[span + 1]! | 0, stop = at + spans[span + 2]!; at < stop; at++) {
          const start = at;
          while (at < stop && !(pixels && Number.isFinite(pixels[at]))) at++;
          if (at > start) outcome.onGap(field, patch, start, at - start);
        }
      }
    }
  }

  /** Whether all pixels had data. */
  #addValues(field: number, spans: Float64Array, pixels: Pixels, unit: number, outcome: Outcome): boolean {
    if (this.#classes) this.#addClasses(field, spans, pixels, unit, outcome);
    // Differences from the first value keep the variance exact where values are large and alike.
    let origin = 0;
    let weight = 0;
    let sum = 0;
    let squares = 0;
    let min = Infinity;
    let max = -Infinity;
    let isWhole = true;
    for (let span = 0; span < spans.length; span += SPAN) {
      const share = spans[span + 3]!;
      for (let at = spans[span + 1]! | 0, end = at + (spans[span + 2]! | 0); at < end; at++) {
        const value = pixels[at]!;
        if (!Number.isFinite(value)) {
          isWhole = false;
          if (!Number.isNaN(value)) outcome.hasInfinity = true;
          continue;
        }
        if (weight === 0) origin = value;
        const difference = value - origin;
        weight += share;
        sum += share * difference;
        squares += share * difference * difference;
        if (value < min) min = value;
        if (value > max) max = value;
      }
    }
    if (weight === 0) return isWhole;
    const [numbers, at] = [this.#numbers, field * WIDTH];
    const [before, added, mean] = [numbers[at + WEIGHT]!, weight * unit, origin + sum / weight];
    const [shift, part] = [mean - numbers[at + MEAN]!, added / (before + added)];
    numbers[at + WEIGHT]! += added;
    numbers[at + MEAN]! += shift * part;
    numbers[at + SQUARES]! += (squares - (sum * sum) / weight) * unit + before * part * shift * shift;
    numbers[at + MIN] = before > 0 ? Math.min(min, numbers[at + MIN]!) : min;
    numbers[at + MAX] = before > 0 ? Math.max(max, numbers[at + MAX]!) : max;
    numbers[at + SUM]! += mean * weight;
    return isWhole;
  }

  #addClasses(field: number, spans: Float64Array, pixels: Pixels, unit: number, outcome: Outcome): void {
    const classes = this.#classes![field] ?? new Map<number, number>();
    this.#classes![field] = classes;
    for (let span = 0; span < spans.length; span += SPAN) {
      for (let at = spans[span + 1]!, end = at + spans[span + 2]!; at < end; ) {
        const [value, first] = [pixels[at]!, at++];
        while (at < end && pixels[at] === value) at++;
        if (Number.isSafeInteger(value))
          classes.set(value, (classes.get(value) ?? 0) + (at - first) * spans[span + 3]! * unit);
        else if (Number.isFinite(value)) outcome.fraction = value;
      }
    }
  }

  valueOf(field: number, statistic: Statistic): number {
    const [numbers, at] = [this.#numbers, field * WIDTH];
    if (statistic === 'mean') return Math.min(numbers[at + MAX]!, Math.max(numbers[at + MIN]!, numbers[at + MEAN]!));
    if (statistic === 'stdev') return Math.sqrt(Math.max(0, numbers[at + SQUARES]!) / numbers[at + WEIGHT]!);
    if (statistic !== 'majority') return numbers[at + (statistic === 'min' ? MIN : statistic === 'max' ? MAX : SUM)]!;
    // Of classes that tie, the highest wins, as in exactextract.
    const classes = [...this.#classes![field]!];
    const most = classes.reduce((best, [, share]) => Math.max(best, share), 0);
    const enough = most - Math.min(numbers[at + DOUBT]!, most / 1000);
    return classes.reduce((best, [value, share]) => (share >= enough ? Math.max(best, value) : best), -Infinity);
  }
}
