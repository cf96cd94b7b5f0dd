// What is said about a season itself. It is in the season's documents and downloads, and not in SPARQL, where a query
// that ignores time would meet it.

import { writeReference } from '../../fields/metadata.js';
import { seasonsOf } from '../../store/catalogue.js';
import { type Collection, inRelease } from '../../store/folder.js';
import type { ReleaseEntry } from '../../store/format.js';
import { fragment, type Iris } from '../iris.js';
import { licenseIri } from '../licenses.js';
import { cropScheme, HCAT_SCHEME } from '../lift/rules.js';
import { dateTime, english, integer, text } from '../literals.js';
import { a, authority, dcat, dct, mediaTypeIri, prov, schema, skos, voidTerm } from '../namespaces.js';
import { describe, type Iri, type Triple } from '../terms.js';
import { DUMP_FORMATS } from '../write/formats.js';
import { describeColumns, titleOf } from './collection.js';
import { seasonTriples } from './season-graph.js';

export function seasonDump({ at }: Iris, slug: string, year: number, extension: string): Iri {
  return at(`dump/${slug}/${year}.${extension}`);
}

/** The area of each crop in the season's graph, or where there are none, some of its fields. */
export function seasonQuery(iris: Iris, collection: Collection, entry: ReleaseEntry): string {
  const { crops, hcat, polygons } = collection.open(entry).info;
  const graph = `GRAPH <${iris.season(collection.slug, entry.season!)}>`;
  if (polygons === 0 || crops.length + hcat.length === 0)
    return `SELECT ?field ?wkt WHERE {\n  ${graph} {\n    ?field geo:hasGeometry/geo:asWKT ?wkt .\n  }\n}\nLIMIT 100`;
  return `SELECT ?crop (COUNT(*) AS ?fields) (ROUND(SUM(?m2) / 1e4) AS ?hectares) WHERE {
  ${graph} {
    ?field fg:${crops.length > 0 ? 'crop' : 'hcat'} ?crop ; geo:hasMetricArea ?m2 .
  }
}
GROUP BY ?crop
ORDER BY DESC(?hectares)`;
}

export function describeSeason(iris: Iris, collection: Collection, entry: ReleaseEntry): Triple[] {
  const [{ slug }, year] = [collection, entry.season!];
  const { about, fields, crops, hcat } = collection.open(entry).info;
  const self = iris.season(slug, year);
  const years = [...seasonsOf(collection.history).keys()];
  const [previous, next] = [-1, 1].map((step) => years[years.indexOf(year) + step]);
  const license = about.license && licenseIri(about.license);
  const [scheme, grown] = crops.length > 0 ? [cropScheme(slug), crops] : [HCAT_SCHEME, hcat];
  return [
    ...describe(
      self,
      [a, voidTerm('Dataset'), dcat('Dataset')],
      [dct('title'), text(`${titleOf(collection)}, ${year}`)],
      [dct('description'), english(`The fields of ${titleOf(collection)} as they were in the season ${year}.`)],
      [schema('temporalCoverage'), text(String(year))],
      [dct('isVersionOf'), iris.collection(slug)],
      [prov('wasDerivedFrom'), iris.release(slug, entry.id)],
      [dct('issued'), dateTime(entry.created)],
      [dcat('prev'), previous === undefined ? undefined : iris.season(slug, previous)],
      [dcat('next'), next === undefined ? undefined : iris.season(slug, next)],
      [dct('license'), license],
      [iris.fg('licenseStatement'), text(about.license && writeReference(about.license))],
      [schema('creditText'), text(about.attribution)],
      [iris.fg('fieldCount'), integer(fields)],
      [voidTerm('sparqlEndpoint'), iris.at('sparql')],
      [skos('example'), text(seasonQuery(iris, collection, entry))],
      [dcat('distribution'), ...DUMP_FORMATS.map(({ extension }) => fragment(self, extension))],
    ),
    ...grown.map(({ code }): Triple => [self, dct('subject'), iris.concept(scheme, code)]),
    ...DUMP_FORMATS.flatMap(({ extension, mediaType, label, fileType, inner }) =>
      describe(
        fragment(self, extension),
        [a, dcat('Distribution')],
        [dct('title'), english(`The fields of ${year} as ${label}`)],
        [dcat('accessURL'), seasonDump(iris, slug, year, extension)],
        [dcat('downloadURL'), seasonDump(iris, slug, year, extension)],
        [dcat('mediaType'), mediaTypeIri(inner?.mediaType ?? mediaType)],
        [dcat('compressFormat'), inner && mediaTypeIri(mediaType)],
        [dct('format'), fileType === undefined ? undefined : authority(`file-type/${fileType}`)],
        [dct('license'), license],
      ),
    ),
  ];
}

/** A season as a file that stands alone: its graph, after its licence and what its columns mean. */
export function* seasonFileTriples(iris: Iris, collection: Collection, entry: ReleaseEntry): Generator<Triple[]> {
  const then = inRelease(collection, entry);
  yield [...describeSeason(iris, collection, entry), ...describeColumns(iris, then)];
  yield* seasonTriples(iris, collection, entry);
}
