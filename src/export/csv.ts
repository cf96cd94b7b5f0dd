import type { ColumnType } from '../fields/columns.js';
import { writeWkt } from '../geo/wkt.js';
import { encodeSegment } from '../rdf/iris.js';
import { geo } from '../rdf/namespaces.js';
import { asText, distinctNames, type Table, valueIn } from './table.js';

const CELL = /"(?:[^"]|"")*"|[^",\r\n]+/g;
const FORMULA = /^"?[=+\-@\t\r]/;
const NUMBER = /^"?[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?"?$/i;

/** Puts an apostrophe before each cell of a CSV text that a spreadsheet would run as a formula. */
export function spreadsheetSafe(csv: string): string {
  return csv.replace(CELL, (cell) => (FORMULA.test(cell) && !NUMBER.test(cell) ? cell.replace(/^"?/, "$&'") : cell));
}

const DATATYPES: Partial<Record<ColumnType, string>> = {
  boolean: 'boolean',
  integer: 'integer',
  double: 'double',
  decimal: 'decimal',
  date: 'date',
  'date-time': 'dateTime',
  time: 'time',
  binary: 'base64Binary',
  json: 'json',
};

export function csvLine(cells: string[]): string {
  return `${spreadsheetSafe(cells.map((cell) => (/[",;\t\r\n]|^\s/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join())}\r\n`;
}

/** The byte-order mark makes Excel read it as UTF-8. */
export function* csvChunks({ columns, batches }: Table): Generator<string> {
  yield `\ufeff${csvLine([...distinctNames(columns, ['wkt']), 'wkt'])}`;
  for (const rows of batches())
    yield rows
      .map((row) => csvLine([...columns.map(({ name }) => asText(valueIn(row, name) ?? '')), writeWkt(row.shape)]))
      .join('');
}

/** Describes the CSV in the terms of https://www.w3.org/TR/tabular-metadata/. `name` is its file's. */
export function csvMetadata({ columns, about }: Table, name: string): string {
  const titles = distinctNames(columns, ['wkt']);
  const described = columns.map(({ type, description }, i) => ({
    name: encodeSegment(titles[i]!).replace(/^_|[~.-]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`),
    titles: titles[i],
    datatype: DATATYPES[type] ?? 'string',
    'dc:description': description,
  }));
  const geometry = {
    name: 'wkt',
    titles: 'wkt',
    datatype: { '@id': geo('wktLiteral'), base: 'string' },
    'dc:description': 'The shape, as longitude and latitude in WGS 84.',
  };
  const metadata = {
    '@context': 'http://www.w3.org/ns/csvw',
    url: encodeSegment(name),
    'dc:title': about.title,
    'dc:description': about.description,
    'dc:license': about.license,
    'dc:rights': about.attribution,
    'rdfs:comment': 'A text that a spreadsheet would run as a formula has an apostrophe in front.',
    dialect: { trim: false },
    tableSchema: { columns: [...described, geometry], primaryKey: ['collection', 'id'] },
  };
  return `${JSON.stringify(metadata, null, 2)}\n`;
}
