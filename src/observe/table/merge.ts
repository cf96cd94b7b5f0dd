// From the spooled rows to one record for each field and day.
import { InputError, quote } from '../../errors.js';
import { type Day, dateOf, UNDATED } from '../../fields/days.js';
import { isSuspect, type Sink } from '../measurement.js';
import type { Join, Scanned } from './scan.js';
import { ROW } from './spool.js';

export interface Merged {
  /** How many fields and days there are. */
  taken: number;
  empty: number;
  repeated: number;
  suspect?: number | undefined;
  /** The rows of other days than the one asked for, and the first and last of those. */
  others: { rows: number; first: Day; last: Day };
}

/** `classes` has the value for each place in `join.classes`, and the labels if those are texts. */
export async function merge(
  { spool, keys, day: wanted, options, counts }: Join,
  tables: Scanned[],
  classes: { values: number[]; labels?: string[] | undefined } | undefined,
  sink: Sink,
): Promise<Merged> {
  const merged: Merged = { taken: 0, empty: 0, repeated: 0, others: { rows: 0, first: Infinity, last: -Infinity } };
  const { others } = merged;
  const shown = (value: number, table: number, line: number, withLabel: boolean): string =>
    `${quote(classes?.labels?.[value] ?? value)} (${withLabel ? `${tables[table]!.label}, ` : ''}${tables[table]!.unit} ${line})`;
  let done = 0;
  for (const part of spool.parts()) {
    /** Where each day and field is in `records`. At half of that, `origins` has its table and line. */
    const days = new Map<Day, Map<number, number>>();
    const [records, origins]: [number[], number[]] = [[], []];
    for await (const rows of part) {
      for (let at = 0; at < rows.length; at += ROW) {
        const [fid, table, line] = [rows[at]!, rows[at + 1]!, rows[at + 2]!];
        const { order, mark, label } = tables[table]!;
        const day = rows[at + (order === 'day' ? 3 : 4)]!;
        if (wanted !== undefined && day !== wanted) {
          Object.assign(others, {
            rows: others.rows + 1,
            first: Math.min(others.first, day),
            last: Math.max(others.last, day),
          });
          continue;
        }
        const read = rows[at + (mark === '.' ? 5 : 6)]!;
        const value = classes ? (classes.values[read] ?? Number.NaN) : read;
        const coverage = Number.isNaN(value) ? 0 : 1;
        if (coverage === 0) merged.empty++;
        else if (isSuspect(value)) merged.suspect = value;
        const places = days.get(day) ?? days.set(day, new Map()).get(day)!;
        const place = places.get(fid);
        if (place === undefined) {
          places.set(fid, records.length);
          records.push(fid, day, coverage, coverage && value);
          origins.push(table, line);
        } else if (coverage && !records[place + 2]) {
          records.splice(place + 2, 2, 1, value);
          origins.splice(place / 2, 2, table, line);
        } else if (coverage && records[place + 3] === value) merged.repeated++;
        else if (coverage) {
          const [before, lineBefore] = [origins[place / 2]!, origins[place / 2 + 1]!];
          const both = `${shown(records[place + 3]!, before, lineBefore, before !== table)} and ${shown(value, table, line, before !== table)}`;
          const advice =
            day === UNDATED || wanted !== undefined ? ', or name a column of dates with --time-column' : '';
          throw new InputError(
            `${label}: the field ${quote(keys.of(fid))} has two values${day === UNDATED ? '' : ` for ${dateOf(day)}`}, ${both}. Keep one${advice}.`,
          );
        }
      }
      done += rows.length / ROW;
      options.signal?.throwIfAborted();
      options.onProgress?.({ label: 'sorting', done, total: Math.max(done, counts.matched), unit: 'rows' });
    }
    merged.taken += origins.length / 2;
    sink(records);
  }
  return merged;
}
