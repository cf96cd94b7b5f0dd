import type { Command } from 'commander';
import type { EditReport } from '../edit/edit.js';
import type { EditOptions } from '../edit/options.js';
import { writeReference } from '../fields/metadata.js';
import { readSeason } from '../fields/seasons.js';
import { addDescribingOptions } from './ingest.js';
import { interruptible } from './interrupt.js';
import { addCommand } from './options.js';
import { counted, print, printError, printJson } from './output.js';
import { progressBar } from './progress.js';
import { Unsuccessful } from './validate.js';

const another = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export function editCommand(program: Command): void {
  const command = addCommand(
    program,
    'edit <slug>',
    "correct a collection's description, take columns back, or rename it, without its source",
    'fieldgraph edit nl --license CC-BY-4.0 --hide farmer',
  )
    .option('--hide <column>', 'take a column out of every release and output; repeat it for more', another)
    .option('--unhide <column>', 'publish a hidden column again, or let ingests bring an erased one back', another)
    .option('--erase <column>', 'delete the values of a column from the data folder, for good', another)
    .option('--rename <slug>', 'give the collection another slug; the old URIs redirect')
    .option('--season <year>', 'the year that a release describes', readSeason)
    .option('--release <id>', 'the release that the season or description is for (default: the current one)')
    .option('--mapping <name|file>', 'the mapping for later ingests');
  addDescribingOptions(command)
    .option('--json', 'print the result as JSON')
    .action(async (slug: string, flags: EditOptions & { json?: boolean }) => {
      const { edit } = await import('../edit/edit.js');
      const bar = progressBar('rows');
      const report = await interruptible('Interrupted. Nothing has changed.', (signal) =>
        edit(slug, { ...flags, signal, onProgress: bar.update }),
      ).finally(bar.stop);
      if (flags.json) printJson(report);
      else print(...editLines(report, flags));
      const { remaining = [] } = report.erasure ?? {};
      if (remaining.length === 0) return;
      printError(
        `${counted(remaining.length, 'file')} may still hold the values: ${remaining.join(', ')}. Close what a program has open, delete what "fieldgraph check" finds outside the catalogue, and run this again.`,
      );
      throw new Unsuccessful();
    });
}

function editLines(report: EditReport, flags: EditOptions): string[] {
  const { slug, about, release, current, revised, erasure } = report;
  const said = (option: unknown, label: string, value = 'none'): string | false =>
    option !== undefined && `${label}: ${value}`;
  const listed = (label: string, names: string[] = []): string | false =>
    names.length > 0 && `${label}: ${names.join(', ')}`;
  const takesBack = flags.hide !== undefined || erasure !== undefined;
  const lines = [
    said(flags.title, 'Title', about.title),
    said(flags.description, 'Description', about.description),
    said(flags.license, 'Licence', about.license && writeReference(about.license)),
    said(flags.attribution, 'Attribution', about.attribution),
    said(flags.provider, 'Provider', about.providers?.map(writeReference).join(', ')),
    said(flags.season, `Season of the release ${release}`, `${report.season}. The current release is ${current}.`),
    said(flags.identity, 'Identity of later ingests', report.identity),
    said(
      flags.mapping,
      'Mapping of later ingests',
      report.mapping ?? 'none, so they publish every column that is not hidden',
    ),
    listed('No longer withheld', flags.unhide),
    listed('Hidden', report.hidden),
    listed('Erased', report.erased),
    listed('Columns changed in its releases', revised),
    listed('Rejected rows rewritten', erasure?.rejectedFiles),
    listed('Chunks deleted, to be ingested again', erasure?.deletedParts),
    flags.rename !== undefined && listed('The URIs under these slugs now redirect', report.formerSlugs),
    ...report.warnings.map((warning) => `WARNING: ${warning}`),
    ...report.outdatedLinks.map((pair) => `Its links are outdated. To renew them: fieldgraph link ${pair.join(' ')}`),
  ];
  return [
    `Collection ${slug} is edited.`,
    ...lines.flatMap((line) => (line ? `  ${line}` : [])),
    ...(takesBack
      ? [
          'Backups, exported files and what others have fetched still have the values.',
          'If you fill a SPARQL store of your own, run: fieldgraph sync',
        ]
      : []),
  ];
}
