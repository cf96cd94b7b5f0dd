import { type Command, Option } from 'commander';
import { FORMAT_NAMES, formatOf } from '../export/choose-format.js';
import type { ExportOptions, ExportReport } from '../export/export.js';
import { readSeason } from '../fields/seasons.js';
import { interruptible } from './interrupt.js';
import { addCommand, numberBetween, readChunk, setting } from './options.js';
import { counted, print, printJson } from './output.js';
import { progressBar } from './progress.js';

export function exportCommand(program: Command): void {
  addCommand(
    program,
    'export <slug...>',
    'write a collection as a file, or several merged into one',
    'fieldgraph export nl dk --format geoparquet --output fields.parquet',
  )
    .requiredOption('--output <path>', 'the file, or for h3, lake and zarr the folder')
    .option('--format <name>', `${FORMAT_NAMES.join(', ')} (default: by the output's extension)`)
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
    .option(
      '--resolution <number>',
      "a cog's pixels in metres, or the H3 cells' (default for h3: 10)",
      numberBetween(0, 100_000, false),
    )
    .option('--observed <name>', 'the series that a cog shows, with a band for each date (default: the crops)')
    .option('--time <date>', 'only that date, month or year of the series')
    .option('--crs <crs>', "a cog's, in metres (default: the UTM zone of the fields)")
    .option('--parents <numbers>', 'the resolutions of their parents, with commas (default: 9,8,0)', (text) =>
      text.split(',').map(numberBetween(0, 14)),
    )
    .option('--chunk <i/n>', 'write only one of n parts of the H3 cells', readChunk)
    .option('--location <url>', "the lake's folder as the cluster reads it, such as s3://bucket/lake")
    .addOption(setting('--base <url>', 'the public URL that every IRI starts with, for RDF, lake and zarr'))
    .addOption(setting('--namespace <iri>', 'the namespace of fg:, for publishers who share one'))
    .option('--json', 'print the report as JSON')
    .action(async (slugs: string[], flags: ExportOptions & { json?: boolean }) => {
      const { exportCollections } = await import('../export/export.js');
      const bar = progressBar('rows');
      const run = (signal?: AbortSignal): Promise<ExportReport> =>
        exportCollections(slugs, { ...flags, signal, onProgress: bar.update }).finally(bar.stop);
      // The other formats do not look at a signal, and Ctrl-C ends them at once.
      const stops = ['zarr', 'cog'].includes(formatOf(flags));
      const report = await (stops ? interruptible('Interrupted. Nothing was written.', run) : run());
      if (flags.json) printJson(report);
      else print(...linesOf(report));
    });
}

function linesOf({ fields, season, format, output, raster }: ExportReport): string[] {
  const wrote = `Wrote ${counted(fields, 'field')}${season === undefined ? '' : ` of ${season}`} as ${format} to ${output}`;
  if (!raster) return [wrote];
  const { width, height, resolution, crs, bands, legend, notes } = raster;
  const span = bands.length > 1 ? `${bands[0]} to ${bands.at(-1)}` : bands[0];
  return [
    wrote,
    `${width} by ${height} pixels of ${resolution} m in ${crs}, with ${counted(bands.length, 'band')}: ${span}.`,
    ...(legend ? ['The legend is in its metadata, as CLASS_VALUE. gdalinfo shows it, and so does --json.'] : []),
    ...notes,
  ];
}
