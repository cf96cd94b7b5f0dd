// What a series says of itself after new sources. What the user says holds against the series so far, and that against the source.

import { InputError, quote } from '../errors.js';
import type { Day } from '../fields/days.js';
import { readReference } from '../fields/metadata.js';
import { dayInName, LONE_YEAR } from '../read/raster/dates.js';
import type { SeriesDescription, SeriesSource } from '../store/series.js';
import type { Findings } from './measurement.js';
import type { ObserveOptions } from './options.js';

type Source = Findings['sources'][number];

const isSame = (a: Source, b: Source): boolean => a.name === b.name && a.sha256 === b.sha256;

/** It adds to the findings' notes. */
export function describe(
  found: Findings,
  options: ObserveOptions,
  earlier: SeriesDescription | undefined,
): Omit<SeriesDescription, 'statistics'> {
  const { name, license, attribution } = options;
  const observed = new Date().toISOString();
  const before = earlier?.sources ?? [];
  const isAgain = (source: SeriesSource): boolean => found.sources.some((other) => isSame(other, source));
  const dayOf = (source: Source): Day | undefined =>
    before.some((other) => isSame(other, source) && other.day !== source.day) ? undefined : source.day;
  if (!found.dated && options.time === undefined) checkYears(found, name, earlier);
  return {
    name,
    ...titleOf(found, options.title, earlier),
    unit: unitOf(found, options.unit, earlier),
    sourceUnit: found.unit ?? earlier?.sourceUnit,
    license: readReference(license) ?? earlier?.license,
    attribution: attribution ?? earlier?.attribution,
    type: found.type,
    labels: found.labels,
    dated: found.dated,
    sources: [
      ...before.filter((source) => !isAgain(source)),
      ...found.sources.map((source) => ({ ...source, day: dayOf(source), observed })),
    ],
  };
}

/** Until the user gives a title, it is the last source's. One with a date describes only a step. */
function titleOf(
  { title: stated, notes }: Findings,
  given: string | undefined,
  earlier: SeriesDescription | undefined,
): Pick<SeriesDescription, 'title' | 'isTitleGiven'> {
  if (given !== undefined || earlier?.isTitleGiven) return { title: given ?? earlier?.title, isTitleGiven: true };
  const title = stated !== undefined && dayInName(stated) === undefined ? stated : earlier?.title;
  if (title !== earlier?.title)
    notes.push(`The series has the source's title ${quote(title)}. To give another, use --title.`);
  return { title };
}

/** Values are never converted, so only the user can say that two units are one. */
function unitOf(
  { unit: stated, notes }: Findings,
  given: string | undefined,
  earlier: SeriesDescription | undefined,
): string | undefined {
  const { name, unit, sourceUnit } = earlier ?? {};
  const isNew = stated !== undefined && stated !== sourceUnit;
  if (given === undefined) {
    if (!isNew || unit === undefined || stated === unit) return unit ?? stated;
    throw new InputError(
      `The series ${name} is in ${quote(unit)}, and these values in ${quote(stated)}. If that is one unit, name it with --unit. Otherwise choose another --name.`,
    );
  }
  if (unit !== undefined && given !== unit)
    notes.push(
      `The unit of all of ${name} is now ${quote(given)}. It was ${quote(unit)}, and no value has been converted.`,
    );
  if (isNew && stated !== given)
    notes.push(
      `The source is in ${quote(stated)}. Its values now count as ${quote(given)}, and have not been converted.`,
    );
  return given;
}

const YEARS = new RegExp(String.raw`(?<!\d)${LONE_YEAR}(?!\d)`, 'g');

function yearsIn(sources: Pick<SeriesSource, 'name'>[]): string[] {
  return sources.flatMap(({ name }) => name.replace(/^.*\/(?=.)/, '').match(YEARS) ?? []);
}

/** A year in a name may as well be a tile's number, so it dates nothing. But one year's map must not take the place of another's. */
function checkYears({ sources, notes }: Findings, name: string, earlier: SeriesDescription | undefined): void {
  const [years, before] = [yearsIn(sources), yearsIn(earlier?.sources ?? [])];
  if (years.length === 0 || earlier?.dated) return;
  const shapes = (some: Pick<SeriesSource, 'name'>[]): string[] =>
    some.map((source) => source.name.replace(/\d+/g, '0'));
  if (
    before.length > 0 &&
    !years.some((year) => before.includes(year)) &&
    shapes(sources).some((shape) => shapes(earlier!.sources).includes(shape))
  )
    throw new InputError(
      `The series ${name} has no dates, so the values of ${years[0]} would take the place of those of ${before[0]}. To keep both, remove the series, and observe each with --time YEAR.`,
    );
  if (!earlier)
    notes.push(
      `The series has no dates. If ${years[0]} in the name is its year, delete the series with remove, and observe again with --time ${years[0]}.`,
    );
}
