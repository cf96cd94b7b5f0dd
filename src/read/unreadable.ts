import { quote } from '../errors.js';
import { isFolder, readStart } from './files.js';
import { FORMAT_NAMES } from './formats.js';
import type { Place } from './source.js';
import { unicodeEncoding } from './text/decode.js';

/** Completes a sentence that starts with the name of a file in which no layer was found. */
export async function whyUnreadable({ path }: Place, hasTables: boolean): Promise<string> {
  const bytes = isFolder(path) ? undefined : await readStart(path);
  const start = bytes && new TextDecoder(unicodeEncoding(bytes)).decode(bytes);
  if (start?.trim() === '') return 'is empty.';
  if (/^\s*<(!doctype html|html)/i.test(start ?? '')) return 'is a web page. Download the file that it links to.';
  const report = /<(?:\w+:)?(?:ExceptionText|ServiceException)\b[^>]*>([^<]*)/.exec(start ?? '')?.[1];
  if (report) return `is a server's error message: ${quote(report.trim())}.`;
  if (/<(\w+:)?(WMS_Capabilities|WMT_MS_Capabilities)\b|opengis\.net\/wmts/.test(start ?? ''))
    return 'describes a service of map pictures (WMS or WMTS). Name its WFS, often the same address with SERVICE=WFS.';
  if (/\.(dbf|shx|prj)$/i.test(path)) return 'is a part of a Shapefile, whose .shp is missing.';
  if (bytes?.toString('hex', 0, 4) === 'd0cf11e0' || start?.includes('opendocument.spreadsheet'))
    return 'is a spreadsheet in the format of old Excel or of LibreOffice, or has a password. Save it as .xlsx or .csv.';
  const lines = start?.split(/[\r\n]/).filter((line) => /[^\s,;|"]/.test(line)) ?? [];
  if (lines.length > 0 && lines.length < 10 && GEOMETRY_NAME.test(lines.at(-1)!))
    return 'has a line of column names, and no rows below it.';
  const formats = `${FORMAT_NAMES.join(', ')} and RDF are read; a table needs a column of WKT, with rows below its header.`;
  return `${hasTables ? 'has no geometries' : 'holds no fields in a known format'}. ${formats}`;
}

const GEOMETRY_NAME = /(^|[,;\t|])\s*"?(wkt|wkb|(the_|wkb_)?geom(etry|etrie)?|shape)"?\s*($|[,;\t|])/i;
