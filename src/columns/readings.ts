// The columns of a series, with a row for each field and day. They have the field's number, and no id.
import { type Day, dateOf } from '../fields/days.js';
import type { Series } from '../store/series.js';
import { DATE } from './kinds.js';
import type { Entry, Filling } from './table.js';

/** The values follow, one part for each statistic. */
export const READING_PARTS = { field: 0, date: 1, coverage: 2, values: 3 };

export function readingFilling(series: Series): Filling {
  const { readings, days, type, labels = [] } = series.info;
  return {
    size: readings,
    *fill(filler) {
      const dates = new Map<Day, Entry>(
        days.map((day) => [day, filler.entry(READING_PARTS.date, [DATE, dateOf(day)], false)]),
      );
      const whole = filler.entry(READING_PARTS.coverage, ['double', '1'], false);
      for (const batch of series.batches()) {
        let [number, field] = [0, whole];
        for (const { fid, day, coverage, values } of batch) {
          if (fid !== number)
            [number, field] = [fid, filler.entry(READING_PARTS.field, ['integer', String(fid)], false)];
          filler.put(field);
          if (dates.size > 0) filler.put(dates.get(day)!);
          filler.put(
            coverage === 1 ? whole : filler.entry(READING_PARTS.coverage, ['double', String(coverage)], false),
          );
          for (let at = 0; at < values.length; at++) {
            const text = type === 'string' ? labels[values[at]!]! : String(values[at]);
            filler.put(filler.entry(READING_PARTS.values + at, [type, text], false));
          }
          filler.endRow();
        }
        yield;
      }
    },
  };
}
