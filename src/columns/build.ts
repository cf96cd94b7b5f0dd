import type { LinksetEntry } from '../store/format.js';
import { Linkset } from '../store/links.js';
import { Release } from '../store/release.js';
import { Series } from '../store/series.js';
import { Timeline } from '../store/timeline.js';
import { fieldFilling } from './fields.js';
import { linkFilling } from './links.js';
import { readingFilling } from './readings.js';
import { TIMELINE_FILLINGS } from './rotations.js';
import { type Filling, writeTable } from './table.js';

export interface Job {
  /** The file of a release, of the linkset, of a timeline, or of a series. */
  source: string;
  linkset?: LinksetEntry | undefined;
  /** Which part of the timeline. */
  timeline?: keyof typeof TIMELINE_FILLINGS | undefined;
  isSeries?: boolean | undefined;
  rows: number;
  target: string;
}

/** `check` is called often, and throws to stop it. */
export async function build(
  { source, linkset, timeline, isSeries, rows, target }: Job,
  check: () => void,
): Promise<void> {
  async function from<T extends { close(): void }>(opened: T, fillingOf: (opened: T) => Filling): Promise<void> {
    try {
      await writeTable(target, fillingOf(opened), check);
    } finally {
      opened.close();
    }
  }
  if (linkset) return from(new Linkset(source, linkset, true), linkFilling);
  if (timeline) return from(new Timeline(source), (opened) => TIMELINE_FILLINGS[timeline](opened, rows));
  if (isSeries) return from(new Series(source), readingFilling);
  return from(new Release(source), fieldFilling);
}
