import type { Prefixes } from '../namespaces.js';
import type { Triple } from '../terms.js';
import { writeJsonLd } from './jsonld.js';
import { writeNTriples } from './ntriples.js';
import { writeRdfXml } from './rdfxml.js';
import { writePrefixes, writeStatements, writeTurtle } from './turtle.js';

export interface Format {
  extension: string;
  mediaType: string;
  /** What follows the media type in a Content-Type. */
  parameters?: string;
  label: string;
  /** Its code in the EU's list of file types. */
  fileType?: string;
  /** Other media types that clients ask for it by. */
  aliases: string[];
}

export interface RdfFormat extends Format {
  write(triples: Triple[], prefixes: Prefixes): string;
}

/** A format that can be written a batch at a time. */
export interface DumpFormat extends RdfFormat {
  writeStart(prefixes: Prefixes): string;
  writeBatch(triples: Triple[], prefixes: Prefixes): string;
}

export const TURTLE: DumpFormat = {
  extension: 'ttl',
  mediaType: 'text/turtle',
  label: 'Turtle',
  fileType: 'RDF_TURTLE',
  aliases: ['application/x-turtle', 'application/turtle', 'text/n3'],
  write: writeTurtle,
  writeStart: writePrefixes,
  writeBatch: writeStatements,
};

export const N_TRIPLES: DumpFormat = {
  extension: 'nt',
  mediaType: 'application/n-triples',
  label: 'N-Triples',
  fileType: 'RDF_N_TRIPLES',
  aliases: ['text/plain'],
  write: writeNTriples,
  writeStart: () => '',
  writeBatch: writeNTriples,
};

export const JSON_LD: RdfFormat = {
  extension: 'jsonld',
  mediaType: 'application/ld+json',
  label: 'JSON-LD',
  aliases: ['application/json'],
  write: writeJsonLd,
};

export const RDF_XML: RdfFormat = {
  extension: 'rdf',
  mediaType: 'application/rdf+xml',
  label: 'RDF/XML',
  aliases: ['application/xml', 'text/xml'],
  write: writeRdfXml,
};

export const RDF_FORMATS = [TURTLE, JSON_LD, N_TRIPLES, RDF_XML];

export interface Download extends Format {
  /** What `export --format` calls it. */
  name: string;
  /** The format that it is the gzip of. */
  inner?: DumpFormat;
}

function file(name: string, extension: string, mediaType: string, label: string, fileType?: string): Download {
  return { name, extension, mediaType, label, aliases: [], ...(fileType && { fileType }) };
}

export const STREAMED_FORMATS = [TURTLE, N_TRIPLES];

/** The files that each collection can be downloaded as. */
export const DUMP_FORMATS: Download[] = [
  file('geoparquet', 'parquet', 'application/vnd.apache.parquet', 'GeoParquet', 'PARQUET'),
  file('geopackage', 'gpkg', 'application/geopackage+sqlite3', 'GeoPackage', 'GPKG'),
  file('geojson', 'geojson', 'application/geo+json', 'GeoJSON', 'GEOJSON'),
  file('flatgeobuf', 'fgb', 'application/vnd.flatgeobuf', 'FlatGeobuf'),
  file('csv', 'csv', 'text/csv', 'CSV', 'CSV'),
  ...STREAMED_FORMATS.flatMap((inner) => [
    { ...inner, name: inner.extension },
    {
      ...file(
        `${inner.extension}.gz`,
        `${inner.extension}.gz`,
        'application/gzip',
        `${inner.label}, gzipped`,
        inner.fileType,
      ),
      inner,
    },
  ]),
];
