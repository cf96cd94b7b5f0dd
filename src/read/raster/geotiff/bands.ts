// Which bands of a GeoTIFF are read, and what days they are of.
import { InputError, quote } from '../../../errors.js';
import { type Day, dayOf } from '../../../fields/days.js';
import { dayInName, LONE_YEAR, subjectOf, wordsOf } from '../dates.js';
import type { Raster, RasterOptions } from '../raster.js';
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

/** Not a wavelength, such as 2010 nm. */
const YEAR = new RegExp(String.raw`(?<!\d)${LONE_YEAR}(?!\d|[\s_]?nm)`);

/** Of bands whose descriptions differ only in a year, such as classification_2020 and classification_2021. */
function yearsOf(descriptions: string[]): Day[] | undefined {
  const years = descriptions.map((text) => YEAR.exec(text)?.[0]);
  const isSet = !years.includes(undefined) && new Set(descriptions.map((text) => text.replace(YEAR, ''))).size === 1;
  return isSet ? years.map((year) => dayOf(`${year}-01-01`)) : undefined;
}

/** Those that are called so, or so but for their dates. Failing that, `loosely`, those that have it as a word. */
function named(descriptions: string[], name: string, loosely: boolean): number[] {
  const tests = [
    (text: string) => wordsOf(text) === wordsOf(name),
    (text: string) => subjectOf(text) === wordsOf(name),
    (text: string) => loosely && ` ${wordsOf(text)} `.includes(` ${wordsOf(name)} `),
  ];
  const found = tests.map((test) =>
    [...descriptions.keys()].filter((band) => wordsOf(name) && test(descriptions[band]!)),
  );
  return found.find(({ length }) => length > 0) ?? [];
}

/** `bands` are from 0, and so is `alpha`. */
export function chooseBands(
  label: string,
  { file, bands: all }: Metadata,
  alpha: number | undefined,
  { band: given, subject = '' }: RasterOptions,
): Pick<Raster, 'days' | 'stamp' | 'notes'> & { bands: number[] } {
  const descriptions = all.map((band) => band.get('@description') ?? '');
  const names = descriptions.slice(0, 20).map((text, i) => `${i + 1}${text && ` ${quote(text)}`}`);
  const listed =
    all.length === 1
      ? 'only one band'
      : `the bands ${names.join(', ')}${all.length > 20 ? ` and on to ${all.length}` : ''}`;
  const plain = [...all.keys()].filter((band) => band !== alpha);
  const called = named(descriptions, subject, false).length;
  const wanted = given ?? (called > 0 && called < plain.length ? subject : undefined);
  const notes = wanted === given ? [] : [`Of ${label}, the bands called ${quote(subject)} were read, like the series.`];
  const bands =
    typeof wanted === 'string' ? named(descriptions, wanted, true) : wanted === undefined ? plain : [wanted - 1];
  if (!all[bands[0]!]) throw new InputError(`${label} has no band ${quote(wanted)}. It has ${listed}.`);
  const daysOfBands = (some: number[]): (Day | undefined)[] => {
    const days = some.map((band) => dayOfBand(all[band]!, file, label));
    const years =
      some.length > 1 && days.every((day) => day === undefined) && yearsOf(some.map((band) => descriptions[band]!));
    return years || days;
  };
  const own = daysOfBands(bands);
  if (new Set(own).size > 1 && !own.includes(undefined)) {
    const subjects = bands.map((band) => subjectOf(descriptions[band]!));
    const [one, other] = new Set(subjects.filter((text) => /\p{L}{2}|b\d/u.test(text)));
    if (other)
      notes.push(
        `WARNING: ${label} has bands of ${quote(one)} and of ${quote(other)}, which are now one series. Choose with --band.`,
      );
    return { bands, days: own, notes };
  }
  if (typeof wanted === 'string' && bands.length > 1)
    throw new InputError(
      `${label} has several bands called ${quote(wanted)}. Choose one by its number. It has ${listed}.`,
    );

  const [band, days] = [bands[0]!, daysOfBands(plain)];
  const ofBand = own[0] ?? days[plain.indexOf(band)];
  const day = ofBand ?? dayInItems(file);
  return {
    bands: [band],
    days: [undefined],
    stamp: day === undefined ? undefined : { day, ofBand: new Set(days).size > 1 && ofBand !== undefined },
    notes: bands.length > 1 ? [`${label} has ${listed}. Band 1 was read: choose another with --band.`] : notes,
  };
}
