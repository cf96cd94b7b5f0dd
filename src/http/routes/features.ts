import { quote } from '../../errors.js';
import {
  collectionsPage,
  conformancePage,
  featureCollectionPage,
  itemsPage,
  landingPage,
} from '../../pages/features.js';
import { fieldPage } from '../../pages/field.js';
import { servicePage } from '../../pages/service.js';
import type { Site } from '../../rdf/site/site.js';
import type { Format } from '../../rdf/write/formats.js';
import { select } from '../../store/selection.js';
import { HttpError } from '../errors.js';
import { CONFORMANCE, collectionJson, featureJson, knownCount } from '../features/documents.js';
import { filterColumns, ITEM_PARAMETERS, isPlainPage, jsonTypeOf, readItemQuery } from '../features/query.js';
import { featuresRoute } from '../features/resource.js';
import { GEOJSON, HTML, JSON_FORMAT } from '../negotiate.js';
import { openApi } from '../openapi.js';
import type { Exchange, Parameter, Route } from '../route.js';
import { queryString } from '../templates.js';
import { collectionNamed, exampleSlug, slugParameter } from './collections.js';
import { fromFirstField } from './fields.js';

const FEATURES: Format = { ...GEOJSON, aliases: [...GEOJSON.aliases, JSON_FORMAT.mediaType] };
const OPENAPI: Format = {
  extension: 'json',
  mediaType: 'application/vnd.oai.openapi+json',
  parameters: ';version=3.0',
  label: 'OpenAPI',
  aliases: [JSON_FORMAT.mediaType],
};

function filterNames({ site, params }: Exchange): string[] {
  return filterColumns(collectionNamed(site, params.slug).release).map(({ name }) => name);
}

const items = featuresRoute({
  name: 'features-items',
  costly: ({ url }) => !isPlainPage(new URLSearchParams(/\?.*/s.exec(url)?.[0])),
  path: 'features/collections/{slug}/items',
  title: "List a collection's features",
  description:
    "A page of fields. Each of the collection's properties is a parameter too, which keeps the fields that have that value.",
  parameters: [slugParameter(), ...ITEM_PARAMETERS],
  example: exampleSlug,
  json: FEATURES,
  further: filterNames,
  async answer({ site, params, query }, format) {
    const collection = collectionNamed(site, params.slug);
    const { filter, after, limit } = readItemQuery(collection.release, query);
    const { fields, more } = await select(collection.release, filter, after, limit);
    const following = queryString({ ...Object.fromEntries(query), after: String(fields.at(-1)?.fid) });
    const next = more ? site.iris.at(`features/collections/${collection.slug}/items?${following}`) : undefined;
    return {
      json: (links) => ({
        type: 'FeatureCollection',
        numberMatched: after === 0 && !more ? fields.length : knownCount(collection, filter),
        numberReturned: fields.length,
        links: next ? [...links, { href: next, rel: 'next', type: format.mediaType }] : links,
        features: fields.map((field) => featureJson(site, collection, field)),
      }),
      page: (alternates) => itemsPage(site, collection, fields, next, alternates),
    };
  },
});

/** The route of the items for each collection, with its properties as parameters. GDAL finds its filters there. */
function itemsOfEach(site: Site): Route[] {
  return [...site.collections.values()].map(({ slug, release }) => ({
    ...items,
    name: `${items.name}-${slug}`,
    path: items.path.replace('{slug}', slug),
    parameters: [
      ...items.parameters.filter((parameter) => parameter.in === 'query'),
      ...filterColumns(release).map(
        (column): Parameter => ({
          name: column.name,
          in: 'query',
          description: column.description ?? 'Keeps the fields that have this value.',
          schema: { type: jsonTypeOf(column) },
        }),
      ),
    ],
  }));
}

export const featureRoutes: Route[] = [
  featuresRoute({
    name: 'features',
    path: 'features',
    title: 'Connect a GIS',
    description: 'The landing page of OGC API Features, Part 1.',
    answer: ({ site }) => ({
      json: (links) => ({
        title: site.title,
        description: site.description,
        links: [
          ...links,
          { href: site.iris.at('features/api'), rel: 'service-desc', type: OPENAPI.mediaType + OPENAPI.parameters },
          { href: site.iris.at('features/api?f=html'), rel: 'service-doc', type: HTML.mediaType },
          { href: site.iris.at('features/conformance'), rel: 'conformance', type: JSON_FORMAT.mediaType },
          { href: site.iris.at('features/collections'), rel: 'data', type: JSON_FORMAT.mediaType },
        ],
      }),
      page: (alternates) => landingPage(site, alternates),
    }),
  }),
  featuresRoute({
    name: 'features-api',
    path: 'features/api',
    title: 'Read the definition of the features API',
    description: 'The routes under /features in OpenAPI 3.0, with the filters of each collection.',
    json: OPENAPI,
    answer: ({ site, descriptions }) => ({
      json: () => openApi(site, [...featureRoutes, ...itemsOfEach(site)], 'features'),
      page: (alternates) => servicePage(site, descriptions.service.triples, alternates),
    }),
  }),
  featuresRoute({
    name: 'features-conformance',
    path: 'features/conformance',
    title: 'Read what the features API conforms to',
    description: 'The conformance classes.',
    answer: ({ site }) => ({
      json: (links) => ({ conformsTo: CONFORMANCE, links }),
      page: (alternates) => conformancePage(site, CONFORMANCE, alternates),
    }),
  }),
  featuresRoute({
    name: 'features-collections',
    path: 'features/collections',
    title: 'List the layers',
    description: 'Every collection, with its extent.',
    answer: ({ site }) => ({
      json: (links) => ({
        links,
        collections: [...site.collections.values()].map((each) => collectionJson(site, each)),
      }),
      page: (alternates) => collectionsPage(site, alternates),
    }),
  }),
  featuresRoute({
    name: 'features-collection',
    path: 'features/collections/{slug}',
    title: 'Read about a layer',
    description: 'One collection, with its extent.',
    parameters: [slugParameter()],
    example: exampleSlug,
    answer(exchange) {
      const { site, params } = exchange;
      const collection = collectionNamed(site, params.slug);
      return {
        json: (links) => collectionJson(site, collection, links),
        page: (alternates) => featureCollectionPage(site, collection, filterNames(exchange), alternates),
      };
    },
  }),
  items,
  featuresRoute({
    name: 'features-item',
    path: 'features/collections/{slug}/items/{id}',
    title: 'Read a feature',
    description: 'One field, with a link to its URI.',
    parameters: [
      slugParameter(),
      { name: 'id', in: 'path', pattern: '.+', description: "The field's id, percent-encoded." },
    ],
    example: fromFirstField(({ id }, slug) => ({ slug, id })),
    json: FEATURES,
    answer({ site, params }) {
      const collection = collectionNamed(site, params.slug);
      const field = collection.release.field(params.id!);
      if (!field) throw new HttpError(404, `The collection ${collection.slug} has no field ${quote(params.id)}.`);
      const home = {
        href: site.iris.at(`features/collections/${collection.slug}`),
        rel: 'collection',
        type: JSON_FORMAT.mediaType,
      };
      return {
        json: (links) => featureJson(site, collection, field, [...links, home]),
        page: (alternates) => fieldPage(site, collection, field, alternates),
      };
    },
  }),
];
