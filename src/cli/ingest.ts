import type { Command } from 'commander';
import type { IngestOptions } from '../ingest/options.js';
import type { IngestReport } from '../ingest/report.js';
import { interruptible } from './interrupt.js';
import { addCommand, numberBetween, setting } from './options.js';
import { print, printJson } from './output.js';
import { progressBar } from './progress.js';
import { summaryLines } from './summary.js';

export type IngestFlags = Omit<IngestOptions, 'signal' | 'onProgress' | 'maxUnpackedBytes'> & { maxUnpacked?: number };

export function ingestOptions<F extends IngestFlags>(flags: F): F & IngestOptions {
  return { ...flags, maxUnpackedBytes: flags.maxUnpacked === undefined ? undefined : flags.maxUnpacked * 2 ** 20 };
}

export function ingestCommand(program: Command): void {
  const command = addCommand(
    program,
    'ingest <source...>',
    'add the fields of files, folders, archives or URLs to the data folder, as a new release of their collections',
    'fieldgraph ingest fields.parquet --collection nl',
  );
  addIngestOptions(command)
    .option('--json', 'print the report as JSON')
    .action(async (sources: string[], flags: IngestFlags & { json?: boolean }) => {
      const report = await runIngest(sources, flags);
      if (flags.json) printJson(report);
      else print(...summaryLines(report));
    });
}

/** The options of every command that reads a source. */
export function addReadOptions(command: Command): Command {
  return command
    .addOption(setting('--layer <name>', 'the layer, or the file in an archive or folder, to read; * matches anything'))
    .addOption(setting('--crs <crs>', "the source's CRS, such as EPSG:25832, in place of what it says"))
    .addOption(setting('--encoding <name>', 'the encoding of text that is not Unicode, such as windows-1252'))
    .addOption(
      setting(
        '--max-unpacked <mib>',
        'how much an archive may unpack to (default: 250 times its size, at least 1024)',
      ).argParser(numberBetween(1, 2 ** 30)),
    )
    .option('--swap-axes', 'take the first coordinate of each pair as the second');
}

export function addMappingOptions(command: Command): Command {
  return command
    .addOption(
      setting('--mapping <name|file>', 'a YAML file that makes the source fiboa, or the name of one that ships'),
    )
    .addOption(
      setting('--variant <name>', "the mapping's variant, such as a year (default: the one in the file's name)"),
    );
}

export function addIngestOptions(command: Command): Command {
  return addMappingOptions(addReadOptions(command))
    .addOption(setting('--collection <slug>', 'publish all rows as this collection (default: as the file names it)'))
    .option('--title <text>', "the collection's title")
    .option('--description <text>', 'what the fields are')
    .option('--license <license>', 'an SPDX id such as CC-BY-4.0, or "Name <https://…>"')
    .option('--attribution <text>', 'the credit that the licence asks for')
    .option('--provider <name>', 'who made the data: "Name <https://…>"')
    .option('--strict', 'fail if any row cannot be published');
}

export async function runIngest(sources: string[], flags: IngestFlags): Promise<IngestReport> {
  const { ingest } = await import('../ingest/ingest.js');
  const bar = progressBar();
  try {
    return await interruptible('Interrupted. Nothing has changed.', (signal) =>
      ingest(sources, { ...ingestOptions(flags), signal, onProgress: bar.update }),
    );
  } finally {
    bar.stop();
  }
}
