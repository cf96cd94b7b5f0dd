import type { Request, Response } from 'express';
import { ConstraintError, type Projection, project } from '../../dap/constraint.js';
import { asciiData, binaryData, requireSendable } from '../../dap/data.js';
import { das, dds, errorObject, VERSION_TEXT } from '../../dap/descriptions.js';
import { quote } from '../../errors.js';
import { type Cube, cubeOf } from '../../export/cube/cube.js';
import { VERSION } from '../../package.js';
import { cubePage, cubesPage } from '../../pages/dap.js';
import type { Site } from '../../rdf/site/site.js';
import { HttpError } from '../errors.js';
import { splitTarget } from '../moved/redirect.js';
import { HTML } from '../negotiate.js';
import { fileRoute, formatOf, plainRoute } from '../plain.js';
import type { Exchange, Route } from '../route.js';
import { isUnchanged, send, sendStream } from '../send.js';
import { collectionNamed, exampleSlug, slugParameter } from './collections.js';

const TEXT = formatOf('txt', 'text/plain', 'Text');
const BINARY = formatOf('dods', 'application/octet-stream', 'DAP2 data');
const SLUG = { ...slugParameter(), pattern: '[^/.]+' };

/** In the units of an array's `cost`: some tens of milliseconds. xarray sends many requests that are smaller. */
const COSTLY = 100_000;

function setHeaders(response: Response, description?: string): void {
  response.set({ 'XDODS-Server': 'dods/3.2', 'XOPeNDAP-Server': `fieldgraph/${VERSION}`, XDAP: '2.0' });
  if (description) response.set('Content-Description', description);
}

function projectionsOf(cube: Cube, { url }: Request, withData = true): Projection[] {
  try {
    const projections = project(cube, splitTarget(url)[1].slice(1));
    if (withData) requireSendable(projections);
    return projections;
  } catch (error) {
    throw error instanceof ConstraintError ? new HttpError(400, error.message) : error;
  }
}

function sendText({ request, response, version }: Exchange, text: string, description?: string, format = TEXT): void {
  setHeaders(response, description);
  if (!isUnchanged(request, response, version, format)) send(response, format, text);
}

async function sendData(exchange: Exchange, cube: Cube): Promise<void> {
  const { request, response, version, params } = exchange;
  const projections = projectionsOf(cube, request);
  // DAP2's strings are ASCII. Other clients pass UTF-8 on, and pydap, which mostly calls itself python-requests, fails on it.
  const asciiOnly = /^(pydap|python-requests)\//i.test(request.headers['user-agent'] ?? '');
  const [format, chunks] =
    params.ext === 'dods'
      ? [BINARY, binaryData(cube.name, projections, asciiOnly)]
      : [TEXT, asciiData(cube.name, projections)];
  setHeaders(response, format === BINARY ? 'dods_data' : undefined);
  if (format === BINARY) response.vary('User-Agent');
  if (!isUnchanged(request, response, version, format)) await sendStream(request, response, format, chunks);
}

function sendPage(exchange: Exchange, cube: Cube): void {
  sendText(exchange, cubePage(exchange.site, cube).text, undefined, HTML);
}

/** By the extension that asks for it. */
const ANSWERS = new Map<string, (exchange: Exchange, cube: Cube) => void | Promise<void>>([
  [
    'dds',
    (exchange, cube) => sendText(exchange, dds(cube.name, projectionsOf(cube, exchange.request, false)), 'dods_dds'),
  ],
  ['das', async (exchange, cube) => sendText(exchange, await das(cube), 'dods_das')],
  ['dods', sendData],
  ['ascii', sendData],
  ['asc', sendData],
  ['ver', (exchange) => sendText(exchange, VERSION_TEXT)],
  ['html', sendPage],
  ['info', sendPage],
  ['help', sendPage],
]);

function cubeNamed(site: Site, slug: string | undefined): Cube {
  return cubeOf(collectionNamed(site, slug), site.iris);
}

function isCostly(request: Request, site: Site): boolean {
  const { slug, ext = '' } = request.params as Record<string, string>;
  if (ANSWERS.get(ext) !== sendData) return false;
  try {
    const projections = projectionsOf(cubeNamed(site, slug), request);
    return projections.reduce((cost, { array, slices }) => cost + array.cost * slices[0]!.count, 0) > COSTLY;
  } catch {
    // The answer says what is wrong with it, which costs nothing.
    return false;
  }
}

export const dapRoutes: Route[] = [
  {
    name: 'dap',
    path: 'dap/{slug}.{ext}',
    title: 'Read arrays by OPeNDAP',
    description:
      "A collection's fields and observations in DAP2. The whole query string is a constraint, such as ?id[0:9],area[0:9].",
    costly: isCostly,
    parameters: [
      SLUG,
      {
        name: 'ext',
        in: 'path',
        pattern: '[^/]+',
        description:
          'dds for the structure, das for the attributes, dods or ascii for the data, and ver for the version.',
        values: () => [...ANSWERS.keys()],
      },
    ],
    status: 200,
    formats: [TEXT, BINARY, HTML],
    example(site) {
      const example = exampleSlug(site);
      return example && { ...example, ext: 'dds' };
    },
    handle(exchange) {
      const { slug, ext = '' } = exchange.params;
      const cube = cubeNamed(exchange.site, slug);
      const answer = ANSWERS.get(ext);
      if (answer) return answer(exchange, cube);
      throw new HttpError(
        404,
        `There is no answer ${quote(ext)}. This server speaks DAP2, and has ${[...ANSWERS.keys()].join(', ')}.`,
      );
    },
    sendError(response, message) {
      setHeaders(response, 'dods_error');
      send(response, TEXT, errorObject(response.statusCode, message));
    },
  },
  plainRoute(
    {
      name: 'dap-dataset',
      path: 'dap/{slug}',
      title: "Read about a collection's arrays",
      description: 'The address to give to xarray and other OPeNDAP clients. A browser gets a page.',
      parameters: [SLUG],
      example: exampleSlug,
    },
    HTML,
    (exchange) => {
      const { site, params } = exchange;
      // The standard has these two addresses, unless a collection does.
      const word = site.collections.has(params.slug!) ? undefined : params.slug;
      if (word === 'version') sendText(exchange, VERSION_TEXT);
      else if (word === 'help') sendText(exchange, cubesPage(site).text, undefined, HTML);
      else sendPage(exchange, cubeNamed(site, params.slug));
    },
  ),
  fileRoute(
    { name: 'dap-datasets', path: 'dap', title: 'List the OPeNDAP datasets', description: 'One for each collection.' },
    HTML,
    ({ site }) => cubesPage(site).text,
  ),
];
