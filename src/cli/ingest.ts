import { type Command, Option } from 'commander';
import { type Chunk, chunkName } from '../chunks.js';
import { readSeason } from '../fields/seasons.js';
import type { IngestOptions } from '../ingest/options.js';
import type { IngestReport } from '../ingest/report.js';
import { IDENTITIES } from '../store/format.js';
import { interruptible } from './interrupt.js';
import { addCommand, addSourceOptions, numberBetween, readChunk, setting } from './options.js';
import { counted, print, printJson } from './output.js';
import { progressBar } from './progress.js';
import { summaryLines } from './summary.js';

export type IngestFlags = Omit<IngestOptions, 'signal' | 'onProgress' | 'maxUnpackedBytes'> & {
  maxUnpacked?: number;
  null?: string[];
};

export function ingestOptions<F extends IngestFlags>(flags: F): F & IngestOptions {
  return {
    ...flags,
    nulls: flags.null,
    maxUnpackedBytes: flags.maxUnpacked === undefined ? undefined : flags.maxUnpacked * 2 ** 20,
  };
}

export function ingestCommand(program: Command): void {
  const command = addCommand(
    program,
    'ingest [source...]',
    'add the fields of files, folders, archives, URLs or services to the data folder, as a new release of their collections',
    'fieldgraph ingest fields.parquet --collection nl',
  );
  addIngestOptions(command)
    .option('--chunk <i/n>', 'read only one of n parts of the rows, and publish nothing yet', readChunk)
    .addOption(new Option('--join', 'publish the parts that --chunk has made').conflicts('chunk'))
    .option('--json', 'print the report as JSON')
    .action(async (sources: string[], flags: IngestFlags & { json?: boolean; chunk?: Chunk; join?: boolean }) => {
      const { chunk, join, json } = flags;
      if (sources.length === 0 && !join) command.error("error: missing required argument 'source'");
      const { ingestChunk, joinChunks } = await import('../ingest/chunked.js');
      if (chunk) {
        const report = await watched(flags, (options) => ingestChunk(sources, chunk, options));
        const lines = [
          `Chunk ${chunkName(chunk)}: ${counted(report.read, 'row')} read, ${report.rejected} rejected, in ${report.part}`,
          'Once all the parts are in that folder, run: fieldgraph ingest --join',
        ];
        return json ? printJson(report) : print(...lines);
      }
      const report = await (join
        ? watched(flags, (options) => joinChunks(sources, options))
        : runIngest(sources, flags));
      return json ? printJson(report) : print(...summaryLines(report));
    });
}

/** The options of every command that reads a source. */
export function addReadOptions(command: Command): Command {
  return addSourceOptions(command)
    .addOption(
      setting(
        '--layer <name>',
        'the layer of a file or service, or the file in an archive or folder, to read; * matches anything',
      ),
    )
    .addOption(setting('--crs <crs>', "the source's CRS, such as EPSG:25832, in place of what it says"))
    .addOption(
      setting(
        '--max-unpacked <mib>',
        'how much an archive may unpack to (default: 250 times its size, at least 1024)',
      ).argParser(numberBetween(1, 2 ** 30)),
    )
    .option('--swap-axes', 'take the first coordinate of each pair as the second')
    .option('--partial', "take a service's answer although it says that it lacks features");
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

/** The options that `ingest` and `edit` share. They must come after --mapping. */
export function addDescribingOptions(command: Command): Command {
  return command
    .option('--no-mapping', 'drop the mapping that the collection remembers, and so publish all columns')
    .option('--title <text>', "the collection's title")
    .option('--description <text>', 'what the fields are')
    .option('--license <license>', 'an SPDX id such as CC-BY-4.0, or "Name <https://…>"')
    .option('--attribution <text>', 'the credit that the licence asks for')
    .option('--provider <name>', 'who made the data: "Name <https://…>"')
    .addOption(
      new Option(
        '--identity <what>',
        'what a URI stays with: the id, or the land if the source renumbers (default: the id, where a row has one)',
      ).choices(IDENTITIES),
    );
}

export function addIngestOptions(command: Command): Command {
  return addDescribingOptions(addMappingOptions(addReadOptions(command)))
    .addOption(setting('--collection <slug>', 'publish all rows as this collection (default: as the file names it)'))
    .option('--season <year>', 'the year that the fields describe; seasons may come in any order', readSeason)
    .option('--strict', 'fail if any row cannot be published, or an id would come to name other land');
}

export async function runIngest(sources: string[], flags: IngestFlags): Promise<IngestReport> {
  const { ingest } = await import('../ingest/ingest.js');
  return watched(flags, (options) => ingest(sources, options));
}

/** Runs a step of an ingest with a progress bar, until it is done or interrupted. */
export async function watched<T>(flags: IngestFlags, step: (options: IngestOptions) => Promise<T>): Promise<T> {
  const bar = progressBar('rows');
  try {
    return await interruptible('Interrupted. Nothing has changed.', (signal) =>
      step({ ...ingestOptions(flags), signal, onProgress: bar.update }),
    );
  } finally {
    bar.stop();
  }
}
