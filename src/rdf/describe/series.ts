// What a series is, and where its values came from. These triples are few, and stand in the collection's graph.

import { dateOf } from '../../fields/days.js';
import { writeReference } from '../../fields/metadata.js';
import type { Collection } from '../../store/folder.js';
import {
  type ObservedProperty,
  propertiesOf,
  type Series,
  type SeriesInfo,
  type Statistic,
} from '../../store/series.js';
import { fragment, type Iris } from '../iris.js';
import { licenseIri } from '../licenses.js';
import { countObserved, dateLiteral, seriesTriples } from '../lift/observations.js';
import { dateTime, integer, text } from '../literals.js';
import { a, dcat, dct, prov, qudt, rdfs, schema, sosa, voidTerm } from '../namespaces.js';
import { describe, externalIri, type Iri, type Triple } from '../terms.js';
import { unitIri } from '../units.js';

export const STATISTIC_WORDS: Record<Statistic, string> = {
  mean: 'mean',
  min: 'minimum',
  max: 'maximum',
  stdev: 'standard deviation',
  sum: 'sum',
  majority: 'class that covers most',
  value: 'value from a table',
};

export function propertyLabel(
  { name, title = name, statistics }: SeriesInfo,
  { statistic }: Pick<ObservedProperty, 'statistic'>,
): string {
  const isPlain = statistic === statistics[0] && ['mean', 'majority', 'value'].includes(statistic);
  return isPlain ? title : `${title}, ${STATISTIC_WORDS[statistic]}`;
}

export function seriesDump(iris: Iris, slug: string, name: string, extension: string): Iri {
  return iris.dump(`${slug}/series/${name}`, extension);
}

export function describeSeries(iris: Iris, collection: Collection, info: SeriesInfo): Triple[] {
  const { slug } = collection;
  const { name, title = name, unit, license, attribution, days } = info;
  const self = iris.series(slug, name);
  const period = days.length > 0 ? fragment(self, 'period') : undefined;
  const sources = info.sources.map((source, i) => ({ ...source, iri: fragment(self, `source-${i + 1}`) }));
  const properties = propertiesOf(info).map((property) => ({ ...property, iri: iris.property(slug, property.name) }));
  return [
    [iris.collection(slug), iris.fg('hasSeries'), self],
    ...describe(
      self,
      [a, iris.fg('Series')],
      [rdfs('label'), text(title)],
      [iris.fg('hasProperty'), ...properties.map(({ iri }) => iri)],
      [dct('temporal'), period],
      [dct('license'), license && licenseIri(license)],
      [iris.fg('licenseStatement'), text(license && writeReference(license))],
      [schema('creditText'), text(attribution)],
      [prov('wasDerivedFrom'), ...sources.map(({ iri }) => iri)],
      [voidTerm('entities'), integer(info.readings * properties.length)],
      [voidTerm('triples'), integer(countObserved(collection, info))],
      [voidTerm('dataDump'), seriesDump(iris, slug, name, 'ttl')],
    ),
    ...(period
      ? describe(
          period,
          [a, dct('PeriodOfTime')],
          [dcat('startDate'), dateLiteral(dateOf(days[0]!))],
          [dcat('endDate'), dateLiteral(dateOf(days.at(-1)!))],
        )
      : []),
    ...properties.flatMap((property) =>
      describe(
        property.iri,
        [a, sosa('ObservableProperty')],
        [rdfs('label'), text(propertyLabel(info, property))],
        [iris.fg('statistic'), text(property.statistic)],
        [qudt('hasUnit'), unitIri(unit)],
        [schema('unitText'), text(unit)],
        [prov('wasDerivedFrom'), ...sources.map(({ iri }) => iri)],
        [rdfs('isDefinedBy'), self],
      ),
    ),
    ...sources.flatMap(({ iri, name: label, sha256, observed }) =>
      describe(
        iri,
        [a, prov('Entity')],
        [rdfs('label'), text(label)],
        [schema('sha256'), text(sha256)],
        [prov('atLocation'), externalIri(label)],
        [iris.fg('readAt'), dateTime(observed)],
      ),
    ),
  ];
}

/** A download has the description first, so that it carries its units and its licence. */
export function* seriesFileTriples(iris: Iris, collection: Collection, series: Series): Generator<Triple[]> {
  yield describeSeries(iris, collection, series.info);
  yield* seriesTriples(iris, collection, series);
}
