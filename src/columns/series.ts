import { seriesColumnsName } from '../store/cache.js';
import { seriesFile } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import type { WrittenSeries } from '../store/series-writer.js';
import { draftColumns } from './files.js';

/** Adds a series to a draft, in the place of any of its name, and writes its columns. An empty one has none. */
export async function draftSeries(draft: Draft, { path, info }: WrittenSeries, signal?: AbortSignal): Promise<void> {
  const { data, entry } = draft;
  const { name, id, readings } = info;
  const others = (entry.series ?? []).filter((other) => other.name !== name);
  entry.series = [...others, { name, id, readings }].sort((a, b) => (a.name < b.name ? -1 : 1));
  draft.files.set(seriesFile(data, entry.slug, id), path);
  const job = { source: path, isSeries: true, rows: readings };
  if (readings > 0) await draftColumns(draft, seriesColumnsName(entry.slug, info), job, signal);
}
