import { quote } from '../../errors.js';
import { treeXml, vocabularyJson } from '../../export/registry.js';
import { LICENSE_GROUPS } from '../../fields/licenses.js';
import { conceptPage, schemePage } from '../../pages/concept.js';
import { registryPage, searchRegistry, vocabularyPage } from '../../pages/registry.js';
import {
  describeRegistry,
  describeVersion,
  describeVocabulary,
  type Version,
  type Vocabulary,
} from '../../rdf/describe/registry.js';
import { METHOD_SCHEME } from '../../rdf/lift/rules.js';
import { rdfs, skos, voidTerm } from '../../rdf/namespaces.js';
import type { Site } from '../../rdf/site/site.js';
import type { Iri } from '../../rdf/terms.js';
import { RDF_FORMATS } from '../../rdf/write/formats.js';
import { DOCUMENT_FORMATS, documentRoute, formatNamed } from '../documents.js';
import { HttpError } from '../errors.js';
import { HTML, JSON_FORMAT, XML } from '../negotiate.js';
import { fileRoute } from '../plain.js';
import type { Parameter, Route } from '../route.js';
import { isUnchanged, send } from '../send.js';

const FORMATS = [...DOCUMENT_FORMATS, JSON_FORMAT, XML];

const SLUG: Parameter = {
  name: 'slug',
  in: 'path',
  description: "The vocabulary's slug.",
  values: (site) => [...site.registry.keys()],
};
const VERSION: Parameter = { name: 'version', in: 'path', description: "The version's slug." };

function vocabularyNamed({ registry }: Site, slug: string | undefined): Vocabulary {
  const vocabulary = registry.get(slug ?? '');
  if (!vocabulary) throw new HttpError(404, `There is no vocabulary ${quote(slug)}.`);
  return vocabulary;
}

/** "current" names the current version of any vocabulary. */
function versionNamed({ slug, versions, current }: Vocabulary, id: string | undefined): Version {
  const version = versions.find((other) => other.id === id) ?? (id === 'current' ? current : undefined);
  if (!version) throw new HttpError(404, `The vocabulary ${slug} has no version ${quote(id)}.`);
  return version;
}

export const registryRoutes: Route[] = [
  documentRoute({
    name: 'vocabularies',
    path: 'vocabularies',
    title: 'List and search the vocabularies',
    description: 'Each vocabulary with its versions, and their downloads and graphs.',
    parameters: [
      { name: 'q', in: 'query', description: "Words in its title, its description or a concept's label." },
      { name: 'status', in: 'query', description: 'Its status.', values: () => ['published', 'deprecated'] },
      { name: 'license', in: 'query', description: 'The group of its licence.', values: () => [...LICENSE_GROUPS] },
    ],
    formats: FORMATS,
    describes: () => rdfs('Container'),
    describe({ site, query }) {
      const filter = Object.fromEntries([...query].filter(([, value]) => value !== ''));
      const found = searchRegistry(site, filter);
      const json = () => ({ vocabularies: found.map(vocabularyJson) });
      return {
        subject: site.iris.at('vocabularies'),
        triples: () => describeRegistry(site.iris, found),
        json,
        xml: () => treeXml('vocabularies', json()),
        page: (alternates) => registryPage(site, filter, found, alternates),
      };
    },
  }),
  documentRoute({
    name: 'vocabulary',
    path: 'vocabularies/{slug}',
    title: 'Read about a vocabulary',
    description: 'Its status, its licence and its versions.',
    parameters: [SLUG],
    formats: FORMATS,
    describes: (site) => site.iris.fg('Vocabulary'),
    example: () => ({ slug: METHOD_SCHEME }),
    describe({ site, params }) {
      const vocabulary = vocabularyNamed(site, params.slug);
      return {
        subject: vocabulary.iri,
        triples: () => describeVocabulary(site.iris, vocabulary),
        json: () => vocabularyJson(vocabulary),
        xml: () => treeXml('vocabulary', vocabularyJson(vocabulary)),
        page: (alternates) => vocabularyPage(site, vocabulary, alternates),
      };
    },
  }),
  {
    name: 'vocabulary-download',
    path: 'vocabularies/{slug}/{version}.{ext}',
    title: 'Download a version of a vocabulary',
    description: 'Its graph alone.',
    parameters: [
      SLUG,
      VERSION,
      { name: 'ext', in: 'path', description: 'The format.', values: () => RDF_FORMATS.map((f) => f.extension) },
    ],
    status: 200,
    formats: RDF_FORMATS,
    describes: () => skos('Concept'),
    example: () => ({ slug: METHOD_SCHEME, version: 'current', ext: 'ttl' }),
    handle({ site, params, request, response, version }) {
      const { id, triples } = versionNamed(vocabularyNamed(site, params.slug), params.version);
      const format = formatNamed(params.ext!, RDF_FORMATS, 404);
      if (isUnchanged(request, response, version, format)) return;
      response.setHeader('Content-Disposition', `attachment; filename="${params.slug}-${id}.${format.extension}"`);
      send(response, format, format.write(triples(), site.prefixes));
    },
  },
  documentRoute({
    name: 'vocabulary-version',
    path: 'vocabularies/{slug}/{version}',
    title: 'Read a version of a vocabulary',
    description: 'Its status and its concepts.',
    parameters: [SLUG, VERSION],
    describes: () => voidTerm('Dataset'),
    example: () => ({ slug: METHOD_SCHEME, version: 'current' }),
    describe({ site, params }) {
      const vocabulary = vocabularyNamed(site, params.slug);
      const version = versionNamed(vocabulary, params.version);
      const triples = () => [...describeVersion(site.iris, vocabulary, version), ...version.triples()];
      return {
        subject: version.iri,
        triples,
        page: (alternates) => schemePage(site, vocabulary, version.iri, triples(), alternates),
      };
    },
  }),
  fileRoute(
    {
      name: 'outside-concept',
      path: 'concept',
      title: 'Read about a concept from elsewhere',
      description: 'The page of a concept in the registry, whatever its IRI.',
      parameters: [{ name: 'iri', in: 'query', type: 'anyURI', required: true, description: "The concept's IRI." }],
      example: ({ iris }) => ({ iri: iris.concept(METHOD_SCHEME, 'surveyed') }),
    },
    HTML,
    ({ site, query }) => {
      const triples = site.subjects.get(query.get('iri') as Iri);
      if (!triples?.some(([, , object]) => object === skos('Concept')))
        throw new HttpError(404, `No vocabulary here has the concept ${quote(query.get('iri'))}.`);
      return conceptPage(site, triples, []).text;
    },
  ),
];
