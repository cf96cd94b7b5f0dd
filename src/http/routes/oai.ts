import { METADATA_FORMATS, RDF_SCHEMA } from '../../oai/metadata.js';
import { VERBS } from '../../oai/request.js';
import { respond } from '../../oai/respond.js';
import type { Format } from '../../rdf/write/formats.js';
import { FORM } from '../../sparql/engines/http-client.js';
import { XML } from '../negotiate.js';
import { fileRoute, plainRoute } from '../plain.js';
import { readForm } from '../protocol.js';
import type { Route } from '../route.js';
import { send } from '../send.js';

const TEXT_XML: Format = { ...XML, mediaType: 'text/xml' };

export const oaiRoutes: Route[] = [
  plainRoute(
    {
      name: 'oai',
      costly: true,
      // Harvesters retry after this one only.
      waitStatus: 503,
      path: 'oai',
      title: 'Harvest by OAI-PMH',
      description: 'OAI-PMH 2.0. Collections and fields are records, and collections are sets.',
      posts: [FORM],
      parameters: [
        { name: 'verb', in: 'query', required: true, description: 'What is asked.', values: () => Object.keys(VERBS) },
        {
          name: 'metadataPrefix',
          in: 'query',
          description: 'The format of the records.',
          values: () => [...METADATA_FORMATS.keys()],
        },
        { name: 'identifier', in: 'query', type: 'anyURI', description: 'The URI of a field or a collection.' },
        {
          name: 'set',
          in: 'query',
          description: "A collection's slug.",
          values: (site) => [...site.collections.keys()],
        },
        { name: 'from', in: 'query', description: 'The earliest change, as 2024-02-01 or 2024-02-01T12:00:00Z.' },
        { name: 'until', in: 'query', description: 'The latest change.' },
        { name: 'resumptionToken', in: 'query', description: 'Goes on with a list. It does not expire.' },
      ],
      example: () => ({ verb: 'Identify' }),
    },
    TEXT_XML,
    async (exchange) => {
      const posted = exchange.request.method === 'POST' ? await readForm(exchange) : [];
      const body = respond(exchange.site, new URLSearchParams([...exchange.query, ...posted]));
      send(exchange.response.set('Cache-Control', 'no-cache'), TEXT_XML, body);
    },
  ),
  fileRoute(
    {
      name: 'oai-schema',
      path: 'oai/rdf.xsd',
      title: 'Read the schema of RDF records',
      description: 'The XML schema that OAI-PMH names for the format "rdf".',
    },
    XML,
    () => RDF_SCHEMA,
  ),
];
