import { fragment } from '../rdf/iris.js';
import { english } from '../rdf/literals.js';
import { a, dcat, dct, namespace, PREFIXES, sd } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import { describe, type Iri, type Triple } from '../rdf/terms.js';
import { AGGREGATE_NAMES, FUNCTION_NAMES } from './functions/geosparql.js';

const geof = namespace(PREFIXES.geof);
const format = namespace('http://www.w3.org/ns/formats/');
const FORMATS = [
  'SPARQL_Results_JSON',
  'SPARQL_Results_XML',
  'SPARQL_Results_CSV',
  'SPARQL_Results_TSV',
  'Turtle',
  'N-Triples',
  'RDF_XML',
  'JSON-LD',
];

/** The service description of https://www.w3.org/TR/sparql11-service-description/. */
export function describeEndpoint({ iris, collections }: Site, graphNames: Iri[], federated: boolean): Triple[] {
  const endpoint = iris.at('sparql');
  const part = (name: string): Iri => fragment(endpoint, name);
  const graphs = graphNames.map((name, i) => ({ name, iri: part(`graph-${i + 1}`) }));
  return [
    ...describe(
      part('service'),
      [a, sd('Service'), dcat('DataService')],
      [dct('title'), english('SPARQL endpoint')],
      [sd('endpoint'), endpoint],
      [sd('supportedLanguage'), sd('SPARQL11Query')],
      [sd('resultFormat'), ...FORMATS.map(format)],
      [sd('feature'), sd('UnionDefaultGraph'), federated ? sd('BasicFederatedQuery') : undefined],
      [sd('extensionFunction'), ...FUNCTION_NAMES.map(geof)],
      [sd('extensionAggregate'), ...AGGREGATE_NAMES.map(geof)],
      [sd('defaultDataset'), part('dataset')],
      [dcat('endpointURL'), endpoint],
      [dcat('endpointDescription'), iris.at('service')],
      [dcat('servesDataset'), ...[...collections.keys()].map(iris.collection)],
    ),
    ...describe(
      part('dataset'),
      [a, sd('Dataset')],
      [sd('defaultGraph'), part('union')],
      [sd('namedGraph'), ...graphs.map(({ iri }) => iri)],
    ),
    ...describe(part('union'), [a, sd('Graph')], [dct('description'), english('The union of all named graphs.')]),
    ...graphs.flatMap(({ name, iri }) => describe(iri, [a, sd('NamedGraph')], [sd('name'), name])),
  ];
}
