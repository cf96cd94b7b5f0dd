// A reading belongs to a shape. When another release becomes current, the fields that have the same shape keep their
// readings. The others are shelved, and come back if their shapes do, as they do when that release is withdrawn.

import { draftSeries } from '../columns/series.js';
import { currentRelease, releaseFile } from '../store/catalogue.js';
import { type Draft, fileIn } from '../store/draft.js';
import { withSeries } from '../store/series.js';
import { requireIntactSeries, writeSeries } from '../store/series-writer.js';
import { withAttached } from '../store/sqlite.js';

/** How many of the fields that had readings still have them. */
export interface Carried {
  name: string;
  before: number;
  after: number;
  /** The shapes whose readings are gone for good, since no release has them any more. */
  deleted: number;
}

/** A field keeps its own readings. One with a new id gets those of its shape, unless two fields have or had that shape. */
const MATCH = `
  CREATE TEMP TABLE pool (id TEXT, boundary TEXT, data BLOB, fid INTEGER);
  INSERT INTO pool SELECT id, boundary, data, NULL FROM earlier.fields JOIN old.fields USING (fid)
    UNION ALL SELECT id, boundary, data, NULL FROM earlier.shelved;
  CREATE TEMP TABLE matches (fid INTEGER PRIMARY KEY, row INTEGER UNIQUE);
  INSERT OR IGNORE INTO matches SELECT field.fid, pool.rowid FROM pool CROSS JOIN new.fields field USING (id)
    WHERE field.boundary = pool.boundary;
  INSERT INTO matches SELECT min(field.fid), min(row) FROM (
      SELECT boundary, min(rowid) AS row FROM pool WHERE rowid NOT IN (SELECT row FROM matches)
        AND NOT EXISTS (SELECT 1 FROM old.fields twin WHERE twin.boundary = pool.boundary AND twin.id <> pool.id)
      GROUP BY 1 HAVING count(*) = 1
    ) CROSS JOIN new.fields field USING (boundary)
    WHERE field.fid NOT IN (SELECT fid FROM matches) GROUP BY boundary HAVING count(*) = 1;
  INSERT INTO file.fields SELECT matches.fid, data FROM matches CROSS JOIN pool ON pool.rowid = row ORDER BY 1;
  DELETE FROM pool WHERE rowid IN (SELECT row FROM matches)`;

/** Only what some release has can come back. */
const SHELVE = `
  UPDATE pool SET fid = 0 WHERE EXISTS (SELECT 1 FROM other.fields field WHERE id = pool.id AND +field.boundary = pool.boundary)`;

/** Gives a draft the series that its releases call for. */
export async function carrySeries(draft: Draft, signal?: AbortSignal): Promise<Carried[]> {
  const { data, entry, before, workspace } = draft;
  if (!before) return [];
  const [from, to] = [currentRelease(before), currentRelease(entry)];
  const losesRelease = before.releases.some(({ id }) => !entry.releases.some((release) => release.id === id));
  const carried: Carried[] = [];
  for (const series of entry.series ?? []) {
    if (from.id === to.id && !losesRelease) break;
    signal?.throwIfAborted();
    const earlier = requireIntactSeries(data, entry.slug, series);
    const known = withSeries(earlier, ({ info }) => info);
    const written = await writeSeries(workspace, known, (database) => {
      const files = { earlier, old: releaseFile(data, before.slug, from), new: fileIn(draft, to) };
      withAttached(database, files, () => database.exec(MATCH));
      for (const release of entry.releases)
        withAttached(database, { other: fileIn(draft, release) }, () => database.exec(SHELVE));
      database.exec('INSERT INTO file.shelved SELECT id, boundary, data FROM pool WHERE fid = 0');
    });
    await draftSeries(draft, written, signal);
    const { info } = written;
    carried.push({
      name: series.name,
      before: known.fields,
      after: info.fields,
      deleted: known.fields + known.shelved - info.fields - info.shelved,
    });
  }
  return carried;
}
