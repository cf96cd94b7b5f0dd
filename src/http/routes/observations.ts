import { quote } from '../../errors.js';
import { observationPage, observationsPage } from '../../pages/observations.js';
import { seriesPage } from '../../pages/series.js';
import { describeSeries } from '../../rdf/describe/series.js';
import {
  createReadingLift,
  dateSegment,
  describeObservation,
  findObservation,
  findProperty,
  observationList,
} from '../../rdf/lift/observations.js';
import { english } from '../../rdf/literals.js';
import { a, rdfs, sosa } from '../../rdf/namespaces.js';
import type { PublishedCollection, Site } from '../../rdf/site/site.js';
import { describe } from '../../rdf/terms.js';
import type { Series } from '../../store/series.js';
import { DOCUMENT_FORMATS } from '../documents.js';
import { HttpError } from '../errors.js';
import type { Parameter, Route } from '../route.js';
import { thingRoutes } from '../things.js';
import { collectionNamed, slugParameter } from './collections.js';
import { FIELD_ID } from './fields.js';

const SERIES: Parameter = { name: 'series', in: 'path', pattern: '[^/.]+', description: "The series' name." };
const PROPERTY: Parameter = {
  ...SERIES,
  name: 'property',
  description: "The series' name, with the statistic after it for all but the first, as in ndvi_max.",
};

export const seriesParameters = [slugParameter(), SERIES];

export function seriesNamed(
  site: Site,
  { slug, series: name = '' }: Record<string, string>,
): [PublishedCollection, Series] {
  const collection = collectionNamed(site, slug);
  const series = collection.series.get(name);
  if (!series) throw new HttpError(404, `The collection ${collection.slug} has no series ${quote(name)}.`);
  return [collection, series];
}

/** Makes a route's example from the parameters of the first observation that is published. */
export function exampleObserved(...names: string[]): Route['example'] {
  return ({ collections }) => {
    for (const { slug, series, release } of collections.values()) {
      for (const [name, one] of series) {
        const reading = one.example();
        if (!reading) continue;
        const { id } = release.namesBetween(reading.fid, reading.fid)[0]!;
        const values = { slug, series: name, property: name, date: dateSegment(reading.day), id };
        return Object.fromEntries(Object.entries(values).filter(([key]) => key === 'slug' || names.includes(key)));
      }
    }
    return undefined;
  };
}

export const observationRoutes: Route[] = [
  ...thingRoutes({
    name: 'observation',
    path: 'observation/{slug}/{property}/{date}/{id}',
    noun: 'an observation',
    content: 'One value of one field, in SOSA.',
    parameters: [
      slugParameter(),
      PROPERTY,
      { name: 'date', in: 'path', description: 'As YYYY-MM-DD, or "undated".' },
      FIELD_ID,
    ],
    formats: DOCUMENT_FORMATS,
    type: () => sosa('Observation'),
    example: exampleObserved('property', 'date', 'id'),
    find(site, { slug, property = '', date = '', id = '' }) {
      const collection = collectionNamed(site, slug);
      const found = findObservation(collection, property, date, id);
      if (!found)
        throw new HttpError(
          404,
          `The field ${quote(id)} of ${collection.slug} has no observation of ${quote(property)} for ${quote(date)}.`,
        );
      const triples = describeObservation(site.iris, collection.slug, id, found);
      const [subject] = triples[0]!;
      return {
        subject,
        triples: () => triples,
        page: (alternates) => observationPage(site, collection, found, subject, alternates),
      };
    },
  }),
  ...thingRoutes({
    name: 'observations',
    path: 'observations/{slug}/{series}/{id}',
    noun: "a field's observations",
    content: 'All that one series has for one field.',
    parameters: [...seriesParameters, FIELD_ID],
    formats: DOCUMENT_FORMATS,
    type: (site) => site.iris.fg('ObservationList'),
    example: exampleObserved('series', 'id'),
    find(site, values) {
      const { iris } = site;
      const [collection, series] = seriesNamed(site, values);
      const [{ slug }, { name }] = [collection, series.info];
      const field = collection.release.field(values.id!);
      if (!field) throw new HttpError(404, `The collection ${slug} has no current field ${quote(values.id)}.`);
      const subject = observationList(iris, slug, name, field.id);
      return {
        subject,
        triples() {
          const lift = createReadingLift(iris, slug, series.info);
          const observed = series.readingsOf(field.fid).flatMap((reading) => lift(field.id, reading));
          const list = describe(
            subject,
            [a, iris.fg('ObservationList')],
            [rdfs('label'), english(`Observations of ${name} on field ${field.identifier}`)],
            [rdfs('seeAlso'), iris.field(slug, field.id), iris.series(slug, name)],
            [rdfs('member'), ...new Set(observed.map(([observation]) => observation))],
          );
          return [...list, ...observed];
        },
        page: (alternates) => observationsPage(site, collection, series, field, alternates),
      };
    },
  }),
  ...thingRoutes({
    name: 'property',
    path: 'property/{slug}/{property}',
    noun: 'an observed property',
    content: 'What was observed: its label, unit and statistic, and its sources.',
    parameters: [slugParameter(), PROPERTY],
    formats: DOCUMENT_FORMATS,
    type: () => sosa('ObservableProperty'),
    example: exampleObserved('property'),
    find(site, { slug, property: name = '' }) {
      const collection = collectionNamed(site, slug);
      const [series] = findProperty(collection, name) ?? [];
      if (!series)
        throw new HttpError(404, `The collection ${collection.slug} has no observed property ${quote(name)}.`);
      return {
        subject: site.iris.property(collection.slug, name),
        triples: () => describeSeries(site.iris, collection, series.info),
      };
    },
  }),
  ...thingRoutes({
    name: 'series',
    path: 'series/{slug}/{series}',
    noun: 'a series of observations',
    content: 'Its properties, dates, sources, licence and downloads. Its URI also names the graph of its observations.',
    parameters: seriesParameters,
    formats: DOCUMENT_FORMATS,
    type: (site) => site.iris.fg('Series'),
    example: exampleObserved('series'),
    find(site, values) {
      const [collection, series] = seriesNamed(site, values);
      return {
        subject: site.iris.series(collection.slug, series.info.name),
        triples: () => describeSeries(site.iris, collection, series.info),
        page: (alternates) => seriesPage(site, collection, series, alternates),
      };
    },
  }),
];
