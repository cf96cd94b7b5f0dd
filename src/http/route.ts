import type { Request, Response } from 'express';
import type { ExportCache } from '../export/cache.js';
import type { Site } from '../rdf/site/site.js';
import type { Graph, Iri } from '../rdf/terms.js';
import type { Format } from '../rdf/write/formats.js';
import type { Engine } from '../sparql/engine.js';
import type { Metrics } from './metrics.js';

/** What a request is answered from. It does not change while the request runs. */
export interface Publication {
  site: Site;
  routes: Route[];
  /** The graphs in which the service describes itself and its data. */
  descriptions: Record<'catalogue' | 'void' | 'service' | 'registry' | 'endpoint', Graph>;
  /** Differs whenever any document does. */
  version: string;
  contentSecurityPolicy: string;
}

export interface Exchange extends Omit<Publication, 'contentSecurityPolicy'> {
  request: Request;
  response: Response;
  /** The values of the path's parameters, decoded. */
  params: Record<string, string>;
  query: URLSearchParams;
  engine: Engine;
  exports: ExportCache;
  metrics: Metrics;
}

export interface Parameter {
  name: string;
  in: 'path' | 'query';
  description: string;
  type?: 'string' | 'integer' | 'anyURI';
  /** Its schema in OpenAPI, where `type` cannot say it. A list is written with commas. */
  schema?: object;
  /** A path's parameters are all required. */
  required?: boolean;
  repeatable?: boolean;
  /** What it matches in a path, if not one segment. An id may hold a slash, which some proxies decode. */
  pattern?: string;
  /** All the values that it may have. */
  values?(site: Site): string[];
  /** The class of what it names. */
  names?(site: Site): Iri;
}

/** One row of the table that mounts the routes and describes them, in `ws:` and in OpenAPI. */
export interface Route {
  name: string;
  /** From the base URL, without a leading slash, with parameters in braces. */
  path: string;
  title: string;
  description: string;
  /** GET is always there. POST takes these media types. */
  posts?: string[];
  /** Each client's rate of such requests is limited. */
  costly?: true | ((request: Request, site: Site) => boolean);
  /** The status that tells a client of this protocol to wait, if not 429. */
  waitStatus?: number;
  /** Sends an error's message, if the protocol has a form of its own for that. The status is set. */
  sendError?(response: Response, message: string): void;
  parameters: Parameter[];
  /** The status of a good answer: 200 with a body in one of the formats, or 303 to one. */
  status: 200 | 303;
  formats: Format[] | ((site: Site) => Format[]);
  /** The class of what the answer describes. */
  describes?(site: Site): Iri;
  /** Parameter values that give a good answer, or undefined if nothing suitable is published. */
  example(site: Site): Record<string, string> | undefined;
  /** The body or the status line of the example's answer, where that is short. */
  exampleResponse?(site: Site, example: Record<string, string>): string | undefined;
  handle(exchange: Exchange): void | Promise<void>;
}

export function formatsOf({ formats }: Route, site: Site): Format[] {
  return typeof formats === 'function' ? formats(site) : formats;
}
