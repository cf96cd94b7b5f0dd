import { sqlText } from '../sql.js';
import type { Comparer } from './comparer.js';

/** A new field succeeds a retired one if this share of either lies in the other. */
const LEAST_FOR_NEW = 0.1;
/** So much of a field lies in the one that it is split from or merged into, and in a successor that is not new. */
const MOST = 0.5;

/** Adds to the attached timeline which fields of the release `to` lie on the land of those that only `from` has. */
export async function addSuccessions(comparer: Comparer, step: string, from: string, to: string): Promise<void> {
  comparer.run(
    { old: from, new: to },
    'CREATE TABLE file.retired AS SELECT fid, id FROM old.fields WHERE id NOT IN (SELECT id FROM new.fields)',
  );
  const pairs = comparer.count('retired') > 0 && (await comparer.overlaps(from, to, 'SELECT fid FROM retired'));
  if (pairs)
    comparer.run(
      { old: from, new: to },
      `WITH found AS (
        SELECT retired.id AS source, next.id AS target, a_share, b_share, next.id IN (SELECT id FROM old.fields) AS kept
        FROM retired CROSS JOIN ${pairs} ON a = retired.fid CROSS JOIN new.fields next ON next.fid = b
        WHERE iif(kept, a_share > ${MOST}, max(a_share, b_share) >= ${LEAST_FOR_NEW}))
      INSERT INTO timeline.steps SELECT ${sqlText(step)}, source, target,
        CASE WHEN b_share > ${MOST} AND sum(b_share > ${MOST}) OVER (PARTITION BY source) > 1 THEN 'split'
          WHEN a_share > ${MOST} AND kept + sum(a_share > ${MOST}) OVER (PARTITION BY target) > 1 THEN 'merged'
          ELSE 'reshaped' END,
        round(a_share, 4), round(b_share, 4) FROM found ORDER BY source, target`,
    );
  comparer.database.exec('DROP TABLE retired');
}
