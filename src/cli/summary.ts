import { writeReference } from '../fields/metadata.js';
import { areaText } from '../fields/sizes.js';
import type { Check, CollectionReport, Finding, IngestReport } from '../ingest/report.js';
import type { Whereabouts } from '../ingest/whereabouts.js';
import type { Changes } from '../store/format.js';
import { carriedLines, lineageLines, movedInLines, seasonLines } from './lineage.js';
import { memoryLines } from './memory.js';
import { columns, counted } from './output.js';

const MAX_COUNTRIES = 6;

export function summaryLines(report: IngestReport): string[] {
  const graphs = report.graphs.map(({ slug, triples }) => `Graph ${slug}: ${counted(triples, 'triple')}`);
  return [...(report.collections.length > 0 ? fieldLines(report) : []), ...graphs];
}

function fieldLines(report: IngestReport): string[] {
  if (report.unchanged) {
    return report.collections.map(
      ({ slug, fields, season }) =>
        `${slug} is up to date${season ? ` in ${season}` : ''}: ${counted(fields, 'field')}, made from the same input.`,
    );
  }
  const [published, repaired, rejected] = [report.published, report.repaired, report.rejected].map((n) =>
    n.toLocaleString('en'),
  );
  return [
    `Read ${counted(report.read, 'row')}: ${published} published, ${repaired} repaired, ${rejected} rejected${report.filtered > 0 ? `, ${report.filtered.toLocaleString('en')} left out by the filter` : ''}.`,
    ...findingLines('Repaired', report.repairs),
    ...findingLines('Rejected', report.rejections),
    ...(report.rejectedFile ? [`The rejected rows are in ${report.rejectedFile}`] : []),
    ...findingLines('Notes', report.notes),
    ...checkLines(
      report.checks.filter(({ message }) => !/^the (geometry is not valid|id is not unique)/.test(message)),
    ),
    ...report.collections.flatMap(collectionLines),
    ...(report.advice.length > 0 ? ['', ...report.advice] : []),
    ...(report.missing.length > 0 ? ['', 'Catalogues ask for more:'] : []),
    ...report.missing.map(({ what, where }) => `  Set the ${what} with ${where}`),
  ];
}

function findingLines(heading: string, findings: Finding[]): string[] {
  const lines = findings.map(
    ({ message, rows, first }) =>
      `  ${rows > 0 ? `${counted(rows, 'row')}: ` : ''}${message} (${rows > 1 ? 'first ' : ''}in ${first})`,
  );
  return lines.length > 0 ? [`${heading}:`, ...lines] : [];
}

export function checkLines(checks: Check[]): string[] {
  return (['error', 'warning'] as const).flatMap((wanted) => {
    const lines = checks
      .filter(({ severity }) => severity === wanted)
      .map(({ message, rows, examples }) =>
        rows > 0 ? `  ${counted(rows, 'row')}: ${message}, as in ${examples.join(', ')}` : `  ${message}`,
      );
    return lines.length > 0 ? [wanted === 'error' ? 'Not valid:' : 'Warnings:', ...lines] : [];
  });
}

export function changesText({ added, changed, retired }: Changes): string {
  return Object.entries({ added, changed, retired })
    .map(([what, count]) => `${count.toLocaleString('en')} ${what}`)
    .join(', ');
}

function whereaboutsLines({ countries, extent, medianArea, warnings }: Whereabouts): string[] {
  const places = countries.slice(0, MAX_COUNTRIES).map(({ name = 'the open sea', share }) => {
    const percent = share < 0.01 ? 'under 1' : share > 0.99 ? 'over 99' : Math.round(share * 100);
    return countries.length > 1 ? `${name} (${percent}%)` : name;
  });
  const more = countries.length > MAX_COUNTRIES ? ` and ${countries.length - MAX_COUNTRIES} more` : '';
  return [
    `  Lies in: ${places.join(', ')}${more}`,
    `  Extent: ${extent.map((side) => side.toFixed(4)).join(', ')} (west, south, east, north)`,
    ...(medianArea === undefined ? [] : [`  Median size: ${areaText(medianArea)}`]),
    ...warnings.map((warning) => `  WARNING: ${warning}`),
  ];
}

function stillPublicLines({ slug, stillPublic = [] }: CollectionReport): string[] {
  if (stillPublic.length === 0) return [];
  return [
    `  Left out of this release, but still public in earlier ones: ${stillPublic.join(', ')}`,
    `    To take one out of them all: fieldgraph edit ${slug} --hide COLUMN`,
  ];
}

function sameFieldsLines({ slug, sameFieldsAs: other }: CollectionReport): string[] {
  if (other === undefined) return [];
  return [
    `  WARNING: ${slug} is a new collection with the same fields as ${other}, and publishes columns that ${other} may leave out.`,
    `    If you meant ${other}, run "fieldgraph remove ${slug}", and ingest with --collection ${other}`,
  ];
}

function collectionLines(report: CollectionReport): string[] {
  const { slug, release, fields, changes, kept, outdatedLinks = [], about, columns: published } = report;
  if (kept)
    return [
      '',
      `Collection ${slug} has just these fields already, so it gets no new release.`,
      ...movedInLines(report),
      ...memoryLines(report),
      ...stillPublicLines(report),
    ];
  return [
    '',
    `Collection ${slug}: ${counted(fields, 'field')} in release ${release}`,
    ...(report.whereabouts ? whereaboutsLines(report.whereabouts) : []),
    ...seasonLines(report),
    ...(changes ? [`  Since the release before: ${changesText(changes)}`] : []),
    ...lineageLines(report),
    ...carriedLines(report),
    ...outdatedLinks.map((pair) => `  Its links are outdated. To renew them: fieldgraph link ${pair.join(' ')}`),
    `  Licence: ${about.license ? writeReference(about.license) : 'none stated'}`,
    ...memoryLines(report),
    ...stillPublicLines(report),
    ...sameFieldsLines(report),
    published.length > 0
      ? '  Public, beside the id and the geometry:'
      : '  Only the id and the geometry become public.',
    ...columns(
      published.map(({ name, type, count, personal }) => [
        `    ${name}`,
        type,
        counted(count, 'value'),
        [report.newColumns?.includes(name) && 'NEW', personal && `PERSONAL DATA? It looks like ${personal}`]
          .filter(Boolean)
          .join('  '),
      ]),
    ),
    ...(published.some(({ personal }) => personal)
      ? [
          '  To leave columns out, ingest with a mapping: see inspect --draft-mapping',
          `  To take one back: fieldgraph edit ${slug} --erase COLUMN`,
        ]
      : []),
  ];
}
