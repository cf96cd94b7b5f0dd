// The triples of a series, in SOSA (https://www.w3.org/TR/vocab-ssn/). Each statistic of a reading is one observation.

import { type Day, dateOf, dayOf, UNDATED } from '../../fields/days.js';
import type { Collection } from '../../store/folder.js';
import { BLOCK } from '../../store/geopackage.js';
import { type ObservedProperty, propertiesOf, type Reading, type Series, type SeriesInfo } from '../../store/series.js';
import { encodeSegment, type Iris } from '../iris.js';
import { DATATYPES, double, integer, text, typed } from '../literals.js';
import { a, dct, sosa } from '../namespaces.js';
import type { Iri, Literal, Triple } from '../terms.js';

/** Stands for the date in the IRI of an observation that has none. */
export const NO_DATE = 'undated';

export function dateSegment(day: Day): string {
  return day === UNDATED ? NO_DATE : dateOf(day);
}

/** What an observation's IRI has before its date, a slash, and its field's id. */
export function observationStart(iris: Iris, slug: string, property: string): Iri {
  return iris.at(`id/observation/${slug}/${property}/`);
}

/** Lists what one series has for one field. */
export function observationList(iris: Iris, slug: string, series: string, id: string): Iri {
  return iris.at(`id/observations/${slug}/${series}/${encodeSegment(id)}`);
}

function listLink(iris: Iris, slug: string, series: string, id: string): Triple {
  return [iris.field(slug, id), iris.fg('observations'), observationList(iris, slug, series, id)];
}

/** A series without readings has no graph. */
export function publishedSeries({ series }: Collection): Series[] {
  return [...series.values()].filter(({ info }) => info.readings > 0);
}

/** Every field has them, with or without values. So its own document stays small, and reads no series. */
export function listLinks(iris: Iris, collection: Collection, id: string): Triple[] {
  return publishedSeries(collection).map(({ info }) => listLink(iris, collection.slug, info.name, id));
}

export function dateLiteral(date: string): Literal {
  return typed(date, DATATYPES.date);
}

function resultOf({ type, labels }: SeriesInfo, value: number): Literal {
  return type === 'double' ? double(value) : type === 'integer' ? integer(value) : text(labels![value]!);
}

/** Gives the triples of a reading of the field `id`. */
export type ReadingLift = (id: string, reading: Reading) => Triple[];

export function createReadingLift(
  iris: Iris,
  slug: string,
  info: SeriesInfo,
  properties = propertiesOf(info),
): ReadingLift {
  const named = properties.map(({ name, at }) => ({
    at,
    iri: iris.property(slug, name),
    start: observationStart(iris, slug, name),
  }));
  const dates = new Map<Day, string>();
  return (id, { day, coverage, values }) => {
    const date = dates.get(day) ?? dates.set(day, dateSegment(day)).get(day)!;
    const [field, end] = [iris.field(slug, id), `${date}/${encodeSegment(id)}`];
    const triples: Triple[] = [];
    for (const { at, iri, start } of named) {
      const self = (start + end) as Iri;
      triples.push(
        [self, a, sosa('Observation')],
        [self, sosa('hasFeatureOfInterest'), field],
        [self, sosa('observedProperty'), iri],
      );
      if (info.dated) triples.push([self, dct('date'), dateLiteral(date)]);
      triples.push(
        [self, sosa('hasSimpleResult'), resultOf(info, values[at]!)],
        [self, iris.fg('coverage'), double(coverage)],
      );
    }
    return triples;
  };
}

/** The triples of its graph. */
export function countObserved({ release }: Collection, { readings, statistics, dated }: SeriesInfo): number {
  return readings && release.info.fields + readings * statistics.length * (dated ? 6 : 5);
}

/** The whole graph of a series, some thousand readings at a time. */
export function* seriesTriples(iris: Iris, { slug, release }: Collection, series: Series): Generator<Triple[]> {
  const lift = createReadingLift(iris, slug, series.info);
  for (let first = 1; series.info.readings > 0 && first <= release.info.fields; first += BLOCK)
    yield release.namesBetween(first, first + BLOCK - 1).map(({ id }) => listLink(iris, slug, series.info.name, id));
  for (const readings of series.batches()) {
    const first = readings[0]!.fid;
    const names = release.namesBetween(first, readings.at(-1)!.fid);
    yield readings.flatMap((reading) => lift(names[reading.fid - first]!.id, reading));
  }
}

export function findProperty({ series }: Collection, name: string): [Series, ObservedProperty] | undefined {
  for (const one of series.values()) {
    const property = propertiesOf(one.info).find((other) => other.name === name);
    if (property) return [one, property];
  }
  return undefined;
}

export interface FoundObservation {
  series: Series;
  property: ObservedProperty;
  reading: Reading;
}

/** The observation whose IRI has these parts. */
export function findObservation(
  collection: Collection,
  name: string,
  date: string,
  id: string,
): FoundObservation | undefined {
  const [series, property] = findProperty(collection, name) ?? [];
  const [fid] = collection.release.numbersOf([id]);
  if (!series || !fid) return undefined;
  const wanted = date === NO_DATE ? UNDATED : dayOf(date);
  const reading = series.readingsOf(fid).find(({ day }) => day === wanted && dateSegment(day) === date);
  return reading && { series, property: property!, reading };
}

export function describeObservation(iris: Iris, slug: string, id: string, found: FoundObservation): Triple[] {
  return createReadingLift(iris, slug, found.series.info, [found.property])(id, found.reading);
}
