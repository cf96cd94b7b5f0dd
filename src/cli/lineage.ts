// What an ingest's summary says about seasons, URIs and observations.
import { quote } from '../errors.js';
import type { CollectionReport } from '../ingest/report.js';
import type { Lineage } from '../timeline/lineage.js';
import { counted } from './output.js';

export function seasonLines(report: CollectionReport): string[] {
  const { slug, season, current, corrects, columns, withoutSeason = [], respeltCodes = [] } = report;
  const notes = [
    corrects && `It corrects the release ${corrects}.`,
    !current && 'It fills in the past, and the current release stays.',
    !columns.some(({ name }) => name === 'crop:code' || name === 'hcat:code') &&
      'It adds nothing to the rotations, since it has no crop:code. A mapping names that column.',
  ];
  return [
    ...(season === undefined ? [] : [[`  Season: ${season}.`, ...notes].filter(Boolean).join(' ')]),
    ...respeltCodes
      .slice(0, 1)
      .map(
        ([own, other]) =>
          `  WARNING: another season spells ${counted(respeltCodes.length, 'crop code')} differently, such as ${quote(other)} for ${quote(own)}, so a rotation has them as two crops. Make them agree with "pad" or "map" in a mapping.`,
      ),
    ...withoutSeason.map(
      (id) =>
        `  The release ${id} has no season, so it is in no rotation. To name one: fieldgraph edit ${slug} --release ${id} --season YEAR`,
    ),
  ];
}

export function lineageLines(report: CollectionReport): string[] {
  const { fields, changes, lineage, remembered, moved } = report;
  const mostAreNew = !lineage && changes && Math.min(changes.added, changes.retired) > fields / 2;
  return [
    remembered && `  Identity: ${remembered}, as remembered from before`,
    lineage && `  URIs ${spanOf(lineage)}: ${countsOf(lineage)}`,
    lineage &&
      lineage.kept + lineage.split + lineage.merged < lineage.retired / 3 &&
      '  WARNING: most fields of the other release have no counterpart. Check the CRS. If a year comes in several files, name them all in one ingest.',
    ...movedInLines(report),
    moved &&
      `  WARNING: ${counted(moved.rows, 'id')} now ${moved.rows === 1 ? 'names' : 'name'} other land than before, such as ${moved.examples.join(', ')}.`,
    (moved ?? mostAreNew) && `  If the source renumbers its fields, ${repairOf(report)}.`,
  ].filter((line) => typeof line === 'string');
}

export function carriedLines({ slug, fields, carried = [] }: CollectionReport): string[] {
  return carried.map(({ name, before, after }) => {
    const advice = after < fields && ` To measure the others: fieldgraph observe ${slug} SOURCE --name ${name}`;
    return `  Observations: ${name} had ${counted(before, 'field')}, and now has the ${after.toLocaleString('en')} whose shapes it was measured on.${advice || ''}`;
  });
}

export function movedInLines(report: CollectionReport): string[] {
  const { movedIn = [], byLand } = report;
  if (!byLand || movedIn.length === 0) return [];
  const which = `${movedIn.length === 1 ? 'the release' : 'the releases'} ${movedIn.join(', ')}`;
  return [`  WARNING: ${which} gave URIs to other land, and they stay there. To give them back, ${repairOf(report)}.`];
}

/** A release that carries on moved URIs must go too, or the next would take them from it. */
function repairOf({ slug, release, movedIn = [] }: CollectionReport): string {
  const commands = [...new Set([release, ...movedIn])].map((id) => `"fieldgraph withdraw ${slug} ${id}"`);
  const files = commands.length === 1 ? 'ingest again' : 'only then ingest their files again';
  return `run ${commands.join(' and ')}, and ${files} with --identity land`;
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
