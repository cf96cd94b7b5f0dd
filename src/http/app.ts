import compression from 'compression';
import express, { type Express, type RequestHandler, type Router } from 'express';
import { errorHandler, HttpError } from './errors.js';
import type { Route } from './route.js';
import { ROUTES } from './routes/index.js';
import type { Service } from './service.js';
import { pathPattern } from './templates.js';

/** The routes of a service as an Express application, which can listen or be mounted in another. */
export function createApp(service: Service): Express {
  const app = express().disable('x-powered-by');
  app.locals.contentSecurityPolicy = () => service.publication.contentSecurityPolicy;
  const router = express.Router();
  for (const route of ROUTES) mount(router, route, service);
  app.use(commonHeaders, compress());
  // A proxy may pass the base URL's path on, or strip it.
  const { pathname } = new URL(service.iris.base);
  if (pathname !== '/') app.use(pathname, router);
  app.use(router);
  app.use(() => {
    throw new HttpError(404, `There is nothing at this address. ${service.iris.at('service')} lists what there is.`);
  });
  app.use(errorHandler(service));
  return app;
}

function mount(router: Router, route: Route, service: Service): void {
  const methods = ['GET', 'HEAD', ...(route.posts ? ['POST'] : []), 'OPTIONS'];
  const allow = methods.join(', ');
  const refresh = (): void => service.refresh();
  router.all(pathPattern(route), (request, response) => {
    if (request.method === 'OPTIONS') {
      const asked = request.headers['access-control-request-headers'] ?? '*';
      response.writeHead(204, {
        Allow: allow,
        'Access-Control-Allow-Methods': allow,
        'Access-Control-Allow-Headers': asked,
        'Access-Control-Max-Age': 86400,
      });
      return void response.end();
    }
    if (!methods.includes(request.method)) {
      response.setHeader('Allow', allow);
      throw new HttpError(405, `This service is read-only, and this address takes ${allow}.`);
    }
    const mark = request.url.indexOf('?');
    const query = new URLSearchParams(mark < 0 ? '' : request.url.slice(mark));
    const params = request.params as Record<string, string>;
    return service.use(({ site, routes, descriptions, version }) =>
      route.handle({
        site,
        routes,
        descriptions,
        version,
        request,
        response,
        params,
        query,
        engine: service.engine,
        exports: service.exports,
        refresh,
      }),
    );
  });
}

const commonHeaders: RequestHandler = (_request, response, next) => {
  response.setHeader('Access-Control-Allow-Origin', '*');
  response.setHeader('Access-Control-Expose-Headers', '*');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Vary', 'Accept-Encoding');
  next();
};

/** The middleware slows every response that it wraps, so it is left out for a client that takes no encoding. */
function compress(): RequestHandler {
  const filter = (_request: unknown, response: express.Response): boolean =>
    response.statusCode !== 206 &&
    /^text\/|json|xml|n-triples|vector-tile/.test(String(response.getHeader('Content-Type')));
  const middleware = compression({ filter, level: 4 });
  return (request, response, next) =>
    request.headers['accept-encoding'] ? middleware(request, response, next) : next();
}
