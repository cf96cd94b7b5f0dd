import {
  FIELDS_PER_SITEMAP,
  fieldsSitemap,
  pagesSitemap,
  robots,
  sitemapCount,
  sitemapIndex,
} from '../../export/sitemap.js';
import { stacCatalog, stacCollection } from '../../export/stac.js';
import { HttpError } from '../errors.js';
import { JSON_FORMAT, XML } from '../negotiate.js';
import { fileRoute, formatOf, plainRoute } from '../plain.js';
import type { Route } from '../route.js';
import { isUnchanged, sendStream } from '../send.js';
import { collectionNamed, exampleSlug, slugParameter } from './collections.js';

export const discoveryRoutes: Route[] = [
  fileRoute(
    {
      name: 'stac',
      path: 'stac',
      title: 'Read the STAC catalogue',
      description: 'Links to the STAC Collection of each collection.',
    },
    JSON_FORMAT,
    ({ site }) => JSON.stringify(stacCatalog(site), null, 2),
  ),
  fileRoute(
    {
      name: 'stac-collection',
      path: 'stac/{slug}',
      title: 'Read a STAC Collection',
      description: 'A collection in STAC 1.1, with its downloads as assets.',
      parameters: [slugParameter()],
      example: exampleSlug,
    },
    JSON_FORMAT,
    ({ site, params }) => JSON.stringify(stacCollection(site, collectionNamed(site, params.slug)), null, 2),
  ),
  fileRoute(
    { name: 'robots', path: 'robots.txt', title: 'Read the rules for crawlers', description: 'Names the sitemap.' },
    formatOf('txt', 'text/plain', 'Text'),
    ({ site }) => robots(site),
  ),
  fileRoute(
    { name: 'sitemap', path: 'sitemap.xml', title: 'Read the sitemap index', description: 'Lists the sitemaps.' },
    XML,
    ({ site }) => sitemapIndex(site),
  ),
  fileRoute(
    {
      name: 'sitemap-pages',
      path: 'sitemap-pages.xml',
      title: 'Read the sitemap of the main pages',
      description: 'The collections and the vocabularies.',
    },
    XML,
    ({ site }) => pagesSitemap(site),
  ),
  plainRoute(
    {
      name: 'sitemap-fields',
      path: 'sitemap-{slug}-{part}.xml',
      title: 'Read a sitemap of fields',
      description: `The pages of up to ${FIELDS_PER_SITEMAP} of a collection's fields.`,
      parameters: [
        slugParameter(),
        { name: 'part', in: 'path', type: 'integer', description: 'The number of the sitemap, from 1.' },
      ],
      example(site) {
        const example = exampleSlug(site);
        return example && { ...example, part: '1' };
      },
    },
    XML,
    async ({ site, params, request, response, version }) => {
      const collection = collectionNamed(site, params.slug);
      const parts = sitemapCount(collection);
      if (!/^[1-9]\d*$/.test(params.part!) || Number(params.part) > parts)
        throw new HttpError(404, `The collection has the sitemaps 1 to ${parts}.`);
      if (!isUnchanged(request, response, version, XML))
        await sendStream(request, response, XML, fieldsSitemap(site, collection, Number(params.part)));
    },
  ),
];
