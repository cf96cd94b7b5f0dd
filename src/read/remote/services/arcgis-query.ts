// The query operation of an ArcGIS layer: by offsets where the layer pages, and otherwise by its object ids.
import type { About } from '../../../fields/metadata.js';
import { isObject, type Properties } from '../../../fields/value.js';
import { ID_MEMBER } from '../../json/esri.js';
import { countOf } from '../../json/paging.js';
import { isSecret, parameter, withoutParameters, withParameters } from '../address.js';
import { optional } from '../failure.js';
import type { Session } from '../session.js';
import { getJson, textOf } from './documents.js';
import { jsonPages, picked } from './json-pages.js';
import { type Gathering, PAGE_SIZE, type ServiceLayer, Shortfall, type Way } from './service.js';
import { changed, shortfall, walk } from './walk.js';

/** What changes the form of an answer, or makes its shapes coarser. */
const PRESENTATION = new RegExp(
  '^(f|callback|result.*|return.*|orderByFields|outSR|outStatistics|groupByFieldsForStatistics|having.*|' +
    'maxAllowableOffset|geometryPrecision|quantizationParameters|featureEncoding|datumTransformation|cacheHint)$',
  'i',
);
const KEPT_MEMBERS = ['spatialReference', 'fields', 'transform'];
/** IIS refuses a query string of over 2,048 characters. */
const MAX_IDS_LENGTH = 1400;

export function queryLayer(session: Session, given: URL, layer: Properties, about: About): ServiceLayer {
  // The form on a layer's own page sends every parameter, most of them empty.
  const unused = [...given.searchParams]
    .filter(([name, value]) => value === '' || PRESENTATION.test(name))
    .map(([name]) => name);
  const filter = withParameters(withoutParameters(given, [...unused, 'outFields']), {
    where: parameter(given, 'where') ?? '1=1',
    f: 'json',
  });
  const columns = { outFields: parameter(given, 'outFields') ?? '*', returnGeometry: 'true' };
  const fields = [layer.fields].flat().filter(isObject);
  const key = textOf(layer.objectIdField) ?? textOf(fields.find(({ type }) => type === 'esriFieldTypeOID')?.name);
  const size = Math.min(countOf(layer.maxRecordCount) || PAGE_SIZE, 2 * PAGE_SIZE);
  const count = async (): Promise<number | undefined> =>
    countOf((await optional(getJson(session, withParameters(filter, { returnCountOnly: 'true' }))))?.count);

  const byOffsets: Way = (gathering) => {
    const at = (resultOffset: number): URL =>
      withParameters(filter, { ...columns, orderByFields: key, resultOffset, resultRecordCount: size });
    return walk(gathering, { first: () => gathering.take(at(0)), at, count, ends: ({ features }) => features < size });
  };
  const byIds: Way = async (gathering) => {
    const answer = await getJson(session, withParameters(filter, { returnIdsOnly: 'true' }));
    if (!answer || !('objectIds' in answer)) throw new Shortfall('it neither pages nor lists its object ids');
    const ids = [answer.objectIds ?? []]
      .flat()
      .map(Number)
      .sort((a, b) => a - b);
    const total = (await count()) ?? ids.length;
    // The ids have met the filter already.
    const rest = withoutParameters(
      filter,
      [...filter.searchParams.keys()].filter(
        (name) => !isSecret(name) && !/^(f|gdbVersion|historicMoment)$/i.test(name),
      ),
    );
    const got = await takeIds(gathering, withParameters(rest, columns), ids, size);
    const now = (await count()) ?? total;
    if (now !== total) throw changed(total, now);
    if (got < Math.max(total, ids.length)) throw shortfall(got, Math.max(total, ids.length));
    if (answer.exceededTransferLimit === true && got === ids.length && (await count()) === undefined)
      throw new Shortfall('it lists only some of its object ids');
  };

  const { supportsPagination }: Properties = isObject(layer.advancedQueryCapabilities)
    ? layer.advancedQueryCapabilities
    : layer;
  // As in the layer's GeoJSON, the object id is a feature's id. A column of that name is likelier to last.
  const idColumn = fields.some(({ name }) => /^id$/i.test(String(name))) && parameter(given, 'f') !== 'geojson';
  const start = { geometryType: layer.geometryType ?? 'esriGeometryPolygon', [ID_MEMBER]: (!idColumn && key) || null };
  const own = {
    ...(fields.length > 0 && columns.outFields === '*' && { fields }),
    ...(isObject(layer.extent) && picked(layer.extent, ['spatialReference'])),
  };
  return {
    name: textOf(layer.name) ?? `layer-${layer.id}`,
    about,
    format: jsonPages('json', 'application/json', start, (page) => ({ ...own, ...picked(page, KEPT_MEMBERS) })),
    ways: supportsPagination === true ? [byOffsets, byIds] : [byIds, byOffsets],
  };
}

async function takeIds({ take, expect }: Gathering, query: URL, ids: number[], most: number): Promise<number> {
  let [got, size] = [0, Math.min(most, Math.floor(MAX_IDS_LENGTH / `${ids.at(-1)},`.length))];
  expect(ids.length);
  for (let at = 0; at < ids.length; ) {
    const some = ids.slice(at, at + size);
    const page = await take(withParameters(query, { objectIds: some.join() }));
    got += page.fresh;
    if (page.features === 0 || (page.features > some.length && page.fresh === 0)) break;
    // The server caps a page below what it says, so these ids are asked for again in smaller lots.
    if (page.features < some.length) size = page.features;
    else at += some.length;
  }
  return got;
}
