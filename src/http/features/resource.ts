import { STATUS_CODES } from 'node:http';
import { quote } from '../../errors.js';
import { stringifyJson } from '../../fields/value.js';
import type { Markup } from '../../markup.js';
import type { Alternate } from '../../pages/layout.js';
import type { Format } from '../../rdf/write/formats.js';
import { alternateLinks, chooseFormat } from '../documents.js';
import { HttpError } from '../errors.js';
import { HTML, JSON_FORMAT, negotiate } from '../negotiate.js';
import type { Exchange, Route } from '../route.js';
import { isUnchanged, send } from '../send.js';
import { fillPath, queryString } from '../templates.js';
import { FORMAT_PARAMETER } from './query.js';

export interface Link {
  href: string;
  rel: string;
  type?: string | undefined;
  title?: string | undefined;
}

export interface Answer {
  /** Gets the links to itself in each format. */
  json(links: Link[]): object;
  page(alternates: Alternate[]): Markup;
}

interface Resource
  extends Pick<Route, 'name' | 'path' | 'title' | 'description'>,
    Partial<Pick<Route, 'parameters' | 'example' | 'costly'>> {
  json?: Format;
  /** The names of the query's parameters that depend on the data. */
  further?(exchange: Exchange): string[];
  answer(exchange: Exchange, format: Format): Answer | Promise<Answer>;
}

/** A resource of OGC API Features: JSON or HTML, with links to itself, and an error for a parameter that it lacks. */
export function featuresRoute({ json = JSON_FORMAT, parameters = [], further, answer, ...heading }: Resource): Route {
  const formats = [json, HTML];
  const known = [...parameters, FORMAT_PARAMETER];

  async function respond(exchange: Exchange): Promise<void> {
    const { site, query, params, request, response, version } = exchange;
    const names = [
      ...known.filter((parameter) => parameter.in === 'query').map(({ name }) => name),
      ...(further?.(exchange) ?? []),
    ];
    const unknown = [...query.keys()].find((name) => !names.includes(name));
    if (unknown !== undefined)
      throw new HttpError(400, `There is no parameter ${quote(unknown)} here. There are: ${names.join(', ')}.`);
    const named = query.get('f');
    if (named !== null && !/^(json|geojson|html)$/.test(named)) throw new HttpError(400, '"f" must be json or html.');
    const format = named === null ? chooseFormat(exchange, formats) : named === 'html' ? HTML : json;
    const url = site.iris.at(fillPath(heading.path, params));
    const alternates = formats.map((each) => ({
      format: each,
      url: `${url}?${queryString({ ...Object.fromEntries(query), f: each === HTML ? 'html' : 'json' })}`,
    }));
    const content = await answer(exchange, format);
    response.setHeader('Link', alternateLinks(alternates, format));
    if (isUnchanged(request, response, version, format)) return;
    const links = alternates.map(({ format: each, url: href }) => ({
      href,
      rel: each === format ? 'self' : 'alternate',
      type: each.mediaType,
    }));
    send(response, format, format === HTML ? content.page(alternates).text : stringifyJson(content.json(links)));
  }

  return {
    example: () => ({}),
    ...heading,
    parameters: known,
    status: 200,
    formats,
    handle: (exchange) =>
      respond(exchange).catch((error: unknown) => {
        const { request, response } = exchange;
        if (!(error instanceof HttpError) || negotiate(request.headers.accept, formats) === HTML) throw error;
        const exception = { code: STATUS_CODES[error.status], description: error.message };
        send(response.status(error.status).set('Cache-Control', 'no-store'), JSON_FORMAT, JSON.stringify(exception));
      }),
  };
}
