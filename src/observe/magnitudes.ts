// An index or a reflectance is often stored times 10,000, and not every file says so.

import { type Day, dateOf, UNDATED } from '../fields/days.js';
import type { SeriesInfo } from '../store/series.js';
import type { ObserveOptions } from './options.js';

const [INDEX, STORED] = [2, 1000];
const INDEX_NAME = /^(nd[a-z]+i|ndre|evi2?|m?savi|fa?par)(?![a-z])/i;

type Part = [what: string, largest: number];

export interface Magnitudes {
  /** Takes what a `Sink` does. */
  add(records: ArrayLike<number>): void;
  /** A warning if the values of some day seem to lack a scale, or to have got one twice. */
  doubt(options: ObserveOptions, earlier: SeriesInfo | undefined): string[];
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
    doubt({ name, scale, offset }, earlier) {
      const parts = [...largest].map(
        ([day, size]): Part => [day === UNDATED ? 'The new values' : `The values of ${dateOf(day)}`, size],
      );
      const reach = ([what, size]: Part): string => `${what} reach ${Number(size.toPrecision(3))}.`;
      const twice =
        scale !== undefined && !offset && scale <= 1 / STORED && parts.find(([, size]) => size <= INDEX * scale);
      if (twice) return [`WARNING: ${reach(twice)} If that raster needs no scale, observe it again without --scale.`];
      const before = Math.max(...(earlier?.ranges[0] ?? [0]).map(Math.abs));
      if (before > 0) parts.push(['The earlier values', before]);
      const [small, large] = [parts.find(([, size]) => size <= INDEX), parts.find(([, size]) => size >= STORED)];
      if (!large || !(small || INDEX_NAME.test(name))) return [];
      return [
        `WARNING: ${reach(large)} ${small ? reach(small) : 'Such an index ends at 1.'} If a raster lacks its scale, observe it again by itself, with one such as --scale 0.0001.`,
      ];
    },
  };
}
