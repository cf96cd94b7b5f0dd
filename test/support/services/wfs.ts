// A mock of WFS 2.0, after OGC 09-025r2. Its vendor's parameter and its way with a table without a key are GeoServer's.
import { feature, featureCollection, polygon } from '../files.js';
import { madeUpLayer, mock, type Quirks } from './layer.js';

const NAMESPACES = Object.entries({
  wfs: 'http://www.opengis.net/wfs/2.0',
  gml: 'http://www.opengis.net/gml/3.2',
  ows: 'http://www.opengis.net/ows/1.1',
  xlink: 'http://www.w3.org/1999/xlink',
  farm: 'https://example.org/farm',
})
  .map(([prefix, iri]) => `xmlns:${prefix}="${iri}"`)
  .join(' ');
const CRS = 'urn:ogc:def:crs:EPSG::4326';
const escaped = (value: unknown) => String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;');

export const exceptionReport = (text: string) =>
  `<ows:ExceptionReport ${NAMESPACES} version="2.0.0"><ows:Exception exceptionCode="NoApplicableCode"><ows:ExceptionText>${text}</ows:ExceptionText></ows:Exception></ows:ExceptionReport>`;

const capabilities = (endpoint: string, types: string[]) => `<wfs:WFS_Capabilities ${NAMESPACES} version="2.0.0">
  <ows:ServiceIdentification><ows:Title>Made-up</ows:Title><ows:ServiceType>WFS</ows:ServiceType><ows:Fees>NONE</ows:Fees>
    <ows:AccessConstraints>Creative Commons Attribution 4.0</ows:AccessConstraints></ows:ServiceIdentification>
  <ows:ServiceProvider><ows:ProviderName>A made-up agency</ows:ProviderName></ows:ServiceProvider>
  <ows:OperationsMetadata>
    <ows:Operation name="GetFeature"><ows:DCP><ows:HTTP><ows:Get xlink:href="${endpoint}"/></ows:HTTP></ows:DCP>
      <ows:Constraint name="CountDefault"><ows:NoValues/><ows:DefaultValue>10</ows:DefaultValue></ows:Constraint></ows:Operation>
    <ows:Constraint name="ImplementsResultPaging"><ows:NoValues/><ows:DefaultValue>TRUE</ows:DefaultValue></ows:Constraint>
  </ows:OperationsMetadata>
  <wfs:FeatureTypeList>${types.map((name) => `<wfs:FeatureType><wfs:Name>farm:${name}</wfs:Name><wfs:Title>Made-up ${name}</wfs:Title><wfs:DefaultCRS>${CRS}</wfs:DefaultCRS></wfs:FeatureType>`).join('')}</wfs:FeatureTypeList>
</wfs:WFS_Capabilities>`;

const COLUMNS = {
  geom: 'gml:SurfacePropertyType',
  id: 'xsd:string',
  crop: 'xsd:string',
  code: 'xsd:string',
  ha: 'xsd:double',
};
const schema = (
  name: string,
) => `<xsd:schema xmlns:xsd="http://www.w3.org/2001/XMLSchema" ${NAMESPACES} targetNamespace="https://example.org/farm" elementFormDefault="qualified">
  <xsd:complexType name="${name}Type"><xsd:complexContent><xsd:extension base="gml:AbstractFeatureType"><xsd:sequence>
    ${Object.entries(COLUMNS)
      .map(([column, type]) => `<xsd:element minOccurs="0" name="${column}" type="${type}"/>`)
      .join('')}
  </xsd:sequence></xsd:extension></xsd:complexContent></xsd:complexType>
  <xsd:element name="${name}" substitutionGroup="gml:AbstractFeature" type="farm:${name}Type"/>
</xsd:schema>`;

const member = (name: string, id: string, { properties, ring }) => `<wfs:member><farm:${name} gml:id="${id}">
  <farm:geom><gml:Polygon gml:id="${id}.geom" srsName="${CRS}" srsDimension="2"><gml:exterior><gml:LinearRing>
    <gml:posList>${ring.map(([x, y]) => `${y} ${x}`).join(' ')}</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></farm:geom>
  ${Object.entries(properties)
    .map(([column, value]) => `<farm:${column}>${escaped(value)}</farm:${column}>`)
    .join('')}
</farm:${name}></wfs:member>`;

interface Own {
  types?: string[];
  noKey?: boolean;
  /** Only `resultType=hits` gives the total. */
  lazyTotal?: boolean;
  noLinks?: boolean;
}

export async function wfs({ types = ['parcels'], ...quirks }: Quirks & Own = {}) {
  const layer = madeUpLayer(quirks);
  let requests = 0;
  const server = await mock(quirks, (url, query) => {
    const refuse = (text: string): [number, string, string] => [400, 'text/xml', exceptionReport(text)];
    const [request, name] = [
      query.get('request'),
      (query.get('typenames') ?? query.get('typename'))?.replace('farm:', '') ?? '',
    ];
    if (query.get('service') !== 'WFS' || !request) return refuse('Could not determine the request');
    if (request === 'GetCapabilities') return [200, 'text/xml', capabilities(url.origin + url.pathname, types)];
    if (!types.includes(name)) return refuse(`Feature type ${name} unknown`);
    if (request === 'DescribeFeatureType') return [200, 'text/xml', schema(name)];
    if (quirks.noKey && query.has('startindex') && !query.has('sortby'))
      return refuse('Cannot do natural order without a primary key');
    const all = layer.matching(/crop='(.*)'/.exec(query.get('cql_filter') ?? '')?.[1]);
    const [hits, offset] = [query.get('resulttype') === 'hits', Number(query.get('startindex'))];
    const { some, more } = hits
      ? { some: [], more: false }
      : layer.page(all, offset, Number(query.get('count') ?? Infinity), query.has('sortby'));
    const next = new URLSearchParams({ ...Object.fromEntries(query), startindex: String(offset + some.length) });
    const link = more && !quirks.noLinks ? ` next="${escaped(`${url.origin}${url.pathname}?${next}`)}"` : '';
    const matched = (quirks.lazyTotal && !hits ? undefined : layer.total(all)) ?? 'unknown';
    const idOf = ({ number }) => (quirks.noKey ? `${name}.fid--4f3a_18c${requests++}_-7ffe` : `${name}.${number}`);
    if (query.get('outputformat') === 'application/json') {
      const features = some.map((field) => feature(idOf(field), field.properties, polygon(field.ring)));
      return [200, 'application/json', JSON.stringify(featureCollection(features, { totalFeatures: matched })), offset];
    }
    const body = `<?xml version="1.0" encoding="UTF-8"?>
<wfs:FeatureCollection ${NAMESPACES} timeStamp="${new Date().toISOString()}" numberMatched="${matched}" numberReturned="${some.length}"${link}>${some.map((field) => member(name, idOf(field), field)).join('')}</wfs:FeatureCollection>`;
    return hits ? [200, 'text/xml', body] : [200, 'application/gml+xml; version=3.2', body, offset];
  });
  return { ...server, ...layer, root: server.url, url: `${server.url}geoserver/wfs` };
}
