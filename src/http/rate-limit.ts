import type { Request, RequestHandler, Response } from 'express';
import { ipKeyGenerator, rateLimit } from 'express-rate-limit';
import { HttpError } from './errors.js';

export const DEFAULT_RATE = 300;

/** With more, one client could fill the whole queue of queries. */
const MAX_AT_ONCE = 8;

/** The address that the nearest trusted proxy has seen. Some proxies add the port. */
function addressOf({ ip = '' }: Request): string {
  return ip.replace(/^\[(.*)\](:\d+)?$|^(?:::ffff:)?([\d.]+)(:\d+)?$/i, '$1$3');
}

function wait({ locals }: Response, message: string): HttpError {
  return new HttpError(locals.waitStatus ?? 429, message);
}

/** Limits each client's costly requests to `perMinute`. If that is not given, there is a default for all but loopback. */
export function limitClients(perMinute: number | undefined): RequestHandler {
  const limit = perMinute ?? DEFAULT_RATE;
  const keyOf = (request: Request): string => ipKeyGenerator(addressOf(request));
  const count = rateLimit({
    windowMs: 60_000,
    limit,
    keyGenerator: keyOf,
    standardHeaders: 'draft-7',
    legacyHeaders: false,
    validate: false,
    handler: (_request, response, next) =>
      next(
        wait(response, `A client may send ${limit} costly requests a minute. Try again shortly, or download a dump.`),
      ),
  });
  const running = new Map<string, number>();
  return (request, response, next) => {
    if (limit === 0 || (perMinute === undefined && /^(127\.|::1$)/.test(addressOf(request)))) return next();
    const key = keyOf(request);
    if ((running.get(key) ?? 0) >= MAX_AT_ONCE) {
      response.setHeader('Retry-After', 1);
      return next(wait(response, `A client may have ${MAX_AT_ONCE} costly requests under way. Wait for one to end.`));
    }
    running.set(key, (running.get(key) ?? 0) + 1);
    response.once('close', () =>
      running.get(key) === 1 ? running.delete(key) : running.set(key, running.get(key)! - 1),
    );
    return count(request, response, next);
  };
}
