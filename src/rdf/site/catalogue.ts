import { AGRICULTURE, describeCollection } from '../describe/collection.js';
import { fragment } from '../iris.js';
import { dateTime, english, text } from '../literals.js';
import { a, authority, dcat, dct, foaf, rdfs, skos, vcard } from '../namespaces.js';
import { describe, externalIri, type Iri, type Triple } from '../terms.js';
import type { Site } from './site.js';

/** The class that DCAT-AP wants stated for each object of these properties. */
const RANGES = new Map([
  [dct('license'), dct('LicenseDocument')],
  [dct('conformsTo'), dct('Standard')],
  [dct('format'), dct('MediaTypeOrExtent')],
  [dcat('mediaType'), dct('MediaType')],
  [dcat('compressFormat'), dct('MediaType')],
  [dcat('landingPage'), foaf('Document')],
  [foaf('homepage'), foaf('Document')],
  [dcat('endpointURL'), rdfs('Resource')],
  [dcat('endpointDescription'), rdfs('Resource')],
]);

const SERVICES = [
  ['features', 'OGC API Features', 'features/api', 'http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core'],
  ['dap', 'OPeNDAP', 'dap', 'https://zenodo.org/records/10794666'],
  ['oai', 'OAI-PMH', 'oai?verb=Identify', 'http://www.openarchives.org/OAI/openarchivesprotocol.html'],
] as const;

/** Catalogues require a publisher, so the host stands in for one that has no name. */
export function publisherName({ config, iris }: Site): string {
  return config.publisher?.name ?? `The operator of ${new URL(iris.base).host}`;
}

function datasetsOf({ iris, collections, config }: Site): Triple[] {
  return [...collections.values()].flatMap((collection) => describeCollection(iris, collection, config));
}

/** The catalogue's own graph. `endpoint` describes the SPARQL service, which has a graph of its own, as each dataset has. */
export function describeCatalogue(site: Site, endpoint: Triple[]): Triple[] {
  const { iris, folder, collections, schemes, config } = site;
  const part = (name: string): Iri => fragment(iris.base, name);
  const datasets = [...collections.keys()].map(iris.collection);
  const modified = [...collections.values()]
    .map(({ changed }) => changed)
    .sort()
    .at(-1);
  const { url, email } = config.publisher ?? {};
  const themes = authority('data-theme');
  const own = [
    ...describe(
      iris.base,
      [a, dcat('Catalog')],
      [dct('title'), text(site.title)],
      [dct('description'), text(site.description)],
      [dct('publisher'), part('publisher')],
      [foaf('homepage'), iris.base],
      [dct('modified'), modified === undefined ? undefined : dateTime(modified)],
      [dcat('dataset'), ...datasets],
      [dct('relation'), ...[...folder.graphs.keys()].map(iris.graph), ...[...folder.linksets.keys()].map(iris.linkset)],
      [dcat('themeTaxonomy'), themes, ...[...schemes.keys()].map(iris.scheme)],
      [dcat('service'), fragment(iris.at('sparql'), 'service'), ...SERVICES.map(([name]) => part(name))],
      [rdfs('seeAlso'), ...['service', '.well-known/void', 'def/field', 'vocabularies', 'stac'].map(iris.at)],
    ),
    ...describe(
      part('publisher'),
      [a, foaf('Agent')],
      [foaf('name'), text(publisherName(site))],
      [foaf('homepage'), externalIri(url)],
    ),
    ...(email
      ? describe(
          part('contact'),
          [a, vcard('Kind'), vcard('Organization')],
          [vcard('fn'), text(publisherName(site))],
          [vcard('hasEmail'), externalIri(`mailto:${email}`)],
        )
      : []),
    ...SERVICES.flatMap(([name, title, description, standard]) =>
      describe(
        part(name),
        [a, dcat('DataService')],
        [dct('title'), english(title)],
        [dcat('endpointURL'), iris.at(name)],
        [dcat('endpointDescription'), iris.at(description)],
        [dct('conformsTo'), externalIri(standard)],
        [dcat('servesDataset'), ...datasets],
      ),
    ),
    ...describe(themes, [a, skos('ConceptScheme')], [dct('title'), english('Data theme')]),
    ...describe(
      AGRICULTURE,
      [a, skos('Concept')],
      [skos('prefLabel'), english('Agriculture, fisheries, forestry and food')],
      [skos('inScheme'), themes],
    ),
  ];
  const classes = [...own, ...endpoint, ...datasetsOf(site)].flatMap(([, predicate, object]): Triple[] => {
    const range = RANGES.get(predicate);
    if (!range || typeof object !== 'string' || (object.startsWith(iris.base) && object.endsWith('#license')))
      return [];
    return describe(
      object,
      [a, range],
      [skos('inScheme'), predicate === dct('format') ? authority('file-type') : undefined],
    );
  });
  return [...own, ...classes];
}

/** The whole DCAT-AP 3 catalogue, as a portal harvests it. */
export function catalogueDocument(site: Site, catalogue: Triple[], endpoint: Triple[]): Triple[] {
  const service = fragment(site.iris.at('sparql'), 'service');
  const schemes = [...site.schemes.keys()].flatMap((name) => site.subjects.get(site.iris.scheme(name)) ?? []);
  return [
    ...catalogue,
    ...datasetsOf(site),
    ...endpoint.filter(([subject, predicate]) => subject === service && !/#extension/.test(predicate)),
    ...schemes.filter(([, predicate]) => predicate === a || predicate === dct('title')),
  ];
}
