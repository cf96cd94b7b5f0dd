import { readFileSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError, quote, RowError } from '../../errors.js';
import { type Properties, setProperty } from '../../fields/value.js';
import { type GeosApi, loadGeosApi } from '../../geo/geos-api.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import { companionsOf, readStart } from '../files.js';
import { BATCH_ROWS, type Layer, type Place, type ReadContext, type Source, type SourceRow } from '../source.js';
import { type Line, openTable } from './separated.js';
import { allReadings, columnFor, narrowReadings } from './typing.js';

const WKT = String.raw`(?:SRID=(\d+);)?\s*(?:(?:MULTI)?(?:POLYGON|LINESTRING|POINT)|GEOMETRYCOLLECTION)\s*(?:Z|M|ZM)?\s*\(`;
const HEX = '(?:01(?:03|06)0000[0-9A-F]{2}|00[0-9A-F]{2}0000(?:03|06))[0-9A-F]{60}';
const GEOMETRY_CELL = new RegExp(`^(?:${WKT}.*\\)$|${HEX})`, 'is');
const GEOMETRY_IN_TEXT = new RegExp(`[\\r\\n,;\\t|"]\\s*(?:${WKT}[\\s(]*(?:-?\\d|[A-Z]+\\s*\\()|${HEX})`, 'i');

export function hasGeometryCell(text: string): boolean {
  return GEOMETRY_IN_TEXT.test(text) && !/^\s*</.test(text) && !text.slice(0, 1000).includes('\0');
}

export async function sheetHasGeometry(path: string): Promise<boolean> {
  return hasGeometryCell((await readStart(path)).toString());
}

export async function csvLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  return [
    {
      name: parse(place.label).name,
      file: place.label,
      geometry: 'any',
      structure: 'CSV',
      open: () => openCsv(place, context),
    },
  ];
}

/** Opens a table with a column of WKT or hexadecimal WKB. It is read twice, first to find the type of each column. */
export async function openCsv(place: Place, { encoding }: ReadContext): Promise<Source> {
  const table = await openTable(place, encoding, (rows) => {
    const at = rows.at(-1)!.cells.findIndex((cell) => GEOMETRY_CELL.test(cell));
    // Titles, units and rows with a broken geometry may come first too. So do the names that GDAL makes up for a sheet's
    // columns. The header has the most other names.
    const named = rows.slice(0, -1).filter(({ cells }) => at >= 0 && isName(cells[at] ?? ''));
    const names = ({ cells }: Line): number =>
      cells.filter((cell) => /\p{L}/u.test(cell) && !/^Field\d+$/.test(cell)).length;
    return named.toSorted((a, b) => names(b) - names(a))[0];
  });
  if (!table)
    throw new InputError(
      `${place.label} needs a row of column names, and below it a column of WKT. WKT with commas must stand in quotes if commas separate the columns.`,
    );
  const names = distinctNames(table.header);
  const readings = names.map(allReadings);
  let [rowCount, geometryAt, srid]: [number, number, string | undefined] = [0, -1, undefined];
  for await (const { cells } of table.lines()) {
    rowCount++;
    if (geometryAt < 0) {
      geometryAt = bestGeometryColumn(cells);
      srid = GEOMETRY_CELL.exec(cells[geometryAt] ?? '')?.[1];
    }
    if (fits(cells, names)) for (const [i, cell] of cells.entries()) if (cell) narrowReadings(readings[i]!, cell);
  }
  const columns = names
    .map((name, at) => ({ name, at, ...columnFor(readings[at]!) }))
    .filter(({ at }) => at !== geometryAt);
  const geos = await loadGeosApi();
  const readRow = ({ cells, line }: Line): SourceRow => {
    try {
      if (!fits(cells, names)) throw new RowError(`it has more cells than the header's ${names.length}`);
      const properties: Properties = {};
      for (const { name, at, read } of columns) if (cells[at]) setProperty(properties, name, read(cells[at]));
      return { geometry: wkbOf(cells[geometryAt] ?? '', srid, geos), properties, line };
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      return { geometry: undefined, properties: {}, line, fault: { reason: error.message, original: cells } };
    }
  };
  const prj = companionsOf(place.path).get('.prj');
  return {
    format: 'CSV',
    crs: srid ? `EPSG:${srid}` : prj && readFileSync(prj, 'utf8').trim(),
    header: {},
    notes: columns
      .filter(({ ambiguous }) => ambiguous)
      .map(
        ({ name }) =>
          `${quote(name)} stays text, because its commas may mark decimals or thousands. A mapping can say which with "decimal"`,
      ),
    declarations: new Map(columns.map(({ name, type }) => [name, { type }])),
    rowCount,
    async *batches() {
      const rows: SourceRow[] = [];
      for await (const line of table.lines()) if (rows.push(readRow(line)) === BATCH_ROWS) yield rows.splice(0);
      yield rows;
    },
    close() {},
  };
}

function isName(cell: string): boolean {
  return /^[\p{L}_]/u.test(cell) && !/ EMPTY$|^NULL$|^\w+ ?\([-\d( ]/i.test(cell);
}

/** A table may have a centre point beside the outline. */
function bestGeometryColumn(cells: string[]): number {
  const polygon = cells.findIndex((cell) => GEOMETRY_CELL.test(cell) && !/^[^(]*POINT/i.test(cell));
  return polygon < 0 ? cells.findIndex((cell) => GEOMETRY_CELL.test(cell)) : polygon;
}

/** Drops empty cells past the header's last, and says whether that leaves none. */
function fits(cells: string[], names: string[]): boolean {
  while (cells.length > names.length && cells.at(-1) === '') cells.pop();
  return cells.length <= names.length;
}

function distinctNames(header: string[]): string[] {
  return header.map((name, i) =>
    name === '' ? `column_${i + 1}` : header.indexOf(name) < i ? `${name}_${i + 1}` : name,
  );
}

function wkbOf(cell: string, srid: string | undefined, geos: GeosApi): Uint8Array | undefined {
  if (/^[0-9A-F]*$/i.test(cell)) return cell ? Buffer.from(cell, 'hex') : undefined;
  const [prefix = '', own = srid] = /^SRID=(\d+);/i.exec(cell) ?? [];
  if (own !== srid) throw new RowError(`its SRID is ${own}, and that of the first row is ${srid ?? 'not given'}`);
  return writeWkbMembers(geos.using(geos.fromWkt(cell.slice(prefix.length)), geos.toShapes));
}
