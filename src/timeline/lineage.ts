import { notWithdrawn, timelineFile } from '../store/catalogue.js';
import { fileIn } from '../store/draft.js';
import type { ReleaseEntry } from '../store/format.js';
import { stepName } from './build.js';
import type { Matching } from './identity.js';

/** What became of the URIs from one release to the next. */
export interface Lineage {
  /** The two releases. The new one is `to`, unless it is the first. */
  from: { release: string; season: number | undefined };
  to: { release: string; season: number | undefined };
  /** The fields that both have, and those of them whose id in the source differs. */
  kept: number;
  renumbered: number;
  /** The fields that only `to` has: those that have their URI back from an earlier release, and the others. */
  returned: number;
  new: number;
  /** The fields that only `from` has, and those of them that were split or merged. */
  retired: number;
  split: number;
  merged: number;
}

/** Call it when the release has its URIs, and the draft its timeline. */
export function lineageOf({ comparer, draft }: Matching, release: ReleaseEntry): Lineage {
  const published = notWithdrawn(draft.entry.releases);
  const [from, to] = published.slice(Math.max(0, published.indexOf(release) - 1)) as [ReleaseEntry, ReleaseEntry];
  const timeline = draft.files.get(timelineFile(draft.data, draft.entry.slug, draft.entry.timeline!))!;
  comparer.run({ new: fileIn(draft, to) }, 'CREATE TABLE file.newcomers AS SELECT id FROM new.fields ORDER BY id');
  for (const earlier of published.slice(0, published.indexOf(to)).reverse())
    comparer.run({ old: fileIn(draft, earlier) }, 'DELETE FROM newcomers WHERE id IN (SELECT id FROM old.fields)');
  return comparer.reading({ old: fileIn(draft, from), new: fileIn(draft, to), timeline }, () => {
    const kept = comparer.count('new.fields WHERE id IN (SELECT id FROM old.fields)');
    const returned = to.fields - kept - comparer.count('newcomers');
    const became = (kind: string): number =>
      comparer.count(
        '(SELECT DISTINCT source FROM timeline.steps WHERE step = ? AND kind = ?)',
        stepName(from, to),
        kind,
      );
    return {
      from: { release: from.id, season: from.season },
      to: { release: to.id, season: to.season },
      kept,
      renumbered: comparer.count(
        'new.fields a CROSS JOIN old.fields b ON b.id = a.id WHERE a.source_id IS NOT b.source_id',
      ),
      returned,
      new: to.fields - kept - returned,
      retired: from.fields - kept,
      split: became('split'),
      merged: became('merged'),
    };
  });
}
