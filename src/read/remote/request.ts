// Requests do not use fetch(), which knows no proxy, and takes a cut chunked or compressed answer for a whole one.
import { once } from 'node:events';
import { get as http, type IncomingMessage } from 'node:http';
import { get as https } from 'node:https';
import { checkServerIdentity } from 'node:tls';
import { codeOf, messageOf } from '../../errors.js';
import { VERSION } from '../../package.js';
import { decoded, isSameHost, shown } from './address.js';
import { Failure } from './failure.js';
import { proxyFor } from './proxy.js';
import type { Session } from './session.js';

export const DEFAULT_STALL_SECONDS = 120;
const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface Request {
  url: URL;
  headers?: Record<string, string>;
  /** Follows redirects to other hosts too, as a download may. */
  anyHost?: boolean;
}

export interface Answer {
  /** After redirects. */
  url: URL;
  message: IncomingMessage;
}

/** Gives the answer whatever its status. */
export async function send(session: Session, { url, headers, anyHost }: Request): Promise<Answer> {
  for (let [at, hops] = [url, 0]; hops <= MAX_REDIRECTS; hops++) {
    const message = await get(session, at, headers);
    session.reached = true;
    const { location } = message.headers;
    if (!REDIRECTS.includes(message.statusCode!) || location === undefined) return { url: at, message };
    message.destroy();
    const next = URL.canParse(location, at.href) ? new URL(location, at) : undefined;
    if (!next || !/^https?:$/.test(next.protocol))
      throw new Failure('it redirects to something that is no web address', { kind: 'refused' });
    if (!anyHost && !isSameHost(at, next)) {
      const advice = 'A service is followed only on the host that you name, so name that URL if you trust it';
      throw new Failure(`it redirects to ${shown(next)}. ${advice}`, {
        kind: 'refused',
        status: message.statusCode,
        fromService: true,
      });
    }
    at = next;
  }
  throw new Failure(`it redirects more than ${MAX_REDIRECTS} times`, { kind: 'refused' });
}

async function get(session: Session, url: URL, given: Request['headers']): Promise<IncomingMessage> {
  const { signal, stallTimeout = DEFAULT_STALL_SECONDS } = session.options;
  const { username, password } = session.url;
  const auth = username && isSameHost(session.url, url) ? `${decoded(username)}:${decoded(password)}` : null;
  const headers = { 'user-agent': `Fieldgraph/${VERSION}`, accept: '*/*', 'accept-encoding': 'gzip', ...given };
  const agent = proxyFor(url);
  const request = (url.protocol === 'https:' ? https : (http as typeof https))(url.origin + url.pathname + url.search, {
    headers,
    auth,
    agent,
    // Through a proxy, the certificate of a bare IP address would be checked against "localhost".
    checkServerIdentity: (_, certificate) => checkServerIdentity(url.hostname.replace(/^\[|\]$/g, ''), certificate),
    signal,
  });
  const silence = new Error(`the server has sent nothing for ${stallTimeout} s`);
  // A socket's own timeout does not run while a proxy is silent.
  const late = AbortSignal.timeout(stallTimeout * 1000);
  try {
    const waiting = signal ? AbortSignal.any([signal, late]) : late;
    const [message] = (await once(
      request.on('error', () => {}),
      'response',
      { signal: waiting },
    )) as [IncomingMessage];
    request.setTimeout(stallTimeout * 1000, () => message.destroy(silence));
    return message.on('error', () => {});
  } catch (error) {
    request.destroy();
    signal?.throwIfAborted();
    const code = codeOf(error) ?? '';
    const why =
      (late.aborted ? silence.message : messageOf(error).trim() || code) + (agent ? ', by way of the proxy' : '');
    if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
      const advice = 'If your organisation has certificates of its own, name their file in NODE_EXTRA_CA_CERTS';
      throw new Failure(`${why}. ${advice}`, { kind: 'unreachable', retries: 0 });
    }
    // A host that has never answered is more likely misspelt or down than busy.
    const retries = session.reached || code === 'ECONNRESET' ? undefined : Number(!late.aborted);
    throw new Failure(why, { kind: 'unreachable', retries });
  }
}
