// HTTP Digest authentication (RFC 7616), which is all that Virtuoso's protected addresses take.
import { createHash, randomUUID } from 'node:crypto';

export interface Account {
  user: string;
  password: string;
}

/** Gives the Authorization header for one request. */
export type Signer = (method: string, url: string) => string;

const HASHES = new Map([
  ['MD5', 'md5'],
  ['SHA-256', 'sha256'],
  ['SHA-512-256', 'sha512-256'],
]);

/** The parameters of each Digest challenge in a WWW-Authenticate header, which may hold other schemes too. */
function challengesIn(header: string): Map<string, string>[] {
  const challenges: Map<string, string>[] = [];
  let current: Map<string, string> | undefined;
  for (const [, name, inQuotes, bare] of header.matchAll(/([^\s,=]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g)) {
    const value = inQuotes?.replace(/\\(.)/g, '$1') ?? bare;
    if (value !== undefined) current?.set(name!.toLowerCase(), value);
    else {
      current = name!.toLowerCase() === 'digest' ? new Map() : undefined;
      if (current) challenges.push(current);
    }
  }
  return challenges;
}

function signerFor(challenge: Map<string, string>, account: Account): Signer | undefined {
  const { realm = '', nonce, opaque, qop, algorithm = 'MD5' } = Object.fromEntries(challenge);
  const hashName = HASHES.get(algorithm.toUpperCase().replace(/-SESS$/, ''));
  if (!hashName || nonce === undefined || (qop !== undefined && !qop.split(/\s*,\s*/).includes('auth')))
    return undefined;
  // Node reads and writes headers a byte to a character, so the account's UTF-8 is put in that form too.
  const [username, password] = [account.user, account.password].map((text) => Buffer.from(text).toString('latin1'));
  const hash = (...parts: unknown[]): string => createHash(hashName).update(parts.join(':'), 'latin1').digest('hex');
  const cnonce = randomUUID().replaceAll('-', '');
  const identity = hash(username, realm, password);
  const secret = /-sess$/i.test(algorithm) ? hash(identity, nonce, cnonce) : identity;
  let count = 0;
  return (method, url) => {
    const { pathname, search } = new URL(url);
    const [uri, nc] = [pathname + search, (++count).toString(16).padStart(8, '0')];
    const response = hash(secret, nonce, ...(qop ? [nc, cnonce, 'auth'] : []), hash(method, uri));
    const strings = Object.entries({ username, realm, nonce, uri, response, opaque, cnonce: qop && cnonce }).flatMap(
      ([name, value]) => (value === undefined ? [] : `${name}="${value.replace(/["\\]/g, '\\$&')}"`),
    );
    return `Digest ${[...strings, `algorithm=${algorithm}`, ...(qop ? ['qop=auth', `nc=${nc}`] : [])].join(', ')}`;
  };
}

/** Undefined if the header has no Digest challenge that can be met. */
export function digestSigner(wwwAuthenticate: string, account: Account): Signer | undefined {
  return challengesIn(wwwAuthenticate)
    .map((challenge) => signerFor(challenge, account))
    .find(Boolean);
}
