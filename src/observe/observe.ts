import { draftSeries } from '../columns/series.js';
import { InputError } from '../errors.js';
import type { Day } from '../fields/days.js';
import { currentRelease } from '../store/catalogue.js';
import { type Draft, fileIn } from '../store/draft.js';
import { Release } from '../store/release.js';
import { Series } from '../store/series.js';
import { requireIntactSeries, SeriesWriter, type Tally, writeSeries } from '../store/series-writer.js';
import { amend } from '../timeline/amend.js';
import { dayIn, requireFreeNames, requireName, requireSameKind, saysUndated, statisticsFor } from './checks.js';
import { describe } from './describe.js';
import { magnitudesOf } from './magnitudes.js';
import type { Findings, Measurement } from './measurement.js';
import type { ObserveOptions } from './options.js';
import { measureRasters } from './raster/measure.js';
import { rasterSources } from './raster/sources.js';
import { type SeriesSummary, summaryOf } from './summary.js';
import { joinTables } from './table/join.js';

export interface ObserveReport extends Tally, Pick<Findings, 'notes' | 'unmatched'> {
  slug: string;
  /** The release that was measured on, and how many fields it has. */
  release: string;
  fields: number;
  series: SeriesSummary;
}

/** Gives the current fields of a collection values from rasters or from tables, and publishes them as a series. */
export async function observe(slug: string, sources: string[], options: ObserveOptions): Promise<ObserveReport> {
  requireName(options.name);
  const day = saysUndated(options) ? undefined : dayIn(options);
  if (sources.length === 0) throw new InputError('Name a raster or a table to take the values from.');
  return (
    await amend(options.data, slug, (draft) => observeIn(draft, sources, day, options), { signal: options.signal })
  ).result;
}

async function observeIn(
  draft: Draft,
  sources: string[],
  day: Day | undefined,
  options: ObserveOptions,
): Promise<ObserveReport> {
  const { data, entry, workspace } = draft;
  const { name, signal, onProgress } = options;
  const known = entry.series?.find((series) => series.name === name);
  const opened: { close(): void }[] = [];
  const keep = <T extends { close(): void }>(thing: T): T => opened[opened.push(thing) - 1] as T;
  try {
    const release = keep(new Release(fileIn(draft, currentRelease(entry))));
    const earlier = known && keep(new Series(requireIntactSeries(data, entry.slug, known)));
    const rasters = await rasterSources(sources, options);
    const statistics = statisticsFor(entry.slug, rasters !== undefined, options, earlier?.info);
    requireFreeNames(draft, { name, statistics });
    const writer = keep(new SeriesWriter(workspace.file('readings.db'), statistics.length));
    const magnitudes =
      rasters && ['mean', 'min', 'max'].includes(statistics[0]!) ? magnitudesOf(statistics.length) : undefined;
    const measurement: Measurement = {
      slug: entry.slug,
      release,
      sources,
      options,
      day,
      statistics,
      earlier: earlier?.info,
      workspace,
      sink(records) {
        writer.add(records);
        magnitudes?.add(records);
      },
    };
    const findings = await (rasters ? measureRasters(rasters, measurement) : joinTables(measurement));
    findings.notes.push(...(magnitudes?.doubt(options, earlier?.info) ?? []));
    const description = { ...describe(findings, options, earlier?.info), statistics };
    if (earlier) requireSameKind(entry.slug, earlier.info, description);

    const { fields } = release.info;
    let tally: Tally;
    const written = await writeSeries(workspace, description, async (database) => {
      tally = await writer.write(database, fields, earlier, (done) => {
        signal?.throwIfAborted();
        onProgress?.({ label: 'writing', done, total: fields, unit: 'fields' });
      });
    });
    if (tally!.added === 0)
      throw new InputError(
        [
          `No field of ${entry.slug} gets a value, since there is no data where they lie. Nothing has changed.`,
          ...findings.notes,
        ].join('\n'),
      );
    onProgress?.({ label: 'writing the columns', done: fields, total: fields, unit: 'fields' });
    await draftSeries(draft, written, signal);
    const { notes, unmatched } = findings;
    return {
      slug: entry.slug,
      release: release.info.id,
      fields,
      series: summaryOf(written.info),
      ...tally!,
      notes,
      unmatched,
    };
  } finally {
    for (const thing of opened) thing.close();
  }
}
