import { seriesColumnsName } from '../store/cache.js';
import type { Draft } from '../store/draft.js';
import type { SeriesInfo } from '../store/series.js';
import { draftColumns } from './files.js';

/** Writes the columns of a draft's new series, which is in `file`, and adds them to the draft. An empty one has none. */
export async function seriesColumns(draft: Draft, info: SeriesInfo, file: string, signal?: AbortSignal): Promise<void> {
  const job = { source: file, isSeries: true, rows: info.readings };
  if (job.rows > 0) await draftColumns(draft, seriesColumnsName(draft.entry.slug, info), job, signal);
}
