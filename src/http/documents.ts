import { quote } from '../errors.js';
import { stringifyJson } from '../fields/value.js';
import type { Shape } from '../geo/shape.js';
import type { Markup } from '../markup.js';
import type { Alternate } from '../pages/layout.js';
import { resourcePage } from '../pages/resource.js';
import type { Prefixes } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import type { Iri, Triple } from '../rdf/terms.js';
import { type Format, JSON_LD, N_TRIPLES, RDF_FORMATS, RDF_XML, TURTLE } from '../rdf/write/formats.js';
import { HttpError, notAcceptable } from './errors.js';
import { GEOJSON, HTML, JSON_FORMAT, negotiate, XML } from './negotiate.js';
import type { Exchange, Parameter, Route } from './route.js';
import { isUnchanged, send } from './send.js';
import { fillPath, queryString } from './templates.js';

/** What is said about one resource. Each form is made only if it is asked for. */
export interface Description {
  subject: Iri;
  triples(): Triple[];
  prefixes?: Prefixes;
  geojson?(): object;
  json?(): object;
  xml?(): string;
  /** What the general page draws. */
  shape?: Shape;
  /** Further links for the Link header. */
  links?: string;
  /** The address, without an extension, of its state at the time in an Accept-Datetime header. */
  stateAt?(header: string): string;
  /** In place of the general page. */
  page?(alternates: Alternate[]): Markup;
}

/** Turtle is first, and so is what a client with no preference gets. Browsers all name HTML. */
export const DOCUMENT_FORMATS: Format[] = [TURTLE, HTML, JSON_LD, N_TRIPLES, RDF_XML];
export const SPATIAL_FORMATS: Format[] = [...DOCUMENT_FORMATS, GEOJSON];

export function render(site: Site, description: Description, format: Format, alternates: Alternate[] = []): string {
  if (format === GEOJSON) return `${stringifyJson(description.geojson?.())}\n`;
  if (format === JSON_FORMAT) return `${stringifyJson(description.json?.(), 2)}\n`;
  if (format === XML) return description.xml?.() ?? '';
  const rdf = RDF_FORMATS.find((candidate) => candidate === format);
  if (rdf) return rdf.write(description.triples(), description.prefixes ?? site.prefixes);
  return (
    description.page?.(alternates) ??
    resourcePage(site, description.subject, description.triples(), alternates, description.shape)
  ).text;
}

/** A Link header with the document's other formats (RFC 8288). */
export function alternateLinks(alternates: Alternate[], except?: Format): string {
  return alternates
    .filter(({ format }) => format !== except)
    .map(({ url, format }) => `<${url}>; rel="alternate"; type="${format.mediaType}"`)
    .join(', ');
}

export function sendDocument(
  exchange: Exchange,
  description: Description,
  format: Format,
  alternates: Alternate[],
): void {
  const { request, response, site, version } = exchange;
  response.setHeader(
    'Link',
    `<${description.subject}>; rel="describes", ${alternateLinks(alternates, format)}${description.links ? `, ${description.links}` : ''}`,
  );
  if (!isUnchanged(request, response, version, format))
    send(response, format, render(site, description, format, alternates));
}

export function formatParameter(formats: Format[]): Parameter {
  const description = 'The format, for a client that cannot set the Accept header.';
  return {
    name: 'format',
    in: 'query',
    description,
    values: () => [...new Set(formats.map(({ extension }) => extension))],
  };
}

export function chooseFormat({ request, response }: Exchange, formats: Format[]): Format {
  response.vary('Accept');
  const format = negotiate(request.headers.accept, formats);
  if (!format) throw notAcceptable(formats);
  return format;
}

export function formatNamed<F extends Format>(extension: string, formats: F[], status: number): F {
  const format = formats.find((candidate) => candidate.extension === extension);
  if (format) return format;
  throw new HttpError(
    status,
    `There is no format ${quote(extension)} here. There are: ${formats.map((f) => f.extension).join(', ')}.`,
  );
}

/** Answers at a URL that is a document itself, and so needs no redirect: in the format named, or else negotiated. */
export function sendNegotiated(
  exchange: Exchange,
  path: string,
  description: Description,
  named: Format | undefined,
  formats = DOCUMENT_FORMATS,
  query: Record<string, string | undefined> = {},
): void {
  const url = exchange.site.iris.at(path);
  const alternates = formats.map((format) => ({
    format,
    url: `${url}?${queryString({ ...query, format: format.extension })}`,
  }));
  sendDocument(exchange, description, named ?? chooseFormat(exchange, formats), alternates);
}

type DocumentRoute = Pick<Route, 'name' | 'path' | 'title' | 'description'> &
  Partial<Pick<Route, 'parameters' | 'example' | 'describes'>> & {
    formats?: Format[];
    describe(exchange: Exchange): Description;
  };

export function documentRoute({
  describe,
  parameters = [],
  formats = DOCUMENT_FORMATS,
  example = () => ({}),
  ...route
}: DocumentRoute): Route {
  return {
    ...route,
    parameters: [...parameters, formatParameter(formats)],
    status: 200,
    formats,
    example,
    handle(exchange) {
      const name = exchange.query.get('format');
      const named = name === null ? undefined : formatNamed(name, formats, 400);
      const query = Object.fromEntries(parameters.map(({ name }) => [name, exchange.query.get(name) || undefined]));
      sendNegotiated(exchange, fillPath(route.path, exchange.params), describe(exchange), named, formats, query);
    },
  };
}
