import type { Alternate } from '../pages/layout.js';
import type { Site } from '../rdf/site/site.js';
import type { Iri } from '../rdf/terms.js';
import { type Format, TURTLE } from '../rdf/write/formats.js';
import { alternateLinks, chooseFormat, type Description, formatNamed, render, sendDocument } from './documents.js';
import type { Exchange, Parameter, Route } from './route.js';
import { fill, fillPath } from './templates.js';

/** A kind of thing that is no document: its URI under /id/ redirects to its documents under /doc/. */
export interface ThingKind {
  name: string;
  /** After "id/" or "doc/". */
  path: string;
  /** With its article, as in "a field". */
  noun: string;
  /** What its documents hold. */
  content: string;
  parameters: Parameter[];
  formats: Format[];
  type(site: Site): Iri;
  example(site: Site): Record<string, string> | undefined;
  /** Throws a 404 if there is no such thing. */
  find(site: Site, values: Record<string, string>): Description;
}

export function thingRoutes(kind: ThingKind): Route[] {
  const { name, path, noun, parameters, formats } = kind;
  const extension: Parameter = {
    name: 'ext',
    in: 'path',
    description: 'The format.',
    values: () => formats.map((f) => f.extension),
  };

  /** The path's parameters, and those of the query that this kind takes. */
  const valuesOf = ({ params, query }: Exchange): Record<string, string> => {
    const values = { ...params };
    for (const { name, in: place } of parameters)
      if (place === 'query' && query.get(name)) values[name] = query.get(name)!;
    return values;
  };
  const documentsOf = (site: Site, values: Record<string, string>): Alternate[] => {
    const [address, search] = site.iris.at(`doc/${fill({ ...identifier, path }, values)}`).split('?');
    return formats.map((format) => ({ format, url: `${address}.${format.extension}${search ? `?${search}` : ''}` }));
  };

  const identifier: Route = {
    name,
    path: `id/${path}`,
    title: `Look up ${noun}`,
    description: `The permanent URI of ${noun}. It redirects to the document in the format that the Accept header prefers.`,
    parameters,
    status: 303,
    formats,
    describes: kind.type,
    example: kind.example,
    exampleResponse: (site, example) =>
      `303 See Other\nLocation: ${site.iris.at(`doc/${fillPath(path, example)}.ttl`)}`,
    handle(exchange) {
      const { site, response } = exchange;
      const values = valuesOf(exchange);
      const description = kind.find(site, values);
      const documents = documentsOf(site, values);
      response.setHeader('Link', alternateLinks(documents) + (description.links ? `, ${description.links}` : ''));
      const format = chooseFormat(exchange, formats);
      if (!redirectsInTime(exchange, description, format))
        redirect(response, 303, documents.find((document) => document.format === format)!.url);
    },
  };

  const document: Route = {
    name: `${name}-document`,
    path: `doc/${path}.{ext}`,
    title: `Read about ${noun}`,
    description: kind.content,
    parameters: [...parameters, extension],
    status: 200,
    formats,
    describes: kind.type,
    example(site) {
      const example = kind.example(site);
      return example && { ...example, ext: TURTLE.extension };
    },
    exampleResponse(site, example) {
      const body = render(site, kind.find(site, example), TURTLE);
      return body.length < 6000 ? body : undefined;
    },
    handle(exchange) {
      const values = valuesOf(exchange);
      const format = formatNamed(values.ext!, formats, 404);
      const description = kind.find(exchange.site, values);
      if (!redirectsInTime(exchange, description, format))
        sendDocument(exchange, description, format, documentsOf(exchange.site, values));
    },
  };
  return [identifier, document];
}

function redirect(response: Exchange['response'], status: number, url: string): void {
  response.writeHead(status, { Location: url, 'Content-Length': 0 }).end();
}

/** Leads to a past state, if the thing has such and the client asks for one. */
function redirectsInTime(
  { request, response }: Exchange,
  { stateAt, links }: Description,
  { extension }: Format,
): boolean {
  if (!stateAt) return false;
  response.setHeader('Vary', `${response.getHeader('Vary')}, accept-datetime`);
  const time = request.headers['accept-datetime'];
  if (time !== undefined) redirect(response.setHeader('Link', links!), 302, `${stateAt(String(time))}.${extension}`);
  return time !== undefined;
}
