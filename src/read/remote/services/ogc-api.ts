// OGC API - Features, part 1: https://docs.ogc.org/is/17-069r4/17-069r4.html
import { isObject, type Properties } from '../../../fields/value.js';
import { linksOf, nextLink } from '../../json/paging.js';
import { decoded, isSameHost, isSecret, withoutParameters, withParameters, withPath } from '../address.js';
import { optional } from '../failure.js';
import type { Session } from '../session.js';
import { getJson, textOf } from './documents.js';
import { followLink } from './links.js';
import { itemsLayer } from './ogc-items.js';
import type { Choice, Offer } from './service.js';

const PATH = /^(.*\/collections)(?:\/([^/]+?)(\/items)?)?(?:\.html|\.json|(?<=\/items)\.geojson)?\/?$/;
const PRESENTATION = ['f', 'limit', 'offset', 'startindex', 'cursor', 'after', 'page', 'resulttype', 'skipGeometry'];
const FILE = /\.(zip|7z|gz|gpkg|(geo)?parquet|fgb|gml|km[lz]|csv|xlsx|(?<!items\.)geojson)$/i;
const MAX_LIST_PAGES = 100;

export function looksLikeOgcApi(url: URL): boolean {
  return PATH.test(url.pathname) && !FILE.test(url.pathname);
}

/** Undefined if there is no such service at the URL. */
export async function offerOfOgcApi(session: Session): Promise<Offer | undefined> {
  const [, listPath, id, items] = PATH.exec(session.url.pathname) ?? [];
  const url = withoutParameters(session.url, PRESENTATION);
  // A server refuses the parameters that it does not know for a resource, and any may be a filter on a property.
  const plain = withoutParameters(
    url,
    [...url.searchParams.keys()].filter((name) => !isSecret(name) && !/^(map|lang)$/i.test(name)),
  );
  const describe = (path: string, retries?: number): Promise<Properties | undefined> =>
    asJson(session, withPath(plain, path), retries);
  const choice = (path: string, name: string, known?: Properties): Choice => ({
    names: [name],
    title: textOf(known?.title),
    polygons: known?.itemType === undefined || /^feature$/i.test(String(known.itemType)),
    open: async () =>
      itemsLayer(withPath(url, `${path}/items`), name, { ...known, ...(await optional(describe(path))) }),
  });
  if (id !== undefined) {
    const path = `${listPath}/${id}`;
    const known = items ? undefined : await describe(path);
    const isOne = items || (known && !known.features && linksOf(known, 'items').length > 0);
    return isOne ? { choices: [choice(path, decoded(id), known)], named: true } : undefined;
  }
  const path = listPath ?? listPathFrom(plain, await describe(url.pathname, 0));
  let list = path === undefined ? undefined : await describe(path);
  if (!list || !Array.isArray(list.collections)) return undefined;
  const all = new Map<string, Properties>();
  for (let pages = 0; list && pages < MAX_LIST_PAGES; pages++) {
    const before = all.size;
    for (const each of [list.collections].flat()) if (isObject(each)) all.set(String(each.id ?? each.name), each);
    const next = followLink({ next: nextLink(list), url: withPath(plain, path!) });
    list = next && all.size > before ? await getJson(session, next) : undefined;
  }
  const pathOf = (name: string): string => `${path}/${encodeURIComponent(name).replaceAll('%3A', ':')}`;
  return { choices: [...all].map(([name, known]) => choice(pathOf(name), name, known)), named: false };
}

function listPathFrom(url: URL, landing: Properties | undefined): string | undefined {
  const href = landing && linksOf(landing, 'data')[0]?.href;
  if (href === undefined || !URL.canParse(href, url.href)) return undefined;
  const link = new URL(href, url);
  const own = isSameHost(url, link) ? PATH.exec(link.pathname)?.[1] : undefined;
  return own ?? `${url.pathname.replace(/\/(index\.\w+)?$/, '')}/collections`;
}

/** The standard asks for JSON by `Accept`. Some servers go only by their own parameter. */
async function asJson(session: Session, url: URL, retries?: number): Promise<Properties | undefined> {
  return (
    (await getJson(session, url, retries)) ?? optional(getJson(session, withParameters(url, { f: 'json' }), retries))
  );
}
