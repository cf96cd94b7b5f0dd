import { readFileSync } from 'node:fs';
import { packageFile } from '../../package.js';
import { homePage } from '../../pages/home.js';
import { servicePage } from '../../pages/service.js';
import { describeCollection } from '../../rdf/collection.js';
import type { Format } from '../../rdf/formats.js';
import { dcat, voidTerm, ws } from '../../rdf/namespaces.js';
import { documentRoute } from '../documents.js';
import { openApi } from '../openapi.js';
import type { Exchange, Route } from '../route.js';
import { isUnchanged, send } from '../send.js';

const JSON_FORMAT: Format = { extension: 'json', mediaType: 'application/json', label: 'JSON', aliases: [] };
const CSS: Format = { extension: 'css', mediaType: 'text/css', label: 'CSS', aliases: [] };

type Heading = Pick<Route, 'name' | 'path' | 'title' | 'description' | 'exampleResponse'>;

function plainRoute(heading: Heading, format: Format, handle: Route['handle']): Route {
  return { ...heading, parameters: [], status: 200, formats: [format], example: () => ({}), handle };
}

/** A route whose one body depends only on what is published. */
function fileRoute(heading: Heading, format: Format, body: (exchange: Exchange) => string): Route {
  return plainRoute(heading, format, (exchange) => {
    const { request, response, version } = exchange;
    if (!isUnchanged(request, response, version, format)) send(response, format, body(exchange));
  });
}

function sendStatus({ response }: Exchange, good: boolean, status: object): void {
  send(response.status(good ? 200 : 503).set('Cache-Control', 'no-store'), JSON_FORMAT, JSON.stringify(status));
}

export const serviceRoutes: Route[] = [
  documentRoute({
    name: 'catalogue',
    path: '',
    title: 'Read the catalogue',
    description: 'The home page, or the DCAT catalogue of the collections. A crawler reaches every field from here.',
    describes: () => dcat('Catalog'),
    describe: ({ site, descriptions }) => ({
      subject: site.iris.base,
      triples: () => [
        ...descriptions.catalogue.triples,
        ...[...site.collections.values()].flatMap((collection) => describeCollection(site.iris, collection)),
      ],
      page: (alternates) => homePage(site, alternates),
    }),
  }),
  documentRoute({
    name: 'service',
    path: 'service',
    title: 'Read about this service',
    description: 'Every route, in the agINFRA web services vocabulary.',
    describes: () => ws('WebService'),
    describe: ({ site, descriptions: { service } }) => ({
      subject: service.name,
      triples: () => service.triples,
      page: (alternates) => servicePage(site, service.triples, alternates),
    }),
  }),
  documentRoute({
    name: 'void',
    path: '.well-known/void',
    title: 'Read the statistics',
    description: 'The number of fields and triples in each collection, in VoID.',
    describes: () => voidTerm('DatasetDescription'),
    describe: ({ descriptions }) => ({ subject: descriptions.void.name, triples: () => descriptions.void.triples }),
  }),
  fileRoute(
    {
      name: 'openapi',
      path: 'openapi.json',
      title: 'Read the OpenAPI description',
      description: 'Every route, in OpenAPI 3.0.',
    },
    JSON_FORMAT,
    ({ site, routes }) => JSON.stringify(openApi(site, routes), null, 2),
  ),
  fileRoute(
    { name: 'style', path: 'static/style.css', title: 'Read the style sheet', description: 'The style of the pages.' },
    CSS,
    () => readFileSync(packageFile('public/style.css'), 'utf8'),
  ),
  plainRoute(
    {
      name: 'health',
      path: 'health',
      title: 'Check that the server is alive',
      description: 'Answers 200 whenever URIs can be looked up.',
      exampleResponse: () => JSON.stringify({ state: 'alive' }),
    },
    JSON_FORMAT,
    (exchange) => sendStatus(exchange, true, { state: 'alive' }),
  ),
  plainRoute(
    {
      name: 'ready',
      path: 'ready',
      title: 'Check that SPARQL is ready',
      description: 'Answers 200 when the SPARQL store holds the current releases, and otherwise 503 with the reason.',
      exampleResponse: () => JSON.stringify({ state: 'ready' }),
    },
    JSON_FORMAT,
    (exchange) => {
      exchange.refresh();
      sendStatus(exchange, exchange.engine.status.state === 'ready', exchange.engine.status);
    },
  ),
];
