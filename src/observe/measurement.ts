// What `observe` asks of rasters and of tables alike.
import type { Day } from '../fields/days.js';
import type { Release } from '../store/release.js';
import type { SeriesDescription, SeriesSource, Statistic } from '../store/series.js';
import type { Workspace } from '../store/workspace.js';
import type { ObserveOptions } from './options.js';

/**
 * Takes records in any order, one after another: a field's number, the day, the coverage, and a finite value for each
 * statistic. A field and a day come at most once. A coverage of 0 says that the source reaches the field and has no data
 * for it, which clears an earlier reading.
 */
export type Sink = (records: ArrayLike<number>) => void;

export interface Measurement {
  slug: string;
  /** The fields. */
  release: Release;
  /** Paths and URLs, as the user gave them. */
  sources: string[];
  options: ObserveOptions;
  /** `options.time`, read. */
  day: Day | undefined;
  /** For rasters some of `STATISTICS`, or only `majority`. For tables only `value`. */
  statistics: Statistic[];
  /** The series so far, if there is one. */
  earlier: SeriesDescription | undefined;
  workspace: Workspace;
  sink: Sink;
}

export interface Findings extends Pick<SeriesDescription, 'type' | 'dated' | 'title' | 'unit'> {
  /** They start with those of the series so far. */
  labels?: string[] | undefined;
  sources: Omit<SeriesSource, 'observed'>[];
  /** Sentences on what was assumed or left out. */
  notes: string[];
  /** The rows of a table whose key names no field: how many, and the first few keys. */
  unmatched?: { rows: number; examples: string[] } | undefined;
}

const USUAL_NULLS = new Set([-999, -9999, -99999, -32768, -32767, -2147483648]);

/** It is more likely a mark for no data than a measurement. */
export function isSuspect(value: number): boolean {
  return value <= -999 && (value < -1e30 || USUAL_NULLS.has(value));
}

export function noteOnSuspect(value: number): string {
  return `The value ${value} was counted. If it means "no data", observe again with --null=${value}.`;
}
