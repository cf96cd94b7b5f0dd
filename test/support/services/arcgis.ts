// A mock of a feature service, after the pages "Query (Feature Service/Layer)" and "Geometry objects" of the ArcGIS REST API.
import { madeUpLayer, mock, type Quirks } from './layer.js';

const TYPES = { OBJECTID: 'OID', id: 'String', crop: 'String', code: 'String', ha: 'Double', sown: 'Date' };
const FIELDS = Object.entries(TYPES).map(([name, type]) => ({ name, alias: name, type: `esriFieldType${type}` }));
const spatialReference = { wkid: 4326, latestWkid: 4326 };

interface Own {
  /** The names of its layers, with their kinds of geometry. */
  layers?: Record<string, string>;
  /** As before 10.3. */
  noPagination?: boolean;
  token?: string;
}

export const arcGisError = (code: number, message: string) => JSON.stringify({ error: { code, message, details: [] } });

export async function arcGis({ layers = { Gates: 'Point', Parcels: 'Polygon' }, ...quirks }: Quirks & Own = {}) {
  const layer = madeUpLayer(quirks);
  const listed = Object.entries(layers).map(([name, type], id) => ({
    id,
    name,
    geometryType: `esriGeometry${type}`,
    subLayerIds: null,
  }));
  const server = await mock(quirks, (url, query) => {
    const json = (body: object): [number, string, string] => [200, 'application/json', JSON.stringify(body)];
    const refuse = (code: number, text: string): [number, string, string] => [
      200,
      'application/json',
      arcGisError(code, text),
    ];
    if (!/^p?json$/.test(query.get('f') ?? '')) return [200, 'text/html', '<html></html>'];
    if (quirks.token && query.get('token') !== quirks.token) return refuse(498, 'Invalid Token');
    const [id, operation] = url.pathname.split('/').slice(6);
    if (!id)
      return json({
        currentVersion: 10.91,
        serviceDescription: '<p>Made-up <b>fields</b> &amp; gates</p>',
        layers: listed,
        tables: [],
      });
    if (id === 'info')
      return json({ licenseInfo: '<a href="https://creativecommons.org/licenses/by/4.0/">CC BY 4.0</a>' });
    if (!listed[id]) return refuse(400, 'Invalid URL');
    if (!operation) {
      const paging = quirks.noPagination
        ? {}
        : { advancedQueryCapabilities: { supportsPagination: true, supportsOrderBy: true } };
      return json({
        ...listed[id],
        type: 'Feature Layer',
        copyrightText: 'A made-up agency',
        maxRecordCount: 1000,
        fields: FIELDS,
        ...paging,
      });
    }
    if (!query.get('where') && !query.get('objectids')) return refuse(400, 'Unable to complete operation.');
    if (quirks.noPagination && query.has('resultoffset')) return refuse(400, 'Pagination is not supported.');
    const ids = query.get('objectids')?.split(',').map(Number);
    const all = layer
      .matching(/crop='(.*)'/.exec(query.get('where') ?? '')?.[1])
      .filter(({ number }) => ids?.includes(number) ?? true);
    if (query.get('returncountonly') === 'true')
      return quirks.noTotal ? refuse(400, 'Unable to complete operation.') : json({ count: all.length });
    if (query.get('returnidsonly') === 'true')
      return json({ objectIdFieldName: 'OBJECTID', objectIds: all.map(({ number }) => number).reverse() });
    const offset = Number(query.get('resultoffset'));
    const { some, more } = layer.page(all, offset, Number(query.get('resultrecordcount') ?? 1000), ids !== undefined);
    const features = some.map(({ number, properties, ring }) => ({
      attributes: { OBJECTID: number, ...properties, sown: 1709510400000 },
      geometry: { rings: [ring.toReversed()] },
    }));
    const described = some.length > 0 && { geometryType: 'esriGeometryPolygon', spatialReference, fields: FIELDS };
    const page = {
      objectIdFieldName: 'OBJECTID',
      ...described,
      features,
      ...(more && { exceededTransferLimit: true }),
    };
    return [...json(page), ids ? (ids[0]! - 1) / 3 : offset];
  });
  return { ...server, ...layer, url: `${server.url}arcgis/rest/services/Farm/FeatureServer` };
}
