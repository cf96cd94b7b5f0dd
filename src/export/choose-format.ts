import { quote, UsageError } from '../errors.js';
import { DUMP_FORMATS } from '../rdf/write/formats.js';

/** Those that are no downloads, with the endings that tell them. */
const OTHERS = new Map([
  ['h3', undefined],
  ['lake', undefined],
  ['zarr', /\.zarr[\\/]*$/i],
  ['cog', /\.tiff?$/i],
]);

export const FORMAT_NAMES = [...DUMP_FORMATS.map(({ name }) => name), ...OTHERS.keys()];

/** The options that only some formats have. */
const APPLIES = {
  compression: ['geoparquet', 'h3', 'lake'],
  rowGroupLength: ['geoparquet', 'h3', 'lake'],
  location: ['lake'],
  resolution: ['h3', 'cog'],
  parents: ['h3'],
  chunk: ['h3'],
  observed: ['cog'],
  time: ['cog'],
  crs: ['cog'],
};

type Choice = { output: string; format?: string | undefined } & { [option in keyof typeof APPLIES]?: unknown };

/** The format that is named, or else the output's. It must have all the options that are given. */
export function formatOf(options: Choice): string {
  const { output, format: named } = options;
  const byExtension =
    DUMP_FORMATS.find(({ extension }) => output.toLowerCase().endsWith(`.${extension}`))?.name ??
    [...OTHERS].find(([, ending]) => ending?.test(output))?.[0];
  const found = DUMP_FORMATS.find(({ name, extension, label }) =>
    [name, extension, label.toLowerCase().replace('-', '')].includes(named!),
  )?.name;
  const format = named === undefined || `${found}.gz` === byExtension ? byExtension : OTHERS.has(named) ? named : found;
  if (!format)
    throw new UsageError(
      `${named === undefined ? `The name ${quote(output)} tells no format` : `There is no format ${quote(named)}`}. Give --format one of ${FORMAT_NAMES.join(', ')}.`,
    );
  for (const [option, formats] of Object.entries(APPLIES)) {
    if (options[option as keyof typeof APPLIES] !== undefined && !formats.includes(format))
      throw new UsageError(`--${option.replace(/[A-Z]/g, '-$&').toLowerCase()} is only for ${formats.join(' and ')}.`);
  }
  return format;
}
