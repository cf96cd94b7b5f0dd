import { setImmediate } from 'node:timers/promises';
import { draftSeries } from '../columns/series.js';
import { InputError, quote } from '../errors.js';
import { type Day, dateOf } from '../fields/days.js';
import { readCatalogue } from '../store/catalogue.js';
import { clearCopies, findCollection } from '../store/changes.js';
import type { CollectionEntry, SeriesEntry } from '../store/format.js';
import { withSeries } from '../store/series.js';
import { requireIntactSeries, writeSeries } from '../store/series-writer.js';
import { immutableUrl, type Sqlite } from '../store/sqlite.js';
import { change } from '../store/transaction.js';
import { amend } from '../timeline/amend.js';
import { dayIn } from './checks.js';

const ROWS_AT_ONCE = 500;

function findSeries({ slug, series = [] }: CollectionEntry, name: string): SeriesEntry {
  const found = series.find((one) => one.name === name);
  if (found) return found;
  throw new InputError(
    `${slug} has no series ${quote(name)}. It has ${series.map((one) => one.name).join(', ') || 'none'}.`,
  );
}

function drop(entry: CollectionEntry, series: SeriesEntry): void {
  const others = entry.series!.filter((other) => other !== series);
  entry.series = others.length > 0 ? others : undefined;
}

/** Deletes a series for good, with all its statistics and dates. */
export function removeSeries(data: string, slug: string, name: string): void {
  findSeries(findCollection(readCatalogue(data), slug, data), name);
  change(data, (catalogue) => {
    const entry = findCollection(catalogue, slug, data);
    drop(entry, findSeries(entry, name));
  });
  clearCopies(data, [], { slug, releases: [] });
}

/** Deletes one date of a series for good, and the series if that was all of it. Gives the date as YYYY-MM-DD. */
export async function removeDate(
  data: string,
  slug: string,
  name: string,
  time: string,
  signal?: AbortSignal,
): Promise<string> {
  const day = dayIn({ time })!;
  await amend(
    data,
    slug,
    async (draft) => {
      const series = findSeries(draft.entry, name);
      const earlier = requireIntactSeries(data, slug, series);
      const known = withSeries(earlier, ({ info }) => info);
      let removed = 0;
      const sources = known.sources.filter((source) => source.day !== day);
      const written = await writeSeries(draft.workspace, { ...known, sources }, async (database) => {
        database.prepare('ATTACH ? AS earlier').run([immutableUrl(earlier)]);
        for (const [table, keys] of Object.entries({ fields: 'fid', shelved: 'id, boundary' }))
          removed += await copyWithout(database, table, keys, day, 8 * (2 + known.statistics.length), signal);
        database.exec('DETACH earlier');
      });
      if (removed === 0) {
        const span =
          known.days.length > 0
            ? ` Its dates run from ${dateOf(known.days[0]!)} to ${dateOf(known.days.at(-1)!)}.`
            : '';
        throw new InputError(`The series ${name} has no values for ${dateOf(day)}.${span}`);
      }
      if (written.info.readings + written.info.shelved === 0) return drop(draft.entry, series);
      await draftSeries(draft, written, signal);
    },
    { signal },
  );
  clearCopies(data, [], { slug, releases: [] });
  return dateOf(day);
}

/** Copies a table of the earlier file, and cuts that day's reading, of so many bytes, out of each row. Gives how many it has cut. */
async function copyWithout(
  database: Sqlite,
  table: string,
  keys: string,
  day: Day,
  bytes: number,
  signal?: AbortSignal,
): Promise<number> {
  const select = database
    .prepare(`SELECT rowid, CAST(data AS BLOB) FROM earlier.${table} WHERE rowid > ? ORDER BY 1 LIMIT ${ROWS_AT_ONCE}`)
    .raw();
  const insert = database.prepare(`INSERT INTO file.${table} SELECT * FROM (
    SELECT ${keys}, CAST(substr(data, 1, value ->> 1) || substr(data, (value ->> 1) + ${bytes + 1}) AS BLOB) AS rest
    FROM (SELECT value FROM json_each(?)) CROSS JOIN earlier.${table} AS own ON own.rowid = value ->> 0) WHERE length(rest) > 0`);
  let cut = 0;
  for (
    let rows = select.all([0]) as [number, Buffer][];
    rows.length > 0;
    rows = select.all([rows.at(-1)![0]]) as [number, Buffer][]
  ) {
    const places = rows.map(([row, data]) => {
      let at = 0;
      while (at < data.length && data.readDoubleLE(at) !== day) at += bytes;
      if (at < data.length) cut++;
      return [row, at];
    });
    insert.run([JSON.stringify(places)]);
    await setImmediate();
    signal?.throwIfAborted();
  }
  return cut;
}
