import { quote } from '../errors.js';
import { EARLIER_NAMES } from '../fields/fiboa.js';
import { readMetadata } from '../fields/metadata.js';
import { chooseCropColumns } from '../mapping/draft/choose.js';
import type { Choice } from '../mapping/draft/evidence.js';
import { type Fitting, fittingMapping } from '../mapping/fit.js';
import { profileColumns } from '../mapping/profile.js';
import type { Source, SourceRow } from '../read/source.js';
import type { Job } from './job.js';
import type { IngestOptions } from './options.js';
import { measuredAt, type ShapeBatch } from './shape-batch.js';

/** An ingest looks for a crop in so many rows and columns. */
const ROWS = 300;
const COLUMNS = 100;

type Given = Partial<
  Pick<IngestOptions, 'layer' | 'crs' | 'encoding' | 'swapAxes' | 'nulls' | 'partial' | 'data' | 'collection'>
>;

/** What to do about a source that has no mapping. `shapes` are those of its first `count` rows. */
export function advise(source: Source, first: SourceRow[], shapes: ShapeBatch, count: number, job: Job): string[] {
  const some = first.slice(0, ROWS);
  const names = [...new Set([...source.declarations.keys(), ...some.flatMap((row) => Object.keys(row.properties))])];
  if ([...names, ...Object.keys(readMetadata(source.header).constants)].some(coloursTheMap)) return [];
  const boxes = Array.from({ length: count }, (_, row) => row)
    .filter((row) => !shapes.rejections.has(row))
    .map((row) => measuredAt(shapes, row).box);
  const shipped = fittingMapping(
    names,
    boxes,
    job.files.map(({ name }) => name),
  );
  const rows = some.map(({ properties }) => ({
    properties: Object.fromEntries(Object.entries(properties).slice(0, COLUMNS)),
    area: null,
    perimeter: null,
  }));
  const choices = shipped ? [] : chooseCropColumns(rows, profileColumns(rows, new Map()));
  return adviceLines(
    { shipped, choices },
    job.files.map(({ label }) => label),
    job.options,
  );
}

function coloursTheMap(column: string): boolean {
  const name = column.toLowerCase();
  return ['crop:code', 'hcat:code'].includes(EARLIER_NAMES.get(name) ?? name);
}

/** Names the shipped mapping that fits, or else the crop column, with the commands to run. */
export function adviceLines(
  { shipped, choices }: { shipped: Fitting | undefined; choices: Choice[] },
  sources: string[],
  { layer, crs, encoding, swapAxes, nulls = [], partial, data, collection }: Given,
): string[] {
  const reading = [
    ...flags({ layer, crs, encoding }),
    ...nulls.flatMap((text) => ['--null', text]),
    ...(swapAxes ? ['--swap-axes'] : []),
    ...(partial ? ['--partial'] : []),
  ];
  const ingest = (...more: string[]): string =>
    command(
      'ingest',
      ...sources,
      ...reading,
      ...more,
      ...flags({ collection, data: data === './data' ? undefined : data }),
    );
  if (shipped) {
    const { name, title, variants } = shipped;
    return [
      `The mapping ${name} ships with Fieldgraph and fits this source: ${title}. To use it:`,
      ingest(
        ...flags({ mapping: name, variant: variants.findLast((year) => !(Number(year) > new Date().getFullYear())) }),
      ),
      ...(variants.length > 0 ? [`  --variant is the year of the data: one of ${variants.join(', ')}.`] : []),
    ];
  }
  const crops = choices.filter(({ target, perhaps }) => !perhaps && /^(crop:(code|name)|hcat:code)$/.test(target));
  const columns = [...new Set(crops.flatMap((choice) => choice.columns))].slice(0, 2);
  if (columns.length === 0 || crops.some((choice) => choice.columns.some(coloursTheMap))) return [];
  return [
    `The crop seems to be in ${columns.map(quote).join(' and ')}. To colour the map by it, draft a mapping and use that:`,
    command('inspect', sources[0]!, ...reading, '--draft-mapping', '--output', 'mapping.yaml'),
    ingest('--mapping', 'mapping.yaml'),
  ];
}

function flags(values: Record<string, string | undefined>): string[] {
  return Object.entries(values).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value]));
}

const command = (...words: string[]): string => `  fieldgraph ${words.map(forShell).join(' ')}`;

/** Windows' cmd knows only double quotes, in which other shells expand a few signs. */
export function forShell(word: string): string {
  if (process.platform === 'win32') return /^[\p{L}\d_.:/\\-]+$/u.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
  return /^[\p{L}\d_.:/-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
