// A series is what was observed of a collection's fields under one name. Its file follows the current release: `fields`
// has the readings by that release's numbers, and `shelved` those of shapes that it does not have.
import { type Day, UNDATED } from '../fields/days.js';
import type { Reference } from '../fields/metadata.js';
import { DescribedFile } from './described-file.js';

export const STATISTICS = ['mean', 'min', 'max', 'stdev', 'sum'] as const;

/** `majority` is the class that covers most of a field, and `value` is what a table gave. */
export type Statistic = (typeof STATISTICS)[number] | 'majority' | 'value';

export interface SeriesSource {
  /** A file's name without its folder, or a URL without its secrets. */
  name: string;
  /** Of a local file. */
  sha256?: string | undefined;
  /** The day of all its values, if it is known to have only one. */
  day?: Day | undefined;
  /** When it was read. */
  observed: string;
}

/** What is known of a series before it is written. */
export interface SeriesDescription {
  name: string;
  title?: string | undefined;
  /** The user gave the title. */
  isTitleGiven?: boolean | undefined;
  /** As the user or the source wrote it. */
  unit?: string | undefined;
  /** What the last source that named one said, which the user may have overruled. */
  sourceUnit?: string | undefined;
  license?: Reference | undefined;
  attribution?: string | undefined;
  /** Each reading has a value for each. */
  statistics: Statistic[];
  /** Classes are integers. A `string` is stored as its place in `labels`. */
  type: 'double' | 'integer' | 'string';
  labels?: string[] | undefined;
  /** Otherwise every reading is `UNDATED`. */
  dated: boolean;
  sources: SeriesSource[];
}

export interface SeriesInfo extends SeriesDescription {
  /** Names its file, and differs whenever the content does. */
  id: string;
  /** The days that have a reading, from the first. Empty unless it is dated. */
  days: Day[];
  /** How many current fields have a reading, and how many readings they have. Both may be 0 after a new release. */
  fields: number;
  readings: number;
  /** The least and the greatest value of each statistic. Empty without readings. */
  ranges: [number, number][];
  /** How many shapes of other releases it keeps readings for. */
  shelved: number;
}

/** What one field has on one day. */
export interface Reading {
  fid: number;
  day: Day;
  /** The share of the field that had data, above 0 and up to 1. */
  coverage: number;
  /** One finite number for each statistic. */
  values: number[];
}

/** A value of a series that is published under a name of its own. */
export interface ObservedProperty {
  name: string;
  statistic: Statistic;
  /** Its place in a reading's values. */
  at: number;
}

/** The first statistic has the series' name, and the others have theirs after it, as in ndvi_max. */
export function propertiesOf({ name, statistics }: Pick<SeriesInfo, 'name' | 'statistics'>): ObservedProperty[] {
  return statistics.map((statistic, at) => ({ name: at === 0 ? name : `${name}_${statistic}`, statistic, at }));
}

/** Its days, or the one that stands for none. */
export function stepsOf({ dated, days }: SeriesInfo): Day[] {
  return dated ? days : [UNDATED];
}

/** `data` is doubles, little-endian: for each day from the first, the day, the coverage and the values. */
export const SERIES_SCHEMA = `
  CREATE TABLE file.fields (fid INTEGER PRIMARY KEY, data BLOB NOT NULL);
  CREATE TABLE file.shelved (id TEXT NOT NULL, boundary TEXT NOT NULL, data BLOB NOT NULL);
  CREATE TABLE file.fieldgraph_series (info TEXT NOT NULL)`;

/** The rows of the fields between two numbers as one blob, each after its number and its length. */
export const ROWS_BETWEEN = `SELECT CAST(group_concat(printf('%012d%012d', fid, length(data)) || data, '') AS BLOB)
  FROM fields WHERE fid BETWEEN ? AND ?`;

/** The readings in a blob of `ROWS_BETWEEN`, of a series with so many statistics. */
export function readingsIn(bytes: Buffer | null, statistics: number): Reading[] {
  const readings: Reading[] = [];
  for (let at = 0, end = 0; bytes && at < bytes.length; at = end) {
    const fid = Number(bytes.toString('latin1', at, at + 12));
    end = at + 24 + Number(bytes.toString('latin1', at + 12, at + 24));
    for (at += 24; at < end; at += 8 * (2 + statistics)) {
      const values: number[] = [];
      for (let i = 0; i < statistics; i++) values.push(bytes.readDoubleLE(at + 16 + 8 * i));
      readings.push({ fid, day: bytes.readDoubleLE(at), coverage: bytes.readDoubleLE(at + 8), values });
    }
  }
  return readings;
}

const READINGS_PER_BATCH = 4000;

/** A series, open for reading. */
export class Series extends DescribedFile<SeriesInfo> {
  constructor(path: string) {
    super(path, 'fieldgraph_series');
  }

  /** Those of the fields with the numbers `first` to `last`, by number and then by day. */
  readingsOf(first: number, last = first): Reading[] {
    return this.read(ROWS_BETWEEN, (statement) =>
      readingsIn((statement.get([first, last]) as [Buffer | null])[0], this.info.statistics.length),
    );
  }

  /** Likewise some thousand at a time, however many days it has. A field's readings stay together, and no batch is empty. */
  *batches(first = 1, last = this.#end('max')): Generator<Reading[]> {
    const step = Math.ceil(READINGS_PER_BATCH / (this.info.days.length || 1));
    for (let from = first; from <= last; from += step) {
      const readings = this.readingsOf(from, Math.min(last, from + step - 1));
      if (readings.length > 0) yield readings;
    }
  }

  /** The first reading that it has. */
  example(): Reading | undefined {
    return this.readingsOf(this.#end('min'))[0];
  }

  #end(which: 'min' | 'max'): number {
    return this.all(`SELECT coalesce(${which}(fid), 0) + 0 FROM fields`, [], Number)[0]!;
  }
}

export function withSeries<T>(path: string, read: (series: Series) => T): T {
  const series = new Series(path);
  try {
    return read(series);
  } finally {
    series.close();
  }
}
