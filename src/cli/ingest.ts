import type { Command } from 'commander';
import type { IngestOptions } from '../ingest/options.js';
import type { IngestReport } from '../ingest/report.js';
import { interruptible } from './interrupt.js';
import { addCommand, setting } from './options.js';
import { print, printJson } from './output.js';
import { progressBar } from './progress.js';
import { summaryLines } from './summary.js';

export type IngestFlags = Omit<IngestOptions, 'signal' | 'onProgress'>;

export function ingestCommand(program: Command): void {
  const command = addCommand(
    program,
    'ingest <source...>',
    "add the files' fields to the data folder, as a new release of their collections",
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

export function addIngestOptions(command: Command): Command {
  return command
    .addOption(setting('--collection <slug>', 'publish all rows as this collection (default: as the file names it)'))
    .addOption(setting('--crs <crs>', "the source's CRS, such as EPSG:25832, in place of what it says"))
    .addOption(setting('--encoding <name>', 'the encoding of a text file that is not Unicode, such as windows-1252'))
    .option('--strict', 'fail if any row cannot be published');
}

export async function runIngest(sources: string[], flags: IngestFlags): Promise<IngestReport> {
  const { ingest } = await import('../ingest/ingest.js');
  const bar = progressBar();
  try {
    return await interruptible('Interrupted. Nothing has changed.', (signal) =>
      ingest(sources, { ...flags, signal, onProgress: bar.update }),
    );
  } finally {
    bar.stop();
  }
}
