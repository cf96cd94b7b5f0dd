import type { Agent } from 'node:http';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { InputError } from '../../errors.js';

/** The way to a URL that HTTPS_PROXY, HTTP_PROXY and NO_PROXY ask for, if it is not the direct one. */
export function proxyFor({ href, protocol }: URL): Agent | undefined {
  const found = getProxyForUrl(href);
  if (!found) return undefined;
  // The library would give a proxy without a scheme that of the request. Other programs take it as plain HTTP.
  const bare = found.replace(/^https:\/\//, '');
  const proxy =
    ['https_proxy', 'HTTPS_PROXY'].some((name) => process.env[name] === bare) && !bare.includes('://')
      ? `http://${bare}`
      : found;
  if (!/^https?:/i.test(proxy) || !URL.canParse(proxy))
    throw new InputError(
      'The proxy is not an http or https URL. Set HTTPS_PROXY and HTTP_PROXY to one such as http://proxy.example.org:8080.',
    );
  return protocol === 'https:' ? new HttpsProxyAgent(proxy) : new HttpProxyAgent(proxy);
}
