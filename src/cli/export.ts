import { type Command, Option } from 'commander';
import type { ExportOptions } from '../export/export.js';
import { readSeason } from '../fields/seasons.js';
import { DUMP_FORMATS } from '../rdf/formats.js';
import { addCommand, numberBetween, readChunk, setting } from './options.js';
import { counted, print, printJson } from './output.js';

export function exportCommand(program: Command): void {
  addCommand(
    program,
    'export <slug...>',
    'write a collection as a file, or several merged into one',
    'fieldgraph export nl dk --format geoparquet --output fields.parquet',
  )
    .requiredOption('--output <path>', 'the file, or for h3 and lake the folder')
    .option(
      '--format <name>',
      `${DUMP_FORMATS.map(({ name }) => name).join(', ')}, h3 or lake (default: by the output's extension)`,
    )
    .option('--season <year>', 'write the fields of that season (default: the current release)', readSeason)
    .addOption(
      new Option('--compression <codec>', "Parquet's (default: zstd)").choices([
        'uncompressed',
        'snappy',
        'gzip',
        'brotli',
        'zstd',
      ]),
    )
    .option('--row-group-length <rows>', "Parquet's (default: 25000)", numberBetween(1, 1_000_000))
    .option('--resolution <number>', "the H3 cells' (default: 10)", numberBetween(0, 15))
    .option('--parents <numbers>', 'the resolutions of their parents, with commas (default: 9,8,0)', (text) =>
      text.split(',').map(numberBetween(0, 14)),
    )
    .option('--chunk <i/n>', 'write only one of n parts of the H3 cells', readChunk)
    .option('--location <url>', "the lake's folder as the cluster reads it, such as s3://bucket/lake")
    .addOption(setting('--base <url>', 'the public URL that every IRI starts with, for RDF and lake'))
    .addOption(setting('--namespace <iri>', 'the namespace of fg:, for publishers who share one'))
    .option('--json', 'print the report as JSON')
    .action(async (slugs: string[], flags: ExportOptions & { json?: boolean }) => {
      const { exportCollections } = await import('../export/export.js');
      const report = await exportCollections(slugs, flags);
      if (flags.json) printJson(report);
      else {
        const season = report.season === undefined ? '' : ` of ${report.season}`;
        print(`Wrote ${counted(report.fields, 'field')}${season} as ${report.format} to ${report.output}`);
      }
    });
}
