import { type Format, single } from './format.js';
import { gmlLayers } from './gdal/gml.js';
import { flatGeobufLayers, gdalLayers } from './gdal/layers.js';
import { shapefileLayers } from './gdal/shapefile.js';
import { geoPackageLayers } from './geopackage/geopackage.js';
import { JSON_FORMATS } from './json/formats.js';
import { kmlLayers } from './kml/kml.js';
import { openCsv } from './table/csv.js';
import { hasGeometryCell } from './table/table.js';
import { unicodeEncoding } from './text/decode.js';
import { openIsoXml } from './xml/isoxml.js';

const FORMATS: Format[] = [
  {
    name: 'GeoParquet',
    recognises: (bytes) => bytes.startsWith('PAR1'),
    layers: single('GeoParquet', async ({ path }) => (await import('./parquet/geoparquet.js')).openGeoParquet(path)),
  },
  { name: 'GeoPackage', recognises: (bytes) => bytes.startsWith('SQLite format 3\0'), layers: geoPackageLayers },
  {
    name: 'Shapefile',
    recognises: (bytes) => bytes.startsWith("\0\0'\n"),
    layers: shapefileLayers,
  },
  { name: 'FlatGeobuf', recognises: (bytes) => /^fgb.fgb/s.test(bytes), layers: flatGeobufLayers },
  {
    name: 'XLSX',
    recognises: (bytes) =>
      bytes.startsWith('PK') &&
      /xl\/(workbook|worksheets|_rels|styles|theme)/.test(bytes) &&
      /^.{30}(\[Content_Types\]|_rels|docProps|xl\/)/s.test(bytes),
    doubtful: () => true,
    layers: async (place, context) => (await import('./xlsx/xlsx.js')).xlsxLayers(place, context),
  },
  ...JSON_FORMATS,
  {
    name: 'KML',
    recognises: (_, text) => /^\s*</.test(text) && /<(\w+:)?kml[\s>]/.test(text),
    layers: kmlLayers,
  },
  {
    name: 'ISOXML',
    recognises: (_, text) => /^\s*</.test(text) && /<ISO11783_TaskData[\s>]/.test(text),
    layers: single('ISOXML', openIsoXml),
  },
  {
    name: 'GML',
    recognises: (_, text) =>
      /^\s*</.test(text) &&
      text.includes('opengis.net/gml') &&
      !/<(\w+:)?(schema|MD_Metadata|ExceptionReport)[\s>]/.test(text.slice(0, 2000)),
    layers: gmlLayers,
  },
  {
    name: 'CSV',
    recognises: (bytes, text) => !ARCHIVE.test(bytes) && hasGeometryCell(text),
    doubtful: () => true,
    layers: single('CSV', openCsv),
  },
];

/** ZIP, 7z, RAR, gzip, bzip2, xz and tar. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the formats' signatures
const ARCHIVE = /^(?:PK\x03\x04|7z\xbc\xaf|Rar!|\x1f\x8b|BZh\d1AY|\xfd7zXZ|.{257}ustar)/s;

export const FORMAT_NAMES = [...FORMATS.map(({ name }) => name), 'FileGDB'];

export const fileGeodatabaseLayers = gdalLayers('OpenFileGDB', 'gdb');

/** Tells a file's format from its first bytes, whatever it is called. */
export function recognise(start: Buffer): { format: Format; doubtful: boolean } | 'archive' | undefined {
  const [bytes, text] = [start.toString('latin1'), new TextDecoder(unicodeEncoding(start)).decode(start)];
  const format = FORMATS.find(({ recognises }) => recognises(bytes, text));
  if (format) return { format, doubtful: format.doubtful?.(text) ?? false };
  return ARCHIVE.test(bytes) ? 'archive' : undefined;
}
