import { isSameHost, parameter, secretsOf, withParameters } from '../address.js';
import type { Page } from './service.js';

/**
 * The request for a page's next link, on the host that the user named. A server behind a proxy often writes its inner
 * address or scheme into links, so of a link to another host only the query counts, and that host is never asked.
 */
export function followLink({ next, url }: Pick<Page, 'next' | 'url'>): URL | undefined {
  if (next === undefined || !URL.canParse(next, url.href)) return undefined;
  const link = new URL(next, url);
  const target = new URL(isSameHost(url, link) ? link : url);
  target.search = link.search;
  if (target.search === '' && !isSameHost(url, link)) return undefined;
  const dropped = secretsOf(url).filter(([name]) => parameter(target, name) === undefined);
  return withParameters(target, Object.fromEntries(dropped));
}
