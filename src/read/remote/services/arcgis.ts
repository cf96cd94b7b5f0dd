// The feature and map services of the ArcGIS REST API.
import type { About } from '../../../fields/metadata.js';
import { isObject, type Properties, type Value } from '../../../fields/value.js';
import { isSecret, withoutParameters, withParameters, withPath } from '../address.js';
import { optional } from '../failure.js';
import type { Session } from '../session.js';
import { queryLayer } from './arcgis-query.js';
import { getJson, textOf } from './documents.js';
import type { Choice, Offer } from './service.js';
import { licenseIn } from './terms.js';

const PATH = /^(.*\/(?:Feature|Map)Server)(?:\/(\d+)(?:\/query)?|\/layers|\/query)?\/?$/i;

export function looksLikeArcGis(url: URL): boolean {
  // A path that ends in "mapserver" is more often that of the program of this name.
  return (
    PATH.test(url.pathname) && /(Feature|Map)Server/.test(url.pathname.replace(/\/rest\/services\//i, 'MapServer'))
  );
}

/** Undefined if there is no such service at the URL. */
export async function offerOfArcGis(session: Session): Promise<Offer | undefined> {
  const { url } = session;
  const [, root, id] = PATH.exec(url.pathname)!;
  const plain = withParameters(
    withoutParameters(
      url,
      [...url.searchParams.keys()].filter((name) => !isSecret(name)),
    ),
    { f: 'json' },
  );
  const describe = (path: string, retries?: number): Promise<Properties | undefined> =>
    getJson(session, withPath(plain, root + path), retries);
  const choice = (layer: Properties, service?: Properties): Choice => ({
    names: [String(layer.id), textOf(layer.name) ?? ''],
    title: textOf(layer.name),
    polygons: [undefined, 'esriGeometryPolygon'].includes(textOf(layer.geometryType)),
    async open() {
      const full = { ...layer, ...(service && (await describe(`/${layer.id}`))) };
      const item = await optional(describe('/info/iteminfo', 0));
      const about = await aboutOf(session, full, service ?? (await optional(describe('', 0))), item);
      return queryLayer(session, withPath(url, `${root}/${layer.id}/query`), full, about);
    },
  });
  if (id !== undefined) {
    const layer = await describe(`/${id}`);
    if (!layer) return undefined;
    if (layer.type !== 'Group Layer') return { choices: [choice({ ...layer, id })], named: true };
  }
  const service = await describe('');
  if (!Array.isArray(service?.layers)) return undefined;
  const layers = service.layers.filter(
    (layer): layer is Properties => isObject(layer) && !layer.subLayerIds && !/Group|Raster/.test(String(layer.type)),
  );
  const inGroup = layers.filter(({ parentLayerId }) => String(parentLayerId) === id);
  return { choices: (inGroup.length > 0 ? inGroup : layers).map((layer) => choice(layer, service)), named: false };
}

async function aboutOf(
  { note }: Session,
  layer: Properties,
  service: Properties = {},
  item: Properties = {},
): Promise<About> {
  return {
    title: textOf(layer.name),
    description: (await plainText(layer.description)) ?? (await plainText(service.serviceDescription)),
    attribution: textOf(layer.copyrightText) ?? textOf(service.copyrightText),
    license: licenseIn(await plainText(item.licenseInfo), note),
  };
}

/** ArcGIS's descriptions are HTML. A link's address follows its text. */
async function plainText(html: Value | undefined): Promise<string | undefined> {
  if (!textOf(html)) return undefined;
  const { default: sanitize } = await import('sanitize-html');
  const [texts, links]: [string[], string[]] = [[], []];
  const options = {
    allowedTags: [],
    textFilter: (text: string) => String(texts.push(text)),
    onOpenTag: (name: string, { href }: Record<string, string>) =>
      void (href ? links.push(href) : /^(p|div|br|li)$/.test(name) && texts.push(' ')),
  };
  sanitize(String(html), options);
  const text = texts
    .join('')
    .replace(/&(lt|gt|quot|amp);/g, (_, name) => ({ lt: '<', gt: '>', quot: '"', amp: '&' })[name as 'lt']);
  return textOf([text, ...links.filter((link) => !text.includes(link))].join(' ').replace(/\s+/g, ' '));
}
