import compression from 'compression';
import express, { type Express, type RequestHandler, type Router } from 'express';
import { quote, UsageError } from '../errors.js';
import { errorHandler } from './error-handler.js';
import { HttpError } from './errors.js';
import { createMetrics, type Metrics } from './metrics.js';
import { fromFormerBases } from './moved/bases.js';
import { movedTo } from './moved/redirect.js';
import { renamedAddress } from './moved/slugs.js';
import { limitClients } from './rate-limit.js';
import type { Route } from './route.js';
import { ROUTES } from './routes/index.js';
import { COMPRESSED } from './send.js';
import type { Service } from './service.js';
import { pathPattern } from './templates.js';

export interface AppOptions {
  /** How many costly requests a client may send in a minute; 0 is any number. By default 300, and any from loopback. */
  rateLimit?: number | undefined;
  /** The proxies whose X-Forwarded-For names the client: their addresses or subnets, or how many there are. */
  trustProxy?: string | number | undefined;
  /** A client that takes or sends nothing for this long is dropped. */
  stallSeconds?: number | undefined;
}

export const STALL_SECONDS = 60;

/** The routes of a service as an Express application, which can listen or be mounted in another. */
export function createApp(
  service: Service,
  { rateLimit, trustProxy = 'loopback', stallSeconds = STALL_SECONDS }: AppOptions = {},
): Express {
  const app = express().disable('x-powered-by');
  try {
    app.set('trust proxy', trustProxy);
  } catch {
    throw new UsageError(
      `${quote(trustProxy)} names no proxy. Give addresses such as 10.0.0.0/8, or the number of proxies.`,
    );
  }
  const [metrics, limit] = [createMetrics(), limitClients(rateLimit)];
  app.locals.stallMs = stallSeconds * 1000;
  app.locals.contentSecurityPolicy = () => service.publication.contentSecurityPolicy;
  const router = express.Router();
  for (const route of ROUTES) mount(router, route, service, metrics, limit);
  app.use(observe(service, metrics), commonHeaders, fromFormerBases(service), compress());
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

function mount(router: Router, route: Route, service: Service, metrics: Metrics, limit: RequestHandler): void {
  const methods = ['GET', 'HEAD', ...(route.posts ? ['POST'] : []), 'OPTIONS'];
  const allow = methods.join(', ');
  const limited: RequestHandler = (request, response, next) => {
    response.locals.route = route.name;
    response.locals.waitStatus = route.waitStatus;
    response.locals.sendError = route.sendError;
    const costly =
      request.method !== 'OPTIONS' && (route.costly === true || route.costly!(request, service.publication.site));
    return costly ? limit(request, response, next) : next();
  };
  router.all(pathPattern(route), ...(route.costly ? [limited] : []), (request, response) => {
    response.locals.route = route.name;
    response.locals.sendError = route.sendError;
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
    // A command may just have deleted a file that the publication names.
    service.refresh();
    const renamed = renamedAddress(service.publication.site, route, request);
    if (renamed) return movedTo(response, renamed);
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
        metrics,
      }),
    );
  });
}

/** The log gets no address and no query string, which may tell who asks what. */
function observe({ log }: Service, metrics: Metrics): RequestHandler {
  return ({ method, originalUrl, socket }, response, next) => {
    const began = performance.now();
    response.on('close', () => {
      const [ms, route = 'none'] = [performance.now() - began, response.locals.route];
      const status = response.writableFinished && !socket.destroyed ? response.statusCode : 499;
      metrics.observe(route, status, ms / 1000);
      log.debug?.(
        { method, path: originalUrl.split('?', 1)[0], route, status, ms: Math.round(ms) },
        'A request has ended',
      );
    });
    next();
  };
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
    response.statusCode !== 206 && COMPRESSED.test(String(response.getHeader('Content-Type')));
  const middleware = compression({ filter, level: 4 });
  return (request, response, next) =>
    request.headers['accept-encoding'] ? middleware(request, response, next) : next();
}
