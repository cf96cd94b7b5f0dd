import { fieldFeature } from '../../export/geojson.js';
import type { Field } from '../../fields/field.js';
import { titleOf } from '../../rdf/describe/collection.js';
import { licenseIri } from '../../rdf/licenses.js';
import type { PublishedCollection, Site } from '../../rdf/site/site.js';
import { DUMP_FORMATS } from '../../rdf/write/formats.js';
import type { Filter } from '../../store/selection.js';
import { GEOJSON, HTML, JSON_FORMAT } from '../negotiate.js';
import type { Link } from './resource.js';

const CRS84 = 'http://www.opengis.net/def/crs/OGC/1.3/CRS84';

export const CONFORMANCE = ['core', 'oas30', 'html', 'geojson'].map(
  (name) => `http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/${name}`,
);

export function collectionJson({ iris }: Site, collection: PublishedCollection, own?: Link[]): object {
  const { slug, release } = collection;
  const { about, extent, period } = release.info;
  const self = iris.at(`features/collections/${slug}`);
  const license = about.license && licenseIri(about.license);
  return {
    id: slug,
    title: titleOf(collection),
    description: about.description,
    attribution: about.attribution,
    extent: { spatial: { bbox: [extent], crs: CRS84 }, temporal: period && { interval: [period] } },
    itemType: 'feature',
    crs: [CRS84],
    links: [
      ...(own ?? [{ href: self, rel: 'self', type: JSON_FORMAT.mediaType }]),
      { href: `${self}/items`, rel: 'items', type: GEOJSON.mediaType },
      { href: `${self}/items?f=html`, rel: 'items', type: HTML.mediaType },
      { href: iris.collection(slug), rel: 'canonical', type: HTML.mediaType },
      ...(license ? [{ href: license, rel: 'license', type: HTML.mediaType }] : []),
      ...DUMP_FORMATS.map(({ extension, mediaType }) => ({
        href: iris.dump(slug, extension),
        rel: 'enclosure',
        type: mediaType,
      })),
    ],
  };
}

/** A GIS shows no links, so the URI is a property too. */
export function featureJson({ iris }: Site, collection: PublishedCollection, field: Field, links: Link[] = []): object {
  const uri = iris.field(collection.slug, field.id);
  const feature = fieldFeature(collection, field);
  return {
    ...feature,
    properties: { uri, ...feature.properties },
    links: [...links, { href: uri, rel: 'canonical', type: HTML.mediaType }],
  };
}

/** How many fields meet the filter, where the collection's totals say so. */
export function knownCount(
  { release: { info } }: PublishedCollection,
  { box, period, values = [] }: Filter,
): number | undefined {
  if (box || period || values.length > 1) return undefined;
  const [name, value] = values[0] ?? [];
  if (name === undefined) return info.fields;
  const totals = name === 'crop:code' ? info.crops : name === 'hcat:code' ? info.hcat : undefined;
  return totals && (totals.find(({ code }) => code === String(value))?.fields ?? 0);
}
