import { InputError, quote, RowError } from '../../errors.js';
import type { ColumnType, Declaration } from '../../fields/columns.js';
import { ABOUT_KEYS } from '../../fields/metadata.js';
import { isObject, type Properties, setProperty, shortFloat, type Value } from '../../fields/value.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import type { ReadOptions, Source, SourceRow } from '../source.js';
import { gridOf, readEsriGeometry } from './esri-geometry.js';
import { propertiesOf, readRow } from './row.js';
import { featuresIn, requireAllPages, survey } from './survey.js';

/** Our own member of a feature set gathered from a service: the field that holds each feature's id. */
export const ID_MEMBER = 'fieldgraph:idField';

/** By what follows "esriFieldType": a column's type, and how to read a number in it. */
const FIELD_TYPES: [RegExp, ColumnType, ((value: number) => Value)?][] = [
  [/^(OID|SmallInteger|Integer|BigInteger)$/, 'integer'],
  [/^Single$/, 'double', (value) => shortFloat(Math.fround(value))],
  [/^Double$/, 'double'],
  [/^(String|GUID|GlobalID|XML)$/, 'string'],
  [/^(Date|TimestampOffset)$/, 'date-time', (value) => instant(value)?.replace('.000', '') ?? value],
  [/^DateOnly$/, 'date', (value) => instant(value)?.slice(0, 10) ?? value],
  [/^TimeOnly$/, 'time'],
];

function instant(milliseconds: number): string | undefined {
  const text = new Date(milliseconds).toJSON();
  return text?.length === 24 ? text : undefined;
}

/** Opens a feature set of the ArcGIS REST API, or a list of its features. */
export async function openEsriJson(paths: string[], options: ReadOptions, label: string): Promise<Source> {
  const found = await survey(paths, options);
  const { header } = found;
  const declarations = new Map<string, Declaration>();
  const readers = new Map<string, (value: number) => Value>();
  for (const field of [header.fields].flat()) {
    if (!isObject(field) || typeof field.name !== 'string' || field.type === 'esriFieldTypeGeometry') continue;
    const [, type, read] =
      FIELD_TYPES.find(([names]) => names.test(String(field.type).replace('esriFieldType', ''))) ?? [];
    declarations.set(field.name, { type });
    if (read) readers.set(field.name, read);
  }
  const idField = header[ID_MEMBER];
  if (typeof idField === 'string' && declarations.size > 0 && !declarations.has('id')) declarations.set('id', {});
  let crs = crsOf(header.spatialReference);
  if (found.first)
    readRow(found.first, label, (_, feature) => {
      crs = ownCrs(feature) ?? crs;
    });
  const grid = explained(label, () => gridOf(header.transform));

  const fill = (row: SourceRow, feature: Properties): void => {
    row.properties = propertiesOf(feature, 'attributes');
    if (typeof idField === 'string') row.id = row.properties[idField];
    for (const [name, read] of readers) {
      const value = row.properties[name];
      if (typeof value === 'number') setProperty(row.properties, name, read(value));
    }
    const own = ownCrs(feature);
    if (own !== undefined && own !== crs) throw new RowError(`its CRS is ${quote(own)}, and not that of the first row`);
    if (feature.geometry) row.geometry = writeWkbMembers(readEsriGeometry(feature.geometry, grid));
  };
  return {
    format: 'Esri JSON',
    crs,
    header: Object.fromEntries(Object.entries(header).filter(([name]) => ABOUT_KEYS.includes(name))),
    notes: await requireAllPages(paths, label, found, options),
    declarations,
    rowCount: found.rows,
    async *batches() {
      for await (const [pieces, path] of featuresIn(paths, options))
        yield pieces.map((piece) => readRow(piece, path, fill));
    },
    close() {},
  };
}

function explained<T>(label: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new InputError(`${label} has a "transform" without a "scale" and a "translate" of two numbers each.`, {
      cause,
    });
  }
}

function ownCrs({ geometry }: Properties): string | undefined {
  return isObject(geometry) ? crsOf(geometry.spatialReference) : undefined;
}

/** Codes that ArcGIS gave Web Mercator before EPSG had one. */
const WEB_MERCATOR = [102100, 102113, 900913];
const LAST_EPSG_CODE = 32767;

function crsOf(reference: Value | undefined): string | undefined {
  if (!isObject(reference)) return undefined;
  const code = Number(reference.latestWkid ?? reference.wkid);
  if (WEB_MERCATOR.includes(code)) return 'EPSG:3857';
  if (code > 0) return `${code > LAST_EPSG_CODE ? 'ESRI' : 'EPSG'}:${code}`;
  return [reference.wkt2, reference.wkt].find((text) => typeof text === 'string');
}
