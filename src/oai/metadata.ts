import type { Field } from '../fields/field.js';
import { writeReference } from '../fields/metadata.js';
import { extentOf } from '../geo/antimeridian.js';
import type { Box } from '../geo/shape.js';
import { type Markup, xml } from '../markup.js';
import { describeCollection, descriptionOf, KEYWORDS, titleOf } from '../rdf/describe/collection.js';
import { licenseIri } from '../rdf/licenses.js';
import { PREFIXES } from '../rdf/namespaces.js';
import { publisherName } from '../rdf/site/catalogue.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { rdfElement } from '../rdf/write/rdfxml.js';

export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

export interface MetadataFormat {
  namespace: string;
  schema(site: Site): string;
  /** The record of a field, or without one that of its collection. */
  write(site: Site, collection: PublishedCollection, field: Field | undefined, attributes: Markup): Markup;
}

export const METADATA_FORMATS = new Map<string, MetadataFormat>([
  [
    'oai_dc',
    {
      namespace: 'http://www.openarchives.org/OAI/2.0/oai_dc/',
      schema: () => 'http://www.openarchives.org/OAI/2.0/oai_dc.xsd',
      write: dublinCore,
    },
  ],
  [
    'rdf',
    {
      namespace: PREFIXES.rdf,
      schema: ({ iris }) => iris.at('oai/rdf.xsd'),
      write: ({ iris, config }, collection, field, attributes) =>
        rdfElement(
          field ? collection.lift(field) : describeCollection(iris, collection, config),
          collection.prefixes,
          attributes,
        ),
    },
  ],
]);

/** The protocol wants a schema for every format, and RDF/XML can have only one that says nothing of its content. */
export const RDF_SCHEMA = `<?xml version="1.0" encoding="UTF-8"?>
<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="${PREFIXES.rdf}">
  <element name="RDF">
    <complexType><sequence><any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></sequence></complexType>
  </element>
</schema>
`;

function dcmiBox([west, south, east, north]: Box): string {
  return `northlimit=${north}; eastlimit=${east}; southlimit=${south}; westlimit=${west}`;
}

function dublinCore(site: Site, collection: PublishedCollection, field: Field | undefined, attributes: Markup): Markup {
  const { about, extent, created } = collection.release.info;
  const home = site.iris.collection(collection.slug);
  const { license, attribution, providers = [] } = about;
  const own = field
    ? {
        title: [`Field ${field.identifier}`],
        identifier: [site.iris.field(collection.slug, field.id)],
        subject: [field.properties['crop:name'] ?? field.properties['crop:code'], field.properties['hcat:name']],
        description: [
          field.area === null ? undefined : `An agricultural field of ${(field.area / 10_000).toFixed(2)} ha.`,
        ],
        date: [field.properties['determination:datetime']],
        coverage: [dcmiBox(extentOf(field.shape))],
        relation: [home],
      }
    : {
        title: [titleOf(collection)],
        identifier: [home],
        subject: KEYWORDS,
        description: [descriptionOf(collection)],
        date: [created],
        coverage: [dcmiBox(extent)],
        publisher: [publisherName(site)],
      };
  const all = {
    ...own,
    type: ['Dataset'],
    creator: providers.map(({ name, url }) => name ?? url),
    rights: [license && (licenseIri(license) ?? writeReference(license)), attribution],
  };
  const elements = Object.entries(all).flatMap(([name, values]) =>
    (values as unknown[]).map((value) => value !== undefined && xml`<dc:${name}>${String(value)}</dc:${name}>`),
  );
  return xml`<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"${attributes}>${elements}</oai_dc:dc>`;
}
