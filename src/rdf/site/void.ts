import { describeGraph } from '../describe/graphs.js';
import { fragment } from '../iris.js';
import { countLifted } from '../lift/fields.js';
import { describeLinkset } from '../lift/links.js';
import { countTimeline } from '../lift/timeline.js';
import { english, integer, text } from '../literals.js';
import { a, dct, foaf, PREFIXES, voidTerm } from '../namespaces.js';
import { describe, type Iri, type Triple } from '../terms.js';
import { STREAMED_FORMATS } from '../write/formats.js';
import type { PublishedCollection, Site } from './site.js';

/** The number of triples in a collection's graph, by predicate. */
export function countTriples({ iris }: Site, { slug, release, head, timeline }: PublishedCollection): Map<Iri, number> {
  const counts = countLifted(iris, slug, release.info);
  for (const [, predicate] of head) counts.set(predicate, (counts.get(predicate) ?? 0) + 1);
  for (const [predicate, count] of timeline ? countTimeline(iris, timeline.info) : [])
    counts.set(predicate, (counts.get(predicate) ?? 0) + count);
  return counts;
}

export function sum(numbers: Iterable<number>): number {
  return [...numbers].reduce((total, number) => total + number, 0);
}

/** VoID (https://www.w3.org/TR/void/) for the collections and for their union. */
export function describeVoid(site: Site): Triple[] {
  const { iris } = site;
  const document = iris.at('.well-known/void');
  const all = fragment(document, 'dataset');
  const collections = [...site.collections.values()];
  return [
    ...describe(
      document,
      [a, voidTerm('DatasetDescription')],
      [dct('title'), english('Statistics of the published data')],
      [foaf('primaryTopic'), all],
    ),
    ...describe(
      all,
      [a, voidTerm('Dataset')],
      [dct('title'), english('All collections')],
      [foaf('homepage'), iris.base],
      [voidTerm('rootResource'), iris.base],
      [voidTerm('sparqlEndpoint'), iris.at('sparql')],
      [voidTerm('uriSpace'), text(iris.at('id/field/'))],
      [
        voidTerm('vocabulary'),
        iris.at('def/field'),
        ...[PREFIXES.geo, PREFIXES.dct, PREFIXES.skos].map((iri) => iri as Iri),
      ],
      [voidTerm('entities'), integer(sum(collections.map(({ release }) => release.info.fields)))],
      [
        voidTerm('triples'),
        integer(sum(collections.map((collection) => sum(countTriples(site, collection).values())))),
      ],
      [voidTerm('subset'), ...collections.map(({ slug }) => iris.collection(slug))],
    ),
    ...[...site.folder.graphs.values()].flatMap((graph) => describeGraph(iris, graph)),
    ...[...site.folder.linksets.values()].flatMap((linkset) => describeLinkset(iris, linkset)),
    ...collections.flatMap((collection) => describeSubset(site, collection, document)),
  ];
}

function describeSubset(site: Site, collection: PublishedCollection, document: Iri): Triple[] {
  const { iris } = site;
  const { slug, release } = collection;
  const counts = countTriples(site, collection);
  const fields = fragment(document, `${slug}.fields`);
  const partitions = [...counts].map(([property, count], i) => ({
    property,
    count,
    iri: fragment(document, `${slug}.property-${i + 1}`),
  }));
  return [
    ...describe(
      iris.collection(slug),
      [a, voidTerm('Dataset')],
      [voidTerm('triples'), integer(sum(counts.values()))],
      [voidTerm('entities'), integer(release.info.fields)],
      [voidTerm('properties'), integer(counts.size)],
      [voidTerm('uriSpace'), text(iris.field(slug, ''))],
      [voidTerm('exampleResource'), ...release.page(0, 1).map(({ id }) => iris.field(slug, id))],
      [voidTerm('dataDump'), ...STREAMED_FORMATS.map(({ extension }) => iris.dump(slug, extension))],
      [voidTerm('classPartition'), fields],
      [voidTerm('propertyPartition'), ...partitions.map(({ iri }) => iri)],
    ),
    ...describe(fields, [voidTerm('class'), iris.fg('Field')], [voidTerm('entities'), integer(release.info.fields)]),
    ...partitions.flatMap(({ iri, property, count }) =>
      describe(iri, [voidTerm('property'), property], [voidTerm('triples'), integer(count)]),
    ),
  ];
}
