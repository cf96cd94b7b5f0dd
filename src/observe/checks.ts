// What `observe` refuses before it changes a series.

import { InputError, quote, UsageError } from '../errors.js';
import { readDateTime } from '../fields/dates.js';
import { type Day, dayOf } from '../fields/days.js';
import { portableName } from '../file-names.js';
import { seriesFile } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import { propertiesOf, type SeriesDescription, STATISTICS, type Statistic, withSeries } from '../store/series.js';
import type { ObserveOptions } from './options.js';

const NAME = /^[A-Za-z][\w-]{0,47}$/;
/** OPeNDAP and the exports have arrays of these names beside the series. netCDF takes the last two kinds for the dataset's own attributes. */
const RESERVED = /^(id|lon|lat|area|field|crop|(.*_)?time|.*_coverage|.*global|dods.*)$/i;

const SYNONYMS: Record<string, Statistic> = {
  average: 'mean',
  avg: 'mean',
  minimum: 'min',
  maximum: 'max',
  std: 'stdev',
  stddev: 'stdev',
  sd: 'stdev',
};

export function requireName(name: string): void {
  if (typeof name !== 'string' || !NAME.test(name))
    throw new UsageError(
      `${quote(name)} cannot name a series. Start with a letter, and use up to 48 of a-z, 0-9, "_" and "-", as in --name ndvi. Any text fits in --title.`,
    );
  if (portableName(name) !== name)
    throw new UsageError(
      `${quote(name)} cannot name a series, since Windows allows no such folder in a Zarr export. Choose another.`,
    );
  if (RESERVED.test(name))
    throw new UsageError(
      `${quote(name)} cannot name a series, since OPeNDAP and the exports use that name. Choose another, such as ${/^dods/i.test(name) ? 'my_' : ''}${name}_value.`,
    );
}

/** Names that differ only in case would be one folder of a Zarr export on Windows. */
export function requireFreeNames({ data, entry }: Draft, wanted: Pick<SeriesDescription, 'name' | 'statistics'>): void {
  const own = propertiesOf(wanted).map(({ name }) => name.toLowerCase());
  for (const { name, id } of (entry.series ?? []).filter((series) => series.name !== wanted.name)) {
    const properties = withSeries(seriesFile(data, entry.slug, id), ({ info }) => propertiesOf(info));
    const taken = properties.find((property) => own.includes(property.name.toLowerCase()));
    if (taken)
      throw new InputError(
        `${taken.name} is taken by the series ${name} of ${entry.slug}. Add to that with --name ${name}, or choose another name.`,
      );
  }
}

/** What looks like a date in a source's name is none. */
export function saysUndated({ time }: Pick<ObserveOptions, 'time'>): boolean {
  return time?.trim().toLowerCase() === 'none';
}

/** A month or a year stands for its first day. */
export function dayIn({ time }: Pick<ObserveOptions, 'time'>): Day | undefined {
  if (time === undefined) return undefined;
  const whole = time
    .trim()
    .replace(/^\d{4}$/, '$&-01')
    .replace(/^\d{4}-\d\d$/, '$&-01');
  // The day is the one that is written, whatever the zone of a time after it.
  const read = readDateTime(whole) && readDateTime(whole.replace(/[T_ ]+\d\d?:\d\d.*$/, ''));
  if (read) return dayOf(read);
  throw new UsageError(
    `${quote(time)} is no date, or its day and month could be swapped. Give one like --time 2025-05-01.`,
  );
}

export function statisticsFor(
  slug: string,
  isRaster: boolean,
  options: ObserveOptions,
  earlier: SeriesDescription | undefined,
): Statistic[] {
  const { stat = [], classes, band, variable, key, value, timeColumn } = options;
  const foreign = isRaster
    ? {
        '--key': key,
        '--value': value,
        '--time-column': timeColumn,
        '--ids': options.ids,
        '--decimal': options.decimal,
        '--unmatched': options.unmatched,
      }
    : {
        '--stat': stat[0],
        '--band': band,
        '--variable': variable,
        '--crs': options.crs,
        '--scale': options.scale,
        '--offset': options.offset,
      };
  const [flag] = Object.entries(foreign).find(([, given]) => given !== undefined) ?? [];
  if (flag)
    throw new UsageError(
      `${flag} is for ${isRaster ? 'tables, and this is a raster' : 'rasters, and this is a table'}.`,
    );
  if (options.scale === 0 || ![options.scale ?? 1, options.offset ?? 0].every(Number.isFinite))
    throw new UsageError('--scale and --offset are numbers, and the scale is not 0.');
  if (classes && stat.length > 0)
    throw new UsageError('Classes have no mean or sum. Give --stat or --classes, not both.');
  const asked: Statistic[] = !isRaster ? ['value'] : classes ? ['majority'] : [...new Set(stat.map(statisticNamed))];
  if (!earlier) return asked.length > 0 ? asked : ['mean'];
  const has = earlier.statistics;
  if (asked.length === 0 ? has[0] !== 'value' : asked.toSorted().join() === has.toSorted().join()) return has;
  throw differs(
    slug,
    earlier,
    `has ${wordsFor(has)}, and this would give ${wordsFor(asked.length > 0 ? asked : ['mean'])}`,
  );
}

function statisticNamed(text: string): Statistic {
  const name = text.trim().toLowerCase();
  const found = STATISTICS.find((one) => one === name) ?? (Object.hasOwn(SYNONYMS, name) ? SYNONYMS[name] : undefined);
  if (found) return found;
  throw new UsageError(
    `${quote(text)} is no statistic. Use ${STATISTICS.join(', ')}, or --classes for the class that covers most.`,
  );
}

function wordsFor(statistics: Statistic[]): string {
  if (statistics[0] === 'value') return 'the values of a table';
  return statistics[0] === 'majority' ? 'classes' : `the ${statistics.join(', ')}`;
}

const TYPES = { double: 'numbers', integer: 'numbered classes', string: 'texts' };

export function requireSameKind(slug: string, earlier: SeriesDescription, later: SeriesDescription): void {
  if (earlier.type !== later.type)
    throw differs(slug, earlier, `has ${TYPES[earlier.type]}, and these are ${TYPES[later.type]}`);
  if (earlier.dated && !later.dated)
    throw new InputError(`The series ${earlier.name} has dates, and these values have none. Give theirs with --time.`);
  if (!earlier.dated && later.dated) throw differs(slug, earlier, 'has no dates, and these values have');
}

function differs(slug: string, { name }: SeriesDescription, how: string): InputError {
  return new InputError(
    `The series ${name} ${how}. Choose another --name, or first delete it with: fieldgraph remove ${slug} --observed ${name}`,
  );
}
