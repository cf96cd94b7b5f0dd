import { spdxId } from '../fields/licenses.js';
import { descriptionOf, KEYWORDS, titleOf } from '../rdf/describe/collection.js';
import { seriesDump } from '../rdf/describe/series.js';
import { licenseIri } from '../rdf/licenses.js';
import { publishedSeries } from '../rdf/lift/observations.js';
import { publisherName } from '../rdf/site/catalogue.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { externalIri } from '../rdf/terms.js';
import { DUMP_FORMATS } from '../rdf/write/formats.js';

const [STAC_VERSION, JSON_TYPE] = ['1.1.0', 'application/json'];

export function stacCatalog({ iris, title, description, collections }: Site): object {
  return {
    type: 'Catalog',
    stac_version: STAC_VERSION,
    id: new URL(iris.base).hostname,
    title,
    description,
    links: [
      ...['self', 'root'].map((rel) => ({ rel, href: iris.at('stac'), type: JSON_TYPE })),
      ...[...collections.values()].map((each) => ({
        rel: 'child',
        href: iris.at(`stac/${each.slug}`),
        type: JSON_TYPE,
        title: titleOf(each),
      })),
    ],
  };
}

export function stacCollection(site: Site, collection: PublishedCollection): object {
  const { iris } = site;
  const { slug, release } = collection;
  const { about, extent, period, created } = release.info;
  const license = about.license && licenseIri(about.license);
  const assets = DUMP_FORMATS.map(({ extension, mediaType, label }) => [
    extension,
    { href: iris.dump(slug, extension), type: mediaType, title: label, roles: ['data'] },
  ]);
  return {
    type: 'Collection',
    stac_version: STAC_VERSION,
    id: slug,
    title: titleOf(collection),
    description: descriptionOf(collection),
    keywords: KEYWORDS,
    license: spdxId(about.license?.name) ?? 'other',
    providers: [
      ...(about.providers ?? []).map(({ name, url }) => ({
        name: name ?? url,
        url: externalIri(url),
        roles: ['producer'],
      })),
      { name: publisherName(site), url: site.config.publisher?.url ?? iris.base, roles: ['host'] },
    ],
    extent: { spatial: { bbox: [extent] }, temporal: { interval: [period ?? [null, created]] } },
    assets: Object.fromEntries(assets),
    links: [
      { rel: 'self', href: iris.at(`stac/${slug}`), type: JSON_TYPE },
      ...['root', 'parent'].map((rel) => ({ rel, href: iris.at('stac'), type: JSON_TYPE })),
      { rel: 'canonical', href: iris.collection(slug), type: 'text/html' },
      { rel: 'service', href: iris.at(`dap/${slug}`), type: 'text/html', title: 'OPeNDAP' },
      ...publishedSeries(collection).map(({ info: { name, title = name } }) => ({
        rel: 'related',
        href: seriesDump(iris, slug, name, 'csv'),
        type: 'text/csv',
        title,
      })),
      ...(license ? [{ rel: 'license', href: license, type: 'text/html' }] : []),
    ],
  };
}
