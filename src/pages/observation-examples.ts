// The editor's examples about observations.
import { dateOf } from '../fields/days.js';
import type { Iris } from '../rdf/iris.js';
import type { Site } from '../rdf/site/site.js';
import type { Collection } from '../store/folder.js';
import type { SeriesInfo } from '../store/series.js';
import type { Example } from './season-examples.js';

export function seriesExamples(iris: Iris, { slug, release }: Collection, info: SeriesInfo): Example[] {
  const { name, dated, days, type } = info;
  if (info.readings === 0) return [];
  const observed = (value: string, date: string): string =>
    `[] sosa:observedProperty <${iris.property(slug, name)}> ; sosa:hasFeatureOfInterest ?field ;\n    ${dated ? `dct:date ${date} ; ` : ''}sosa:hasSimpleResult ${value} .`;
  const middle = dated ? `"${dateOf(days[Math.floor(days.length / 2)]!)}"^^xsd:date` : '';
  if (type !== 'double') {
    const query = `SELECT ?class (COUNT(*) AS ?fields) (ROUND(SUM(?m2) / 1e4) AS ?hectares) WHERE {
  ${observed('?class', middle)}
  ?field geo:hasMetricArea ?m2 .
}
GROUP BY ?class
ORDER BY DESC(?hectares)`;
    return [[`Area by ${name}`, query]];
  }
  const crop = release.info.crops.length > 0 ? 'crop' : release.info.hcat.length > 0 ? 'hcat' : undefined;
  const keys = [crop && '?crop', dated && '?date'].filter(Boolean).join(' ');
  const means = `SELECT ${keys && `${keys} `}(ROUND(AVG(?value) * 1000) / 1000 AS ?mean) (COUNT(*) AS ?fields) WHERE {
  ${observed('?value', '?date')}${crop ? `\n  OPTIONAL { ?field fg:${crop} ?crop }` : ''}
}${keys && `\nGROUP BY ${keys}\nORDER BY ${keys}`}`;
  const lowest = `SELECT ?field ?value ?wkt WHERE {
  { SELECT ?field ?value WHERE {
    ${observed('?value', middle).replace('\n', '\n  ')}
  } ORDER BY ?value LIMIT 100 }
  ?field geo:hasGeometry/geo:asWKT ?wkt .
}
ORDER BY ?value`;
  return [
    [`Mean ${name}${keys && ` by ${keys.replaceAll('?', '').replace(' ', ' and ')}`}`, means],
    [`The fields with the lowest ${name}`, lowest],
  ];
}

/** Those of the first series that has any. */
export function observationExamples({ iris, collections }: Site): Example[] {
  const all = [...collections.values()].flatMap((collection) =>
    [...collection.series.values()].map(({ info }) => seriesExamples(iris, collection, info)),
  );
  return all.find((examples) => examples.length > 0) ?? [];
}
