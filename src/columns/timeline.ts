import { timelineColumnsNames } from '../store/cache.js';
import { currentRelease } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import type { CollectionEntry } from '../store/format.js';
import { Timeline } from '../store/timeline.js';
import type { Job } from './build.js';
import { draftColumns } from './files.js';

/** The files of columns for a collection's timeline, which is in `source`. An empty part has none. */
export function timelineJobs(entry: CollectionEntry, source: string): (Omit<Job, 'target'> & { name: string })[] {
  const opened = new Timeline(source);
  opened.close();
  const { seasons, successions } = opened.info;
  const fields = seasons.some(({ cultivations }) => cultivations > 0) ? currentRelease(entry).fields : 0;
  const [first = '', second = ''] = timelineColumnsNames(entry);
  return [
    { name: first, source, timeline: 'cultivations' as const, rows: fields },
    { name: second, source, timeline: 'successions' as const, rows: successions },
  ].filter(({ rows }) => rows > 0);
}

/** Writes the columns of a draft's new timeline, which is in `file`, and adds them to the draft. */
export async function timelineColumns(draft: Draft, file: string, signal?: AbortSignal): Promise<void> {
  for (const { name, ...job } of timelineJobs(draft.entry, file)) await draftColumns(draft, name, job, signal);
}
