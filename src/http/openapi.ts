import { VERSION } from '../package.js';
import type { Site } from '../rdf/site/site.js';
import { FORM } from '../sparql/engines/http-client.js';
import { formatsOf, type Parameter, type Route } from './route.js';

const TEXT = { schema: { type: 'string' } };

const SCHEMAS = {
  string: { type: 'string' },
  integer: { type: 'integer', minimum: 0 },
  anyURI: { type: 'string', format: 'uri' },
};

const OBJECT = { schema: { type: 'object' } };
const ERROR = {
  description: 'What is wrong, and what to do about it.',
  content: { 'text/plain': TEXT, 'text/html': TEXT, 'application/problem+json': OBJECT, 'application/json': OBJECT },
};

/** The routes in OpenAPI 3.0, with their paths from `root`. */
export function openApi(site: Site, routes: Route[], root = ''): object {
  return {
    openapi: '3.0.3',
    info: { title: 'Linked Data and SPARQL for field boundaries', version: VERSION },
    servers: [{ url: site.iris.at(root).replace(/\/$/, '') }],
    paths: Object.fromEntries(
      routes.map((route) => [route.path.slice(root.length).replace(/^\/?/, '/'), pathItem(site, route)]),
    ),
  };
}

function pathItem(site: Site, route: Route): object {
  const example = route.example(site);
  const content = Object.fromEntries(
    formatsOf(route, site).map(({ mediaType, parameters = '' }) => [mediaType + parameters, {}]),
  );
  const good =
    route.status === 303
      ? { description: 'The document that describes it.', headers: { Location: { schema: SCHEMAS.anyURI } } }
      : { description: route.title, content };
  const parameters = route.parameters.map((parameter) => ({
    name: parameter.name,
    in: parameter.in,
    description: parameter.description,
    required: parameter.in === 'path' || parameter.required === true,
    schema: parameter.schema ?? schemaOf(site, parameter),
    ...(parameter.schema ? { style: 'form', explode: false } : { example: example?.[parameter.name] }),
  }));
  const operation = {
    summary: route.title,
    description: route.description,
    responses: { [route.status]: good, default: ERROR },
  };
  const form = {
    schema: { type: 'object', properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])) },
  };
  const bodies = route.posts?.map((mediaType) => [mediaType, mediaType === FORM ? form : TEXT]);
  return {
    get: { operationId: route.name, ...operation, parameters },
    post: bodies && {
      operationId: `${route.name}-post`,
      ...operation,
      requestBody: { required: true, content: Object.fromEntries(bodies) },
    },
  };
}

function schemaOf(site: Site, { type = 'string', values, repeatable }: Parameter): object {
  const allowed = values?.(site);
  const one = { ...SCHEMAS[type], enum: allowed?.length ? allowed : undefined };
  return repeatable ? { type: 'array', items: one } : one;
}
