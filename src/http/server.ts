import { once } from 'node:events';
import { createServer, IncomingMessage, type RequestListener, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Express } from 'express';
import { codeOf, InputError, messageOf } from '../errors.js';
import { createIris } from '../rdf/iris.js';
import { type AppOptions, createApp, STALL_SECONDS } from './app.js';
import { Service, type ServiceOptions } from './service.js';

export interface ServeOptions extends Omit<ServiceOptions, 'base'>, AppOptions {
  /** By default, the address that the server listens on. */
  base?: string | undefined;
  /** 0 takes any free port. */
  port: number;
  host?: string | undefined;
  /** Runs once the port and the base URL are known to be good, and before the data folder is opened. */
  prepare?: (() => Promise<void>) | undefined;
}

export interface RunningServer {
  /** Where it listens, with a final slash. */
  url: string;
  service: Service;
  /** Lets the requests under way finish for a few seconds, and stops. */
  close(): Promise<void>;
}

/** A query in a URL can be long. */
const MAX_HEADER_BYTES = 2 ** 16;
const GRACE_MS = 5000;

export async function serve({
  port,
  host = '127.0.0.1',
  base,
  prepare,
  ...options
}: ServeOptions): Promise<RunningServer> {
  const stallMs = (options.stallSeconds ?? STALL_SECONDS) * 1000;
  class Request extends IncomingMessage {}
  class Response extends ServerResponse<Request> {}
  // Longer than the idle time of common proxies, which would otherwise reuse a connection that we have just closed.
  const server = createServer({
    maxHeaderSize: MAX_HEADER_BYTES,
    keepAliveTimeout: 65_000,
    requestTimeout: stallMs,
    headersTimeout: stallMs,
    connectionsCheckingInterval: stallMs / 4,
    IncomingMessage: Request,
    ServerResponse: Response,
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    if (codeOf(cause) === 'EADDRINUSE')
      throw new InputError(`Port ${port} is taken. Choose another with --port.`, { cause });
    // Windows sets ranges of ports aside for Hyper-V, and Linux those below 1024.
    if (codeOf(cause) === 'EACCES')
      throw new InputError(`The system does not allow port ${port}. Choose another with --port.`, { cause });
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${messageOf(cause)}.`, { cause });
  }
  const local = ['127.0.0.1', '0.0.0.0', '::'].includes(host);
  const url = `http://${local ? 'localhost' : host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`;
  const notYet: RequestListener = (_request, response) =>
    response.writeHead(503, { 'Retry-After': 5 }).end('The server is starting.\n');
  server.on('request', notYet);
  let service: Service | undefined;
  let app: Express;
  try {
    createIris(base ?? url, options.namespace);
    await prepare?.();
    service = new Service({ ...options, base: base ?? url });
    app = createApp(service, options);
  } catch (error) {
    server.close().closeAllConnections();
    await service?.close();
    throw error;
  }
  // Express changes the prototype of every request and response, which makes V8 slow with them from then on.
  // These are born with the prototype that it wants.
  app.request = Object.setPrototypeOf(Request.prototype, app.request);
  app.response = Object.setPrototypeOf(Response.prototype, app.response);
  server.off('request', notYet).on('request', app);
  return {
    url,
    service,
    async close() {
      const sweeping = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await once(server.close(), 'close');
      clearInterval(sweeping);
      clearTimeout(deadline);
      await service.close();
    },
  };
}
