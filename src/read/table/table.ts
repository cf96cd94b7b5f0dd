// Rows of cells with a column of WKT, hexadecimal WKB or GeoJSON, as CSV and XLSX have them.
import { RowError } from '../../errors.js';
import { type Properties, setProperty, type Value } from '../../fields/value.js';
import { readGeoJson } from '../../geo/geojson.js';
import { type GeosApi, loadGeosApi } from '../../geo/geos-api.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import { readPlainPolygons } from '../../geo/wkt-polygons.js';
import type { TextRow } from '../typing/source.js';

export interface Line {
  /** As they are shown. */
  cells: string[];
  line: number;
  /** The numbers and truths among them, by their index, if the format has types. */
  values?: Value[] | undefined;
}

const KINDS =
  '(?:MULTI)?(?:POLYGON|LINESTRING|POINT)|GEOMETRYCOLLECTION|CURVEPOLYGON|MULTI(?:SURFACE|CURVE)|COMPOUNDCURVE|CIRCULARSTRING';
const WKT = String.raw`(?:SRID=(\d+);)?\s*(?:${KINDS})\s*(?:Z|M|ZM)?\s*\(`;
const HEX = String.raw`(?:\\x|0x)?(?:01(?:0[36AC]00|E[BE]03)00[0-9A-F]{2}|00[0-9A-F]{2}0000(?:03|06))[0-9A-F]{60}`;
/** As Earth Engine writes a geometry. In a file's text, its quotes are doubled. */
const GEOJSON = String.raw`\{[^{}]{0,40}?"type"+\s*:\s*"+(?:(?:Multi)?Polygon|GeometryCollection)"`;
const GEOMETRY_CELL = new RegExp(`^(?:${WKT}|${HEX}|${GEOJSON})`, 'i');
const GEOMETRY_IN_TEXT = new RegExp(
  `[\\r\\n,;\\t|"]\\s*(?:${WKT}[\\s(]*(?:-?\\d|[A-Z]+\\s*\\()|${HEX}|${GEOJSON})`,
  'i',
);

/** A spreadsheet cuts what is longer. */
const MAX_CELL = 32_767;

export function hasGeometryCell(text: string): boolean {
  return GEOMETRY_IN_TEXT.test(text) && !/^\s*</.test(text) && text.slice(0, 1000).split('\0').length < 5;
}

/** With the wrong separator, a cell has only the start of one. */
export const isWholeGeometry = (cell: string): boolean =>
  GEOMETRY_CELL.test(cell) && (/[)}]/.test(cell.at(-1)!) || isHex(cell));

/** The header among a table's first rows, once the last of them has a geometry. */
export function headerAbove(rows: Line[]): Line | undefined {
  const at = rows.at(-1)!.cells.findIndex(isWholeGeometry);
  // Titles, units and rows with a broken geometry may come first too. The header has the most names.
  const named = rows.slice(0, -1).filter(({ cells }) => at >= 0 && isName(cells[at] ?? ''));
  const names = ({ cells }: Line): number => cells.filter((cell) => /\p{L}/u.test(cell)).length;
  return named.toSorted((a, b) => names(b) - names(a))[0];
}

function isName(cell: string): boolean {
  return /^\.?[\p{L}_]/u.test(cell) && !/ EMPTY$|^NULL$|^\w+ ?\([-\d( ]/i.test(cell);
}

export interface Layout {
  /** Of every column but the geometry's, by its index. */
  names: Map<number, string>;
  /** As its first geometry names it. */
  crs: string | undefined;
  rowOf(line: Line): TextRow;
}

/** `first` is the first row that has a geometry. */
export async function layOut(header: string[], first: string[]): Promise<Layout> {
  // A table may have a centre point beside the outline.
  const polygon = first.findIndex((cell) => isWholeGeometry(cell) && !/^[^(]*POINT/i.test(cell));
  const geometryAt = polygon < 0 ? first.findIndex(isWholeGeometry) : polygon;
  const srid = GEOMETRY_CELL.exec(first[geometryAt]!)?.[1] ?? sridInHex(first[geometryAt]!);
  const names = new Map(distinctNames(header).entries());
  names.delete(geometryAt);
  const geos = await loadGeosApi();
  const rowOf = ({ cells, line, values }: Line): TextRow => {
    const [properties, cell] = [{} as Properties, cells[geometryAt] ?? ''];
    const original = (): Value => cells;
    if (cells.length > header.length && cells.slice(header.length).some(Boolean)) {
      const fault = { reason: `it has more cells than the header's ${header.length}`, original: cells };
      return { geometry: undefined, properties, line, original, fault };
    }
    const texts: Properties | undefined = values && {};
    for (const [at, name] of names) {
      if (!cells[at]) continue;
      setProperty(properties, name, values?.[at] ?? cells[at]);
      if (values?.[at] !== undefined) setProperty(texts!, name, cells[at]);
    }
    const geometry = cell ? (): Uint8Array => wkbOf(cell, srid, geos) : undefined;
    return { geometry, properties, texts, line, original, doomed: !GEOMETRY_CELL.test(cell) && !isHex(cell) };
  };
  return { names, crs: srid && `EPSG:${srid}`, rowOf };
}

export function distinctNames(header: string[]): string[] {
  const seen = new Set<string>();
  return header.map((written, i) => {
    const name = written.replace(/\s*[\r\n]+\s*/g, ' ');
    const distinct = name === '' ? `column_${i + 1}` : seen.has(name) ? `${name}_${i + 1}` : name;
    seen.add(distinct);
    return distinct;
  });
}

const isHex = (cell: string): boolean => /^(?:\\x|0x)?[0-9A-F]{10,}$/i.test(cell);

/** PostGIS writes a geometry with its SRID after the type. */
function sridInHex(cell: string): string | undefined {
  const bytes = /^(?:\\x|0x)?01.{6}[26AE]0(.{8})/i.exec(cell)?.[1];
  return bytes && String(Buffer.from(bytes, 'hex').readUInt32LE());
}

function jsonIn(cell: string): Value {
  try {
    return JSON.parse(cell);
  } catch (cause) {
    throw new RowError('its GeoJSON is broken', { cause });
  }
}

function wkbOf(cell: string, srid: string | undefined, geos: GeosApi): Uint8Array {
  if (cell[0] === '{') return writeWkbMembers(readGeoJson(jsonIn(cell)));
  const hex = isHex(cell);
  const [prefix = '', own = (hex && sridInHex(cell)) || srid] = /^SRID=(\d+);/i.exec(cell) ?? [];
  if (own !== srid) throw new RowError(`its SRID is ${own}, and that of the first row is ${srid ?? 'not given'}`);
  if (hex) return Buffer.from(cell.replace(/^.x/i, ''), 'hex');
  if (Math.abs(cell.length - MAX_CELL) < 2 && !cell.endsWith('))'))
    throw new RowError(
      `its WKT is cut at ${MAX_CELL.toLocaleString('en')} characters, the most that a spreadsheet's cell holds`,
    );
  const wkt = cell.slice(prefix.length);
  const plain = readPlainPolygons(wkt);
  return writeWkbMembers(plain ? [plain] : geos.using(geos.fromWkt(wkt), geos.toShapes));
}
