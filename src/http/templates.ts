import { encodeSegment } from '../rdf/iris.js';
import type { Route } from './route.js';

/** The route as a URI template (RFC 6570), from the base URL. */
export function uriTemplate({ path, parameters }: Route): string {
  const names = parameters
    .filter((p) => p.in === 'query')
    .map(({ name, repeatable }) => name.replaceAll('-', '%2D') + (repeatable ? '*' : ''));
  return names.length > 0 ? `${path}{?${names.join()}}` : path;
}

export function fillPath(path: string, values: Record<string, string>): string {
  return path.replace(/\{(\w+)\}/g, (_, name: string) => encodeSegment(values[name] ?? ''));
}

/** The route's URL from the base, with these values in its path and its query. */
export function fill({ path, parameters }: Route, values: Record<string, string>): string {
  const names = parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => name);
  const query = queryString(Object.fromEntries(names.map((name) => [name, values[name]])));
  return fillPath(path, values) + (query && `?${query}`);
}

/** The pattern that Express matches the route's path by. */
export function pathPattern({ path, parameters }: Route): RegExp {
  const source = path.replace(/\./g, '\\.').replace(/\{(\w+)\}/g, (_, name: string) => {
    const { pattern = name === 'ext' ? '[a-z]+' : '[^/]+' } =
      parameters.find((parameter) => parameter.name === name) ?? {};
    return `(?<${name}>${pattern})`;
  });
  // A slash after an id would be part of the id.
  return new RegExp(`^/${source}${path === '' || path.endsWith('}') ? '' : '/?'}$`);
}

/** Values that are undefined are left out. */
export function queryString(values: Record<string, string | undefined>): string {
  return Object.entries(values)
    .flatMap(([name, value]) => (value === undefined ? [] : `${encodeSegment(name)}=${encodeSegment(value)}`))
    .join('&');
}
