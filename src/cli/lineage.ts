// What an ingest's summary says about seasons and URIs.
import type { CollectionReport } from '../ingest/report.js';
import type { Lineage } from '../timeline/lineage.js';
import { counted } from './output.js';

export function seasonLines({
  slug,
  season,
  current,
  corrects,
  columns,
  withoutSeason = [],
}: CollectionReport): string[] {
  const notes = [
    corrects && `It corrects the release ${corrects}.`,
    !current && 'It fills in the past, and the current release stays.',
    !columns.some(({ name }) => name === 'crop:code' || name === 'hcat:code') &&
      'It adds nothing to the rotations, since it has no crop:code. A mapping names that column.',
  ];
  return [
    ...(season === undefined ? [] : [[`  Season: ${season}.`, ...notes].filter(Boolean).join(' ')]),
    ...withoutSeason.map(
      (id) =>
        `  The release ${id} has no season, so it is in no rotation. To name one: fieldgraph edit ${slug} --release ${id} --season YEAR`,
    ),
  ];
}

export function lineageLines(report: CollectionReport): string[] {
  const { slug, release, fields, changes, lineage, remembered, moved } = report;
  const mostAreNew = !lineage && changes && Math.min(changes.added, changes.retired) > fields / 2;
  return [
    remembered && `  Identity: ${remembered}, as remembered from before`,
    lineage && `  URIs ${spanOf(lineage)}: ${countsOf(lineage)}`,
    moved &&
      `  WARNING: ${counted(moved.rows, 'id')} now ${moved.rows === 1 ? 'names' : 'name'} other land than before, such as ${moved.examples.join(', ')}.`,
    (moved ?? mostAreNew) &&
      `  If the source renumbers its fields, run "fieldgraph withdraw ${slug} ${release}", and ingest again with --identity land.`,
  ].filter((line) => typeof line === 'string');
}

function spanOf({ from, to }: Lineage): string {
  return from.season && to.season && from.season !== to.season ? `from ${from.season} to ${to.season}` : 'by land';
}

function countsOf(lineage: Lineage): string {
  const count = (what: Exclude<keyof Lineage, 'from' | 'to'>): string =>
    `${lineage[what].toLocaleString('en')} ${what}`;
  return [
    `${count('kept')} (${count('renumbered')})`,
    ...(lineage.returned > 0 ? [count('returned')] : []),
    count('new'),
    `${count('retired')} (${count('split')}, ${count('merged')})`,
  ].join(', ');
}
