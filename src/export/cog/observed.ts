import { InputError, quote } from '../../errors.js';
import { type Day, dateOf } from '../../fields/days.js';
import { writeReference } from '../../fields/metadata.js';
import type { Collection } from '../../store/folder.js';
import { propertiesOf, type SeriesInfo, stepsOf } from '../../store/series.js';
import { INTEGER_FILL } from '../cube/array.js';
import { eachReading, hasSmallClasses } from '../cube/series-arrays.js';
import type { Theme } from './theme.js';

/** TIFF counts bands in 16 bits. */
const MAX_BANDS = 65_535;
/** Above this, 32-bit floats skip whole numbers. */
const FLOAT32_EXACT = 2 ** 24;

/** One property, with a band for each of its dates, or for those in `time`. */
export function observedTheme({ slug, series: all }: Collection, name: string, time: string | undefined): Theme {
  const properties = [...all.values()].flatMap((series) =>
    propertiesOf(series.info).map((one) => ({ ...one, series })),
  );
  const found = properties.find((one) => one.name === name);
  if (!found)
    throw new InputError(
      `The collection ${slug} has no series ${quote(name)}. ${properties.length > 0 ? `It has ${properties.map((one) => one.name).join(', ')}.` : 'Add one with "fieldgraph observe".'}`,
    );
  const { series, at } = found;
  const { info } = series;
  if (info.readings === 0)
    throw new InputError(`No field of the current release of ${slug} has a value of ${name}. Observe it again.`);
  const days = time === undefined ? stepsOf(info) : daysIn(info, time.trim());
  if (days.length > MAX_BANDS)
    throw new InputError(
      `${name} has ${days.length} dates, and a GeoTIFF at most ${MAX_BANDS} bands. Give a year as --time.`,
    );
  const bands = new Map(days.map((day, band) => [day, band]));
  const labels = info.type === 'string' ? info.labels : undefined;
  const isWide = info.ranges[at]!.some((end) => Math.abs(end) > FLOAT32_EXACT);
  return {
    ...(labels || hasSmallClasses(info)
      ? { type: 'int32', nodata: INTEGER_FILL }
      : { type: isWide ? 'float64' : 'float32', nodata: Number.NaN }),
    bands: info.dated ? days.map(dateOf) : [name],
    unit: info.unit,
    legend: labels && { ...labels },
    license: info.license && writeReference(info.license),
    attribution: info.attribution,
    fill: (fids, values, firstBand) =>
      eachReading(series, fids, (reading, place) => {
        const index = ((bands.get(reading.day) ?? -1) - firstBand) * fids.length + place;
        if (index >= 0 && index < values.length) values[index] = reading.values[at]!;
      }),
  };
}

/** `time` is a date, a month or a year. */
function daysIn({ name, dated, days }: SeriesInfo, time: string): Day[] {
  if (!dated) throw new InputError(`The series ${name} has no dates. Leave --time out.`);
  const chosen = days.filter((day) => `${dateOf(day)}-`.startsWith(`${time}-`));
  if (chosen.length > 0) return chosen;
  const dates = days.map(dateOf);
  const known = dates.length > 12 ? `${dates.length} dates from ${dates[0]} to ${dates.at(-1)}` : dates.join(', ');
  throw new InputError(
    `The series ${name} has nothing at ${quote(time)}. It has ${known}. Give --time one of them, or its month or year.`,
  );
}
