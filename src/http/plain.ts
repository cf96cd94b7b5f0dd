import type { Format } from '../rdf/write/formats.js';
import type { Exchange, Route } from './route.js';
import { isUnchanged, send } from './send.js';

type Heading = Pick<Route, 'name' | 'path' | 'title' | 'description'> &
  Partial<Pick<Route, 'parameters' | 'example' | 'exampleResponse' | 'posts' | 'costly' | 'waitStatus'>>;

/** A route that answers in one format. */
export function plainRoute(heading: Heading, format: Format, handle: Route['handle']): Route {
  return { parameters: [], example: () => ({}), ...heading, status: 200, formats: [format], handle };
}

/** A route whose body depends only on its URL and on what is published. */
export function fileRoute(heading: Heading, format: Format, body: (exchange: Exchange) => string): Route {
  return plainRoute(heading, format, (exchange) => {
    const { request, response, version } = exchange;
    const text = body(exchange);
    if (!isUnchanged(request, response, version, format)) send(response, format, text);
  });
}

export function formatOf(extension: string, mediaType: string, label: string): Format {
  return { extension, mediaType, label, aliases: [] };
}
