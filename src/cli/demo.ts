import { writeDemo, writePastSeasons } from '../demo/demo.js';
import { GREENNESS, writeGreenness } from '../demo/greenness.js';
import { PAST_SEASONS, THIS_SEASON } from '../demo/history.js';
import { ingest } from '../ingest/ingest.js';
import type { IngestOptions } from '../ingest/options.js';
import type { IngestReport } from '../ingest/report.js';
import { observe } from '../observe/observe.js';
import { readCatalogue, seasonsOf } from '../store/catalogue.js';

/**
 * Publishes the demo's seasons and its series, by way of files in `scratch`, and gives the report of the current one. That comes first, so
 * that its ids are the ones in the URIs. A past season or a series that the data folder has is left as it is.
 */
export async function ingestDemo(
  scratch: string,
  options: IngestOptions,
): Promise<{ report: IngestReport; seasons: number[] }> {
  const add = (files: string[], season: number): Promise<IngestReport> =>
    ingest(files, { ...options, identity: 'land', season });
  const report = await add(writeDemo(scratch), THIS_SEASON);
  const own = readCatalogue(options.data).collections.filter(({ slug }) =>
    report.collections.some((collection) => collection.slug === slug),
  );
  const missing = PAST_SEASONS.filter((year) => own.some(({ releases }) => !seasonsOf(releases).has(year)));
  const files = missing.length > 0 ? writePastSeasons(scratch) : undefined;
  for (const year of missing) await add(files!.get(year)!, year);
  for (const [slug, table] of writeGreenness(scratch))
    if (own.some((entry) => entry.slug === slug && !entry.series))
      await observe(slug, [table], { ...GREENNESS, data: options.data, signal: options.signal });
  return { report, seasons: [...PAST_SEASONS.toReversed(), THIS_SEASON] };
}
