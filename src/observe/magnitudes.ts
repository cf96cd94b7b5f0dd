// An index or a reflectance is often stored times 10,000, and not every file says so.
import { type Day, dateOf, UNDATED } from '../fields/days.js';
import type { SeriesInfo } from '../store/series.js';

const [INDEX, STORED] = [2, 1000];

export interface Magnitudes {
  /** Takes what a `Sink` does. */
  add(records: ArrayLike<number>): void;
  /** A warning if some days are on the one scale, and some on the other. */
  doubt(earlier: SeriesInfo | undefined): string[];
}

export function magnitudesOf(statistics: number): Magnitudes {
  const largest = new Map<Day, number>();
  return {
    add(records) {
      for (let at = 0; at < records.length; at += 3 + statistics) {
        const [day, size] = [records[at + 1]!, Math.abs(records[at + 3]!)];
        if (size > (largest.get(day) ?? 0)) largest.set(day, size);
      }
    },
    doubt(earlier) {
      const parts = [...largest].map(([day, size]): [string, number] => [
        day === UNDATED ? 'The new values' : `The values of ${dateOf(day)}`,
        size,
      ]);
      const before = Math.max(...(earlier?.ranges[0] ?? [0]).map(Math.abs));
      if (before > 0) parts.push(['The earlier values', before]);
      const [small, large] = [parts.find(([, size]) => size <= INDEX), parts.find(([, size]) => size >= STORED)];
      if (!small || !large) return [];
      const [ofSmall, ofLarge] = [small, large].map(([what, size]) => `${what} reach ${Number(size.toPrecision(3))}.`);
      return [
        `WARNING: ${ofLarge} ${ofSmall} If a raster lacks its scale, observe it again with one such as --scale 0.0001.`,
      ];
    },
  };
}
