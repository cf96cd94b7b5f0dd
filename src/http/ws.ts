import { VERSION } from '../package.js';
import { fragment } from '../rdf/iris.js';
import { licenseIri } from '../rdf/licenses.js';
import { english, text, typed } from '../rdf/literals.js';
import { a, dct, hydra, mediaTypeIri, namespace, rdfs, schema, skos, vann, ws, xsd } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import { describe, type Iri, type Literal, type Triple } from '../rdf/terms.js';
import { formatsOf, type Parameter, type Route } from './route.js';
import { fill, uriTemplate } from './templates.js';

const dcmitype = namespace('http://purl.org/dc/dcmitype/');

/** The vocabulary leaves it to each service to name these. */
const CONCEPTS = {
  rest: 'REST',
  path: 'A part of the path',
  query: 'A name and value in the query string',
  'status-200': 'A document, with the status 200',
  'status-303': 'A redirect to a document, with the status 303',
};

function normalized(value: string): Literal {
  return typed(value, xsd('normalizedString'));
}

/** The routes in the agINFRA web services vocabulary. */
export function describeService(site: Site, routes: Route[]): Triple[] {
  const { iris } = site;
  const service = iris.at('service');
  const licenses = [...site.collections.values()].map(({ slug, release }) => {
    const { license } = release.info.about;
    return license && (licenseIri(license) ?? fragment(iris.collection(slug), 'license'));
  });
  return [
    ...describe(
      service,
      [a, ws('WebService'), dcmitype('Service')],
      [dct('title'), english('Linked Data and SPARQL for field boundaries')],
      [
        dct('description'),
        english('Read-only access to every field. The licence of each collection holds for its fields.'),
      ],
      [schema('softwareVersion'), text(`Fieldgraph ${VERSION}`)],
      [ws('baseUrl'), typed(iris.base, xsd('anyURI'))],
      [ws('type'), fragment(service, 'concept-rest')],
      [ws('license'), ...new Set(licenses)],
      [ws('method'), ...routes.map(({ name }) => fragment(service, name))],
      [rdfs('seeAlso'), iris.at('openapi.json')],
    ),
    ...routes.flatMap((route) => describeRoute(site, service, route)),
    ...Object.entries(CONCEPTS).flatMap(([name, label]) =>
      describe(fragment(service, `concept-${name}`), [a, skos('Concept')], [skos('prefLabel'), english(label)]),
    ),
  ];
}

function describeRoute(site: Site, service: Iri, route: Route): Triple[] {
  const example = route.example(site);
  const parameterIri = ({ name }: Parameter): Iri => fragment(service, `${route.name}.${name}`);
  return [
    ...describe(
      fragment(service, route.name),
      [a, ws('MethodOrResource')],
      [dct('title'), english(route.title)],
      [dct('description'), english(route.description)],
      [ws('httpMethod'), text('GET'), route.posts && text('POST')],
      [ws('methodPath'), normalized(route.path)],
      [ws('requestTemplate'), text(uriTemplate(route))],
      [ws('parameter'), ...route.parameters.map(parameterIri)],
      [ws('responseDataType'), fragment(service, `concept-status-${route.status}`)],
      [ws('responseFormat'), ...formatsOf(route, site).map(({ mediaType }) => mediaTypeIri(mediaType))],
      [ws('responseRangeClass'), route.describes?.(site)],
      [
        ws('responseElementsReference'),
        route.describes?.(site).startsWith(site.iris.vocabulary) ? site.iris.at('def/field') : undefined,
      ],
      [ws('responseExample'), text(example && route.exampleResponse?.(site, example))],
      [vann('example'), example && site.iris.at(fill(route, example))],
    ),
    ...route.parameters.flatMap((parameter) =>
      describe(
        parameterIri(parameter),
        [a, ws('ParameterOrResourceId')],
        [ws('paramName'), normalized(parameter.name)],
        [dct('description'), english(parameter.description)],
        [ws('paramContext'), fragment(service, `concept-${parameter.in}`)],
        [ws('paramDataType'), xsd(parameter.type ?? 'string')],
        [ws('paramRangeList'), text(parameter.values?.(site).join() || undefined)],
        [ws('paramRangeClass'), parameter.names?.(site)],
        [hydra('required'), typed(String(parameter.in === 'path' || parameter.required === true), xsd('boolean'))],
        [skos('example'), text(example?.[parameter.name])],
      ),
    ),
  ];
}
