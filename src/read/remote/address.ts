// URLs as users paste them, which may hold credentials.
import { UsageError } from '../../errors.js';

const SECRET =
  /token|secret|passw|pwd|credential|signature|session|^(x-(amz|goog)-|auth|user(name)?$|sig$|expires$)|key$/i;

export function isUrl(source: string): boolean {
  return /^https?:\/\//i.test(source);
}

export function parseUrl(source: string): URL {
  if (!URL.canParse(source)) throw new UsageError(`${source.replace(/(?<=\/\/).*@|\?.*/gs, '')} is not a valid URL.`);
  const url = new URL(source);
  url.hash = '';
  return url;
}

export function isSecret(name: string): boolean {
  return SECRET.test(name);
}

export function secretsOf(url: URL): [name: string, value: string][] {
  return [...url.searchParams].filter(([name]) => SECRET.test(name));
}

/** The URL without its credentials, as it may stand in a message. */
export function shown(url: URL): string {
  const query = url.search.replace(/(?<=[?&])([^=&]*)=[^&]*/g, (pair, name) =>
    SECRET.test(name) ? `${name}=***` : pair,
  );
  return url.origin + url.pathname + query;
}

/** A path or URL that the user typed, as it may stand in a message. */
export function withoutSecrets(source: string): string {
  return isUrl(source) ? shown(parseUrl(source)) : source;
}

/** What a server wrote, without the credentials that it may repeat. */
export function scrubbed(text: string, url: URL): string {
  const secrets = [url.password, ...secretsOf(url).map(([, value]) => value)].filter(({ length }) => length > 3);
  return secrets
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}

/** WFS and ArcGIS take a parameter's name in any case. */
export function parameter(url: URL, name: string): string | undefined {
  return [...url.searchParams].find(([other]) => other.toLowerCase() === name.toLowerCase())?.[1] || undefined;
}

/** A copy with those parameters, and without the ones that are undefined. The others stay exactly as they were written. */
export function withParameters(url: URL, values: Record<string, string | number | undefined>): URL {
  const names = Object.keys(values).map((name) => name.toLowerCase());
  const kept = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair && !names.includes(decoded(pair.split('=')[0]!).toLowerCase()));
  const added = Object.entries(values).flatMap(([name, value]) =>
    value === undefined
      ? []
      : `${encodeURIComponent(name)}=${encodeURIComponent(value).replace(/%2C|%3A/g, decodeURIComponent)}`,
  );
  const copy = new URL(url);
  copy.search = [...kept, ...added].join('&');
  return copy;
}

export function withoutParameters(url: URL, names: string[]): URL {
  return withParameters(url, Object.fromEntries(names.map((name) => [name, undefined])));
}

export function withPath(url: URL, path: string): URL {
  const copy = new URL(url);
  copy.pathname = path;
  return copy;
}

/** Text that may or may not be percent-encoded. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The same host and port, or the step from plain HTTP to HTTPS on it. */
export function isSameHost(from: URL, to: URL): boolean {
  return from.origin === to.origin || (from.host === to.host && to.protocol === 'https:');
}
