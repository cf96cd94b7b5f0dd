import { homePage } from '../../pages/home.js';
import { servicePage } from '../../pages/service.js';
import { dcat, voidTerm, ws } from '../../rdf/namespaces.js';
import { catalogueDocument } from '../../rdf/site/catalogue.js';
import { documentRoute } from '../documents.js';
import { JSON_FORMAT } from '../negotiate.js';
import { openApi } from '../openapi.js';
import { fileRoute, formatOf, plainRoute } from '../plain.js';
import type { Exchange, Route } from '../route.js';
import { send } from '../send.js';

const PROMETHEUS = { ...formatOf('txt', 'text/plain', 'Prometheus'), parameters: '; version=0.0.4; charset=utf-8' };

function sendStatus({ response }: Exchange, good: boolean, status: object): void {
  send(response.status(good ? 200 : 503).set('Cache-Control', 'no-store'), JSON_FORMAT, JSON.stringify(status));
}

export const serviceRoutes: Route[] = [
  documentRoute({
    name: 'catalogue',
    path: '',
    title: 'Read the catalogue',
    description: 'The home page, or the DCAT-AP catalogue of the collections. A crawler reaches every field from here.',
    describes: () => dcat('Catalog'),
    describe: ({ site, descriptions }) => ({
      subject: site.iris.base,
      triples: () => catalogueDocument(site, descriptions.catalogue.triples, descriptions.endpoint.triples),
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
      name: 'metrics',
      path: 'metrics',
      title: 'Read the metrics',
      description: 'Requests, queries and memory, for Prometheus.',
    },
    PROMETHEUS,
    async ({ site, engine, metrics, response }) =>
      send(response.set('Cache-Control', 'no-store'), PROMETHEUS, await metrics.text(site, engine)),
  ),
  plainRoute(
    {
      name: 'ready',
      path: 'ready',
      title: 'Check that SPARQL is ready',
      description: 'Answers 200 when SPARQL answers from the current releases, and otherwise 503 with the reason.',
      exampleResponse: () => JSON.stringify({ state: 'ready' }),
    },
    JSON_FORMAT,
    async (exchange) => {
      const status = await exchange.engine.readiness();
      sendStatus(exchange, status.state === 'ready', status);
    },
  ),
];
