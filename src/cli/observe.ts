import { type Command, Option } from 'commander';
import { quote } from '../errors.js';
import type { ObserveReport } from '../observe/observe.js';
import type { ObserveOptions } from '../observe/options.js';
import type { SeriesSummary } from '../observe/summary.js';
import { interruptible } from './interrupt.js';
import { addCommand, addSourceOptions, numberBetween } from './options.js';
import { counted, print, printJson } from './output.js';
import { progressBar } from './progress.js';

const decimal = (text: string): number => Number(text.replace(',', '.'));

export function observeCommand(program: Command): void {
  const command = addCommand(
    program,
    'observe <slug> <source...>',
    'give each field a value from GeoTIFFs, Zarr stores or tables, and publish the series',
    'fieldgraph observe nl ndvi-2025-05-01.tif ndvi-2025-06-01.tif --name ndvi',
  )
    .requiredOption('--name <name>', 'the series, such as ndvi; the same name again adds to it')
    .option('--time <date>', "the date of the values, or none (default: the source's own, or one in its name)")
    .option(
      '--band <number|name>',
      "a GeoTIFF's band, or the step of a Zarr array's further dimension, from 1",
      (text) => (/^[-+\d.\s]*$/.test(text) ? numberBetween(1, 65_535)(text) : text),
    )
    .option('--variable <name>', "a Zarr store's array")
    .option(
      '--stat <names>',
      'of mean, min, max, stdev and sum, with commas (default: mean)',
      (text, earlier: string[] = []) => [
        ...earlier,
        // PowerShell hands "mean,min" on with a space.
        ...text.split(/[\s,]+/).filter(Boolean),
      ],
    )
    .option('--classes', 'the values are classes: give each field the one that covers most of it')
    .option('--crs <crs>', "the rasters' CRS, in place of what they say")
    .option('--scale <factor>', "multiply a raster's stored numbers by this, in place of its own scale", decimal)
    .option('--offset <number>', 'and then add this', decimal)
    .option('--key <column>', "a table's column with the fields' ids")
    .addOption(
      new Option('--ids <kind>', "whether those are the source's ids, or the ones in the URIs").choices([
        'source',
        'uri',
      ]),
    )
    .option('--value <column>', "a table's column with the values")
    .option('--time-column <column>', "a table's column with the dates")
    .option('--layer <name>', "a workbook's sheet")
    .option('--decimal <mark>', "point or comma: the mark before a table's decimals, where 1.250 leaves doubt")
    .option('--unmatched <file>', "list a table's rows that match no field in this CSV file")
    .option('--unit <unit>', "the values' unit, such as mm or t/ha (default: the source's own)")
    .option('--title <text>', 'what pages call the series')
    .option('--license <id|url>', "the sources' licence")
    .option('--attribution <text>', 'the credit that the sources ask for');
  addSourceOptions(command)
    .option('--json', 'print the report as JSON')
    .action(async (slug: string, sources: string[], flags: ObserveOptions & { null?: string[]; json?: boolean }) => {
      const { observe } = await import('../observe/observe.js');
      const bar = progressBar('rows');
      const report = await interruptible('Interrupted. Nothing has changed.', (signal) =>
        observe(slug, sources, { ...flags, nulls: flags.null, signal, onProgress: bar.update }),
      ).finally(bar.stop);
      if (flags.json) printJson(report);
      else print(...linesOf(report));
    });
}

/** As in "12 dates from 2025-01-01 to 2025-12-01". */
export function spanOf({ dates }: SeriesSummary): string {
  return dates.length > 1
    ? `${counted(dates.length, 'date')} from ${dates[0]} to ${dates.at(-1)}`
    : (dates[0] ?? 'no date');
}

function linesOf({
  slug,
  fields,
  series,
  added,
  replaced,
  partial,
  cleared,
  notes,
  unmatched,
}: ObserveReport): string[] {
  const { name, unit, properties, statistics, dates } = series;
  const without = fields - series.fields;
  const each = properties.length > 1 ? ' of each statistic' : '';
  const again = replaced > 0 ? `, ${replaced.toLocaleString('en')} in place of earlier ones` : '';
  const gap = without > 0 ? ` There is no data for the other ${without.toLocaleString('en')}.` : '';
  return [
    `Observed ${name} on ${slug}: ${counted(added, 'observation')}${each}${again}.`,
    cleared > 0 && `Deleted ${counted(cleared, 'earlier observation')}, for which the source now has no data.`,
    `The series has ${series.fields.toLocaleString('en')} of ${counted(fields, 'field')}, and ${dates.length === 1 ? 'the date ' : ''}${spanOf(series)}.${gap}`,
    ...properties.map(
      (property, i) =>
        `  /id/property/${slug}/${property}  (${[statistics[i], unit !== '1' && unit].filter(Boolean).join(', ')})`,
    ),
    replaced > 0 &&
      dates.length === 0 &&
      'To keep a value for each date, delete the series with remove, and observe each source with its --time.',
    partial > 0 &&
      `For ${counted(partial, 'observation')}, less than half of the field had data. fg:coverage tells how much.`,
    unmatched &&
      `No field has the key of ${counted(unmatched.rows, 'row')}, such as ${unmatched.examples.map((key) => (key ? quote(key) : 'an empty one')).join(', ')}.`,
    ...notes,
  ].filter((line) => typeof line === 'string');
}
