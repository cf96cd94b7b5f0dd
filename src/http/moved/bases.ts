// Requests under a base URL that config.yaml names as a former one. Nothing in a request has a say in the host that it
// is sent on to.
import type { Request, RequestHandler } from 'express';
import { ROUTES } from '../routes/index.js';
import type { Service } from '../service.js';
import { pathPattern } from '../templates.js';
import { movedTo, splitTarget } from './redirect.js';

/** A supervisor asks for these under any name of the machine. */
const PROBES = /^(health|ready|metrics)\/?$/;
const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;
const PATTERNS = ROUTES.map(pathPattern);

export function fromFormerBases(service: Service): RequestHandler {
  const base = new URL(service.iris.base);
  return (request, response, next) => {
    const { former_bases: formers } = service.publication.site.config;
    if (!formers || request.method === 'OPTIONS') return next();
    const [path, search] = splitTarget(request.originalUrl);
    const former = formers
      .map((url) => new URL(url.replace(/\/*$/, '/')))
      .sort((a, b) => b.pathname.length - a.pathname.length)
      .find((url) => isUnder(url, base, request, path));
    const rest = former && path.slice(isBelow(former, path) ? former.pathname.length : 1);
    if (rest === undefined || PROBES.test(rest)) return next();
    response.locals.route = 'former-base';
    movedTo(response, base.href + rest + search);
  };
}

function isBelow({ pathname }: URL, path: string): boolean {
  return `${path}/`.startsWith(pathname);
}

/** Whether the client has asked under `former`. Where a request under `base` could look the same, it has not. */
function isUnder(former: URL, base: URL, request: Request, path: string): boolean {
  const isRoute = (local: string): boolean => PATTERNS.some((pattern) => pattern.test(local));
  // Express takes X-Forwarded-Host only from a trusted proxy.
  const asked = `${former.protocol}//${request.host}`;
  const hasHost = URL.canParse(asked) && new URL(asked).host === former.host && !namesUpstream(former, base, request);
  // A proxy for the former host may have stripped the former path.
  if (hasHost && former.host !== base.host) return isBelow(former, path) || isRoute(path);
  if (!isBelow(former, path)) return false;
  if (former.pathname === base.pathname)
    return hasHost && former.protocol !== base.protocol && isForwardedAs(request, former.protocol);
  // A proxy may have stripped today's path, or put its own host in place of the client's.
  const isOurs = isBelow(base, path) && base.pathname.length > former.pathname.length;
  if (isOurs || request.headers['x-forwarded-prefix'] !== undefined) return false;
  return former.pathname === '/' ? hasHost : !isRoute(path);
}

/** Behind a proxy that does not say, every request seems to be plain HTTP. */
function isForwardedAs({ headers, protocol }: Request, wanted: string): boolean {
  return headers['x-forwarded-proto'] === protocol && `${protocol}:` === wanted;
}

/** Whether the former host is only what a proxy for today's calls this server. */
function namesUpstream(former: URL, base: URL, { headers }: Request): boolean {
  const forwarded = headers['x-forwarded-host'];
  if (forwarded !== undefined) return forwarded === base.host && former.host !== base.host;
  const isProxied = ['x-forwarded-for', 'x-forwarded-proto', 'x-real-ip', 'forwarded', 'via'].some(
    (name) => headers[name],
  );
  return isProxied && LOOPBACK.test(former.hostname);
}
