import { isDeepStrictEqual } from 'node:util';
import { timelineColumns } from '../columns/timeline.js';
import { sqlText } from '../sql.js';
import { fileUrl } from '../sqlite-file.js';
import { currentRelease, notWithdrawn, seasonsOf, timelineFile } from '../store/catalogue.js';
import { newReleaseId } from '../store/changes.js';
import { type Draft, fileIn } from '../store/draft.js';
import type { ReleaseEntry } from '../store/format.js';
import { infoOf } from '../store/release.js';
import { type SeasonInfo, TIMELINE_SCHEMA, Timeline, type TimelineInfo } from '../store/timeline.js';
import type { Comparer } from './comparer.js';
import { addCultivations } from './cultivations.js';
import { addSuccessions } from './successions.js';

/** Two published releases that follow one another. */
export function stepName(from: ReleaseEntry, to: ReleaseEntry): string {
  return `${from.id} ${to.id}`;
}

interface Plan {
  seasons: { season: number; release: ReleaseEntry; basis: string }[];
  steps: { name: string; from: ReleaseEntry; to: ReleaseEntry }[];
}

function planOf(draft: Draft): Plan {
  const { entry } = draft;
  const published = notWithdrawn(entry.releases);
  const seasons = [...seasonsOf(entry.releases)].map(([season, release]) => {
    // A column may be hidden later, and the release keeps its id.
    const { crops, hcat } = infoOf(fileIn(draft, release));
    return { season, release, basis: [currentRelease(entry).id, release.id, crops.length, hcat.length].join(' ') };
  });
  const steps = published.slice(1).map((to, i) => ({ name: stepName(published[i]!, to), from: published[i]!, to }));
  return { seasons, steps: steps.filter(({ from, to }) => from.identity ?? to.identity) };
}

/** Gives a draft the timeline that its releases call for. What the earlier one has right is copied, and not measured again. */
export async function renewTimeline(draft: Draft, comparer: Comparer, signal?: AbortSignal): Promise<void> {
  const { data, entry, before, workspace } = draft;
  const plan = planOf(draft);
  const earlier = before?.timeline ? new Timeline(timelineFile(data, before.slug, before.timeline)) : undefined;
  earlier?.close();
  if (plan.seasons.length + plan.steps.length === 0) return void delete entry.timeline;
  const made = ({ seasons }: Plan | TimelineInfo): unknown => seasons.map(({ season, basis }) => [season, basis]);
  const steps = plan.steps.map(({ name }) => name);
  const isSame = earlier && isDeepStrictEqual([made(plan), steps], [made(earlier.info), earlier.info.steps]);
  if (isSame && currentRelease(before!).id === currentRelease(entry).id) return;

  const { database } = comparer;
  const id = newReleaseId(new Date().toISOString());
  const file = workspace.file(`${id}-${entry.slug}.timeline`);
  database.prepare('ATTACH ? AS timeline').run([fileUrl(file)]);
  database.exec(`PRAGMA timeline.journal_mode = OFF; PRAGMA timeline.synchronous = OFF; ${TIMELINE_SCHEMA}`);
  const seasons: SeasonInfo[] = [];
  for (const { season, release, basis } of plan.seasons) {
    const known = earlier?.info.seasons.find((other) => other.basis === basis);
    if (known) {
      const rows = `SELECT ${season}, fid, id, crop, hcat, share FROM earlier.cultivations WHERE season = ${known.season}`;
      comparer.run({ earlier: earlier!.path }, `INSERT INTO timeline.cultivations ${rows}`);
    } else await addCultivations(comparer, season, fileIn(draft, currentRelease(entry)), fileIn(draft, release));
    const counting = 'SELECT count(*), count(crop), count(hcat) FROM timeline.cultivations WHERE season = ?';
    const [[cultivations, crops, classes]] = database.prepare(counting).raw().all([season]) as [
      [number, number, number],
    ];
    seasons.push({ season, basis, cultivations, crops, classes });
  }
  for (const { name, from, to } of plan.steps) {
    if (earlier?.info.steps.includes(name)) {
      const rows = `SELECT * FROM earlier.steps WHERE step = ${sqlText(name)}`;
      comparer.run({ earlier: earlier.path }, `INSERT INTO timeline.steps ${rows}`);
    } else await addSuccessions(comparer, name, fileIn(draft, from), fileIn(draft, to));
  }
  publishSuccessions(draft, comparer);
  const info: TimelineInfo = { seasons, steps, successions: comparer.count('timeline.successions') };
  database.prepare('INSERT INTO timeline.fieldgraph_timeline VALUES (?)').run([JSON.stringify(info)]);
  database.exec('DETACH timeline');
  entry.timeline = id;
  draft.files.set(timelineFile(data, entry.slug, id), file);
  await timelineColumns(draft, file, signal);
}

/** A field that has returned is replaced by none, so each release voids the earlier successions of its fields. */
function publishSuccessions(draft: Draft, comparer: Comparer): void {
  const published = notWithdrawn(draft.entry.releases);
  comparer.database.exec(`CREATE INDEX timeline.by_step ON steps (step);
    CREATE TABLE file.standing AS SELECT * FROM timeline.steps WHERE false`);
  for (const [i, release] of published.slice(1).entries()) {
    comparer.run(
      { new: fileIn(draft, release) },
      `DELETE FROM standing WHERE source IN (SELECT id FROM new.fields);
      INSERT INTO standing SELECT * FROM timeline.steps WHERE step = ${sqlText(stepName(published[i]!, release))}`,
    );
  }
  comparer.database.exec(`
    INSERT INTO timeline.successions SELECT source, target, kind, source_share, target_share FROM standing ORDER BY 1, 2;
    CREATE INDEX timeline.by_source ON successions (source); CREATE INDEX timeline.by_target ON successions (target);
    DROP TABLE standing`);
}
