// What search engines read, in schema.org's terms.
import type { Field } from '../fields/field.js';
import { extentOf } from '../geo/antimeridian.js';
import { anchorOf } from '../geo/shape.js';
import { descriptionOf, KEYWORDS, titleOf } from '../rdf/describe/collection.js';
import { licenseIri } from '../rdf/licenses.js';
import { publisherName } from '../rdf/site/catalogue.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { externalIri } from '../rdf/terms.js';
import { DUMP_FORMATS } from '../rdf/write/formats.js';
import { cropOfField } from './crops.js';

export function asDataset(site: Site, collection: PublishedCollection): object {
  const { iris } = site;
  const { slug, release, issued, changed } = collection;
  const {
    about,
    period,
    extent: [west, south, east, north],
  } = release.info;
  return {
    '@type': 'Dataset',
    '@id': iris.collection(slug),
    url: iris.at(`doc/collection/${slug}.html`),
    name: titleOf(collection),
    description: descriptionOf(collection),
    keywords: KEYWORDS,
    license: about.license && licenseIri(about.license),
    creditText: about.attribution,
    creator: about.providers?.map(({ name, url }) => ({
      '@type': 'Organization',
      name: name ?? url,
      url: externalIri(url),
    })),
    publisher: { '@type': 'Organization', name: publisherName(site), url: site.config.publisher?.url },
    datePublished: issued,
    dateModified: changed,
    temporalCoverage: period?.join('/'),
    spatialCoverage: { '@type': 'Place', geo: { '@type': 'GeoShape', box: `${south} ${west} ${north} ${east}` } },
    includedInDataCatalog: { '@type': 'DataCatalog', name: site.title, url: iris.base },
    distribution: DUMP_FORMATS.map(({ extension, mediaType }) => ({
      '@type': 'DataDownload',
      encodingFormat: mediaType,
      contentUrl: iris.dump(slug, extension),
    })),
  };
}

export function asPlace(site: Site, collection: PublishedCollection, field: Field): object {
  const [west, south, east, north] = extentOf(field.shape);
  const [longitude, latitude] = anchorOf(field.shape).map((degrees) => Number(degrees.toFixed(6)));
  const { license } = collection.release.info.about;
  const crop = cropOfField(site, collection, field);
  return {
    '@type': 'Place',
    '@id': site.iris.field(collection.slug, field.id),
    additionalType: site.iris.fg('Field'),
    name: `Field ${field.identifier}`,
    identifier: field.identifier,
    latitude,
    longitude,
    geo: { '@type': 'GeoShape', box: `${south} ${west} ${north} ${east}` },
    additionalProperty: [
      field.area !== null && { '@type': 'PropertyValue', name: 'area', value: field.area, unitCode: 'MTK' },
      crop && { '@type': 'PropertyValue', name: 'crop', value: crop.label, url: crop.iri },
    ].filter(Boolean),
    subjectOf: {
      '@type': 'Dataset',
      '@id': site.iris.collection(collection.slug),
      name: titleOf(collection),
      license: license && licenseIri(license),
    },
  };
}
