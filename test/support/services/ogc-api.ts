// A mock of OGC API - Features, part 1, after OGC 17-069r4. Its errors and `f` are as pygeoapi has them.
import { madeUpLayer, mock, type Quirks } from './layer.js';

interface Own {
  collections?: string[];
  /** Changes each next link. Null leaves them out. */
  link?: ((next: URL, own: URL) => URL | string) | null;
  /** Refuses a larger limit, as the standard's first edition has it. */
  maxLimit?: number;
  key?: string;
}

export async function ogcApi({ collections = ['parcels'], link = (next) => next, ...quirks }: Quirks & Own = {}) {
  const layer = madeUpLayer(quirks);
  const server = await mock(quirks, (url, query, { headers }) => {
    const json = (body: object, status = 200): [number, string, string] => [
      status,
      'application/json',
      JSON.stringify(body),
    ];
    const refuse = (description: string) => json({ code: 'InvalidParameterValue', description }, 400);
    const collection = (id: string) => ({
      id,
      title: `Made-up ${id}`,
      links: [
        { rel: 'items', type: 'application/geo+json', href: `${url.origin}/ogc/collections/${id}/items` },
        { rel: 'license', title: 'CC0-1.0', href: `https://example.org/cc0${url.search}` },
      ],
    });
    if (quirks.key && query.get('apikey') !== quirks.key)
      return json({ code: 'Forbidden', description: `no access to ${url}` }, 403);
    if (query.get('f') === 'html' || !/json/.test(query.get('f') ?? headers.accept))
      return [200, 'text/html', '<!DOCTYPE html><html></html>'];
    const [, , list, id, items] = url.pathname.split('/');
    const known = ['f', 'apikey', ...(items ? ['limit', 'offset', 'crop'] : [])];
    if ([...query.keys()].some((name) => !known.includes(name))) return refuse('unknown query parameter');
    if (!list) return json({ links: [{ rel: 'data', href: `${url.origin}/ogc/collections` }] });
    if (!id) return json({ collections: collections.map(collection), links: [] });
    if (!collections.includes(id)) return json({ code: 'NotFound', description: 'Collection not found' }, 404);
    if (!items) return json(collection(id));
    const [offset, limit] = [Number(query.get('offset')), Number(query.get('limit') ?? 10)];
    if (limit > (quirks.maxLimit ?? Infinity)) return refuse('limit is too large');
    const all = layer.matching(query.get('crop'));
    const { some, more } = layer.page(all, offset, limit);
    const next = new URL(url);
    next.searchParams.set('offset', String(offset + some.length));
    next.searchParams.delete('apikey');
    const page = {
      type: 'FeatureCollection',
      features: some.map(({ properties, ring }) => ({
        type: 'Feature',
        properties,
        geometry: { type: 'Polygon', coordinates: [ring] },
      })),
      numberMatched: layer.total(all),
      numberReturned: some.length,
      timeStamp: new Date().toISOString(),
      queryTime: performance.now(),
      links: more && link ? [{ rel: 'next', type: 'application/geo+json', href: link(next, url) }] : [],
    };
    return [200, 'application/geo+json', JSON.stringify(page), offset];
  });
  return { ...server, ...layer, url: `${server.url}ogc`, items: `${server.url}ogc/collections/parcels/items` };
}
