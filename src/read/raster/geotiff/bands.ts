// Which bands of a GeoTIFF are read, and what days they are of.
import { InputError, quote } from '../../../errors.js';
import type { Day } from '../../../fields/days.js';
import { dayInName } from '../dates.js';
import type { Raster } from '../raster.js';
import { daysOf } from '../zarr/times.js';
import type { Items, Metadata } from './metadata.js';

/** Not TIFFTAG_DATETIME, which says when the file was written. */
const DATE_ITEM =
  /^(acquisition_?(date|time|date_?time)|date_?acquired|sensing_?(date|time)|(product_)?start_?(date|time)|rangebeginningdate|(nc_global#)?time_coverage_start|date|time|datetime)$/;

function dayInItems(items: Items): Day | undefined {
  for (const [name, value] of items) {
    const day = DATE_ITEM.test(name) ? dayInName(value) : undefined;
    if (day !== undefined) return day;
  }
  return undefined;
}

function dayOfBand(band: Items, file: Items, label: string): Day | undefined {
  // gdal_translate keeps the time axis of a netCDF file in this way.
  for (const axis of ['time', 'valid_time', 't']) {
    const [value, units] = [band.get(`netcdf_dim_${axis}`), file.get(`${axis}#units`)];
    if (value && units?.includes('since'))
      return daysOf(Float64Array.of(Number(value)), units, file.get(`${axis}#calendar`), `The time of ${label}`)[0];
  }
  return dayInName(band.get('@description') ?? '') ?? dayInItems(band);
}

/** `bands` are from 0, and so is `alpha`. */
export function chooseBands(
  label: string,
  { file, bands: all }: Metadata,
  alpha: number | undefined,
  wanted: number | undefined,
): Pick<Raster, 'days' | 'stamp' | 'notes'> & { bands: number[] } {
  const names = all
    .slice(0, 20)
    .map((band, i) => `${i + 1}${band.get('@description') ? ` ${quote(band.get('@description'))}` : ''}`);
  const listed =
    all.length === 1
      ? 'only one band'
      : `the bands ${names.join(', ')}${all.length > 20 ? ` and on to ${all.length}` : ''}`;
  if (wanted !== undefined && !(Number.isInteger(wanted) && all[wanted - 1]))
    throw new InputError(`${label} has no band ${wanted}. It has ${listed}.`);
  const bands = [...all.keys()].filter((band) => band !== alpha);
  const days = all.map((band) => dayOfBand(band, file, label));
  const own = bands.map((band) => days[band]);
  const differ = new Set(own).size > 1;
  if (wanted === undefined && differ && !own.includes(undefined)) return { bands, days: own, notes: [] };

  const band = (wanted ?? 1) - 1;
  const day = days[band] ?? dayInItems(file);
  return {
    bands: [band],
    days: [undefined],
    stamp: day === undefined ? undefined : { day, ofBand: differ && days[band] !== undefined },
    notes:
      wanted === undefined && bands.length > 1
        ? [`${label} has ${listed}. Band 1 was read: choose another with --band.`]
        : [],
  };
}
