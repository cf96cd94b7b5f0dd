// Web Feature Service 2.0 (OGC 09-025r2). A server that has only 1.1 or 1.0 is asked in those terms.
import { countOf } from '../../json/paging.js';
import { parameter, withoutParameters, withParameters } from '../address.js';
import { optional } from '../failure.js';
import type { Session } from '../session.js';
import { type Element, find, localName, textAt } from '../xml.js';
import { getXml } from './documents.js';
import { gmlPages } from './gml-pages.js';
import { geoJsonPages } from './json-pages.js';
import { followLink } from './links.js';
import { type Choice, type Offer, PAGE_SIZE, type ServiceLayer, type Way } from './service.js';
import { licenseIn } from './terms.js';
import { type Route, walk } from './walk.js';

const PRESENTATION = [
  ...['service', 'request', 'version', 'acceptVersions', 'sections', 'typeNames', 'typeName'],
  ...['count', 'maxFeatures', 'startIndex', 'resultType', 'outputFormat', 'format_options', 'exceptions'],
];
const SELECTION = [
  'filter',
  'bbox',
  'cql_filter',
  'resourceId',
  'featureId',
  'propertyName',
  'sortBy',
  'srsName',
  'storedQuery_id',
];

export function looksLikeWfs(url: URL): boolean {
  const service = parameter(url, 'service');
  if (service !== undefined) return /^wfs$/i.test(service);
  return (
    /^Get(Feature|Capabilities)$/i.test(parameter(url, 'request') ?? '') ||
    /\/(wfs|ows|WFSServer)\/?$/i.test(url.pathname)
  );
}

/** Undefined if there is no such service at the URL. */
export async function offerOfWfs(session: Session): Promise<Offer | undefined> {
  const { url } = session;
  const endpoint = withParameters(withoutParameters(url, PRESENTATION), { SERVICE: 'WFS' });
  const typed = parameter(url, 'typeNames') ?? parameter(url, 'typeName');
  const named = typed !== undefined || parameter(url, 'storedQuery_id') !== undefined;
  // The language of a filter, and the order of a box's axes, depend on the version that it was written for.
  const pinned = ['filter', 'bbox', 'cql_filter', 'featureId'].some((name) => parameter(url, name))
    ? parameter(url, 'version')
    : undefined;
  const request = withParameters(withoutParameters(endpoint, SELECTION), {
    REQUEST: 'GetCapabilities',
    VERSION: pinned ?? '2.0.0',
  });
  const asking = getXml(session, request, looksLikeWfs(url) ? undefined : 0);
  const { root } = (await (named ? optional(asking) : asking)) ?? {};
  if (root?.name !== 'WFS_Capabilities' && !named) return undefined;
  const version = pinned ?? root?.attributes.version ?? parameter(url, 'version') ?? '2.0.0';
  const types = find(root, 'FeatureTypeList', 'FeatureType');
  const choice = (name: string | undefined, type: Element | undefined): Choice => ({
    names: name === undefined ? [] : [name, localName(name)],
    title: textAt(type, 'Title'),
    open: () => layerOf(session, withParameters(endpoint, { VERSION: version }), name, aboutOf(session, root, type)),
  });
  const typeOf = (name: string): Element | undefined =>
    types.find((type) => textAt(type, 'Name') === name) ??
    types.find((type) => localName(textAt(type, 'Name') ?? '') === name);
  if (typed !== undefined) return { choices: typed.split(',').map((name) => choice(name, typeOf(name))), named };
  return {
    choices: named ? [choice(undefined, undefined)] : types.map((type) => choice(textAt(type, 'Name'), type)),
    named,
  };
}

function aboutOf({ note }: Session, root: Element | undefined, type: Element | undefined): ServiceLayer['about'] {
  const [service] = [...find(root, 'ServiceIdentification'), ...find(root, 'Service')];
  const provider = textAt(root, 'ServiceProvider', 'ProviderName');
  return {
    title: textAt(type, 'Title'),
    description: textAt(type, 'Abstract'),
    license: licenseIn(textAt(service, 'AccessConstraints'), note) ?? licenseIn(textAt(service, 'Fees'), () => {}),
    providers: provider === undefined ? undefined : [{ name: provider }],
  };
}

async function layerOf(
  session: Session,
  endpoint: URL,
  name: string | undefined,
  about: ServiceLayer['about'],
): Promise<ServiceLayer> {
  const [TYPE, COUNT] = parameter(endpoint, 'version')!.startsWith('1')
    ? ['TYPENAME', 'MAXFEATURES']
    : ['TYPENAMES', 'COUNT'];
  const plain = withParameters(endpoint, { REQUEST: 'GetFeature', [TYPE]: name });
  // Every server has GML. JSON has other ids and columns, so whoever asks for it gets it.
  const json = /json/i.test(parameter(session.url, 'outputFormat') ?? '');
  const query = json ? withParameters(plain, { OUTPUTFORMAT: parameter(session.url, 'outputFormat') }) : plain;
  // The standard spells this request's parameter in both ways, and servers know one or the other.
  const describe = withParameters(withoutParameters(endpoint, SELECTION), {
    REQUEST: 'DescribeFeatureType',
    TYPENAME: name,
    [TYPE]: name,
  });
  const schema = name === undefined ? undefined : await optional(getXml(session, describe));
  const columns = simpleColumns(schema?.root);
  const count = async (): Promise<number | undefined> => {
    const { attributes } =
      (await optional(getXml(session, withParameters(plain, { RESULTTYPE: 'hits' }), 2)))?.root ?? {};
    return countOf(attributes?.numberMatched ?? attributes?.numberOfFeatures);
  };
  const way =
    (request: URL, follow?: Route['follow']): Way =>
    (gathering) =>
      // GeoServer refuses any STARTINDEX, even 0, for a table without a key unless it is sorted.
      walk(gathering, {
        first: () => gathering.take(request),
        at: (STARTINDEX) => withParameters(request, { STARTINDEX }),
        follow,
        count,
        ends: () => false,
      });
  const paged = withParameters(query, { [COUNT]: PAGE_SIZE });
  const sorted =
    columns.length > 0 && !parameter(query, 'sortBy')
      ? [way(withParameters(paged, { SORTBY: columns.slice(0, 20).join() }))]
      : [];
  return {
    name: localName(name ?? 'features'),
    about,
    format: json ? geoJsonPages() : gmlPages(),
    ways: [way(paged), way(paged, followLink), ...sorted, way(query)],
    schema: !json && columns.length > 0 && !parameter(query, 'propertyName') ? schema?.bytes : undefined,
  };
}

/** The properties that hold one number or text each, if the schema has a single flat type. */
function simpleColumns(schema: Element | undefined): string[] {
  if (find(schema, 'complexType').length !== 1) return [];
  const elements = find(schema, 'complexType', 'complexContent', 'extension', 'sequence', 'element');
  const simple = elements.filter(
    ({ attributes: { type = '', maxOccurs = '1' } }) => !type.endsWith('Type') && maxOccurs === '1',
  );
  return simple.flatMap(({ attributes }) => attributes.name ?? []);
}
