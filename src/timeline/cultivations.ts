import type { Comparer } from './comparer.js';

/** A crop that covers less of a field is a sliver of its neighbour's. */
const LEAST_COVER = 0.05;

/** The column `crop` has the HCAT code where a field has no code of its own. */
const CODE = `CASE WHEN crop IS NOT CAST(hcat AS TEXT) OR properties ->> '$."crop:code"' IS NOT NULL THEN crop END`;

/** Adds to the attached timeline the crop that each field of the release `current` had in the season that `past` describes. */
export async function addCultivations(
  comparer: Comparer,
  season: number,
  current: string,
  past: string,
): Promise<void> {
  if (current === past) {
    const own = `SELECT ${season}, fid, id, ${CODE}, hcat, 1 FROM new.fields WHERE crop IS NOT NULL`;
    return comparer.run({ new: current }, `INSERT INTO timeline.cultivations ${own}`);
  }
  const pairs = await comparer.overlaps(current, past);
  // The class is that of the crop's largest field. Of crops that cover as much, the field's own comes first.
  comparer.run(
    { new: current, old: past },
    `CREATE TABLE file.grown (fid INTEGER PRIMARY KEY, id TEXT, crop TEXT, code TEXT, hcat INTEGER);
    INSERT INTO grown SELECT fid, id, crop, ${CODE}, hcat FROM old.fields WHERE crop IS NOT NULL;
    INSERT OR IGNORE INTO timeline.cultivations
      SELECT ${season}, a, own.id, code, cover.hcat, share FROM (
        SELECT a, crop, code, hcat, max(a_share), min(1, round(sum(a_share), 4)) AS share, group_concat(id, char(1)) AS ids
        FROM ${pairs} CROSS JOIN grown ON fid = b GROUP BY a, crop HAVING share >= ${LEAST_COVER}
      ) cover CROSS JOIN new.fields own ON own.fid = a
      ORDER BY a, share DESC, instr(char(1) || ids || char(1), char(1) || own.id || char(1)) = 0, cover.crop;
    DROP TABLE grown`,
  );
}
