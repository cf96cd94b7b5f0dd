import type { ColumnType } from '../../fields/columns.js';
import { compactInteger, parseJson, setProperty, shortFloat, type Value } from '../../fields/value.js';
import { SITE_ROWS, siteOf } from '../site.js';
import { BATCH_ROWS, type Place, type ReadContext, type Source, type SourceRow } from '../source.js';
import type { EncodingHint } from '../text/encodings.js';
import { type Ask, askText, connect, has, quoted } from './connection.js';
import { textReader } from './text.js';

/** With the generated ones. */
export const COLUMNS = 'pragma_table_xinfo(?) WHERE hidden <> 1';

interface TableColumn {
  name: string;
  sql: string;
  type: ColumnType | undefined;
  isText: boolean;
  read(value: never): Value;
}

const TYPES: [RegExp, ColumnType | undefined, (value: never) => Value][] = [
  [/^BOOL/, 'boolean', (value: unknown) => Number(value) !== 0],
  [/INT/, 'integer', plainValue],
  [
    /^FLOAT/,
    'double',
    (value: unknown) =>
      typeof value === 'number' && Math.fround(value) === value ? shortFloat(value) : plainValue(value),
  ],
  [/^(DOUBLE|REAL|NUMERIC|DECIMAL)/, 'double', plainValue],
  [/^BLOB/, 'binary', plainValue],
  [/^DATETIME/, 'date-time', (value: string) => value.replace(' ', 'T')],
  [/^DATE/, 'date', String],
  [/^/, 'string', String],
];

/** SQLite lets any value stand in any column. */
function plainValue(value: unknown): Value {
  return typeof value === 'bigint'
    ? compactInteger(value)
    : value instanceof Uint8Array
      ? Buffer.from(value).toString('base64')
      : (value as Value);
}

/** `bytes` says that each character of the table's text stands for a byte in an unknown encoding. */
export async function openGeoPackage(
  place: Place,
  table: string,
  context: ReadContext,
  bytes?: EncodingHint,
): Promise<Source> {
  const [ask, close] = connect(place);
  try {
    return { ...(await describe(ask, table, context, bytes)), close };
  } catch (error) {
    close();
    throw error;
  }
}

async function describe(
  ask: Ask,
  table: string,
  context: ReadContext,
  bytes: EncodingHint | undefined,
): Promise<Omit<Source, 'close'>> {
  const [geometry, srsId] =
    askText(ask, 'column_name, srs_id', 'gpkg_geometry_columns WHERE table_name = ?', table)[0] ?? [];
  const described = has(ask, 'gpkg_data_columns')
    ? askText(ask, 'column_name, mime_type', 'gpkg_data_columns WHERE table_name = ?', table)
    : [];
  const columns = askText(ask, 'name, upper(type), pk', COLUMNS, table)
    .filter(
      ([name, , key]) =>
        String(name).toLowerCase() !== String(geometry).toLowerCase() &&
        !(key && /^(ogc_|__)?fid$/i.test(String(name)) && !context.wishes?.(String(name))),
    )
    .map(([name, declared]): TableColumn => {
      const [, type, read] = TYPES.find(([pattern]) => pattern.test(String(declared)))!;
      const json = described.some(([column, mediaType]) => column === name && mediaType === 'application/json');
      return {
        name: String(name),
        // Without its table, SQLite would take a name that it does not know for a string.
        sql: `${quoted(table)}.${quoted(name)}`,
        isText: /^(string|date)/.test(type ?? ''),
        ...(json ? { type: undefined, read: jsonOrText } : { type, read }),
      };
    });
  const [texts, others] = [columns.filter(({ isText }) => isText), columns.filter(({ isText }) => !isText)];
  // A row's text comes as the bytes of JSON arrays, as in `askText`. Any column may hold some.
  const arrays = Array.from({ length: Math.ceil(columns.length / 100) }, (_, i) =>
    [...texts, ...others]
      .slice(i * 100, i * 100 + 100)
      .map(({ sql, isText }) => (isText ? `CAST(${sql} AS TEXT)` : `iif(typeof(${sql}) = 'text', ${sql}, NULL)`)),
  );
  const packed = `CAST(json_array(${arrays.map((some) => `json_array(${some})`)}) AS BLOB)`;
  const from = `FROM ${quoted(table)}`;
  const notes: string[] = [];
  const crs = crsOf(ask, srsId);
  const outline = `CAST(${quoted(table)}.${quoted(geometry)} AS BLOB)`;
  const { names, prepare, unpack } = await textReader(
    {
      unusual: () =>
        ask(
          `SELECT DISTINCT ${packed} ${from} WHERE CAST(${packed} AS TEXT) GLOB '*[^ -~]*' LIMIT 1000`,
        ).flat() as Buffer[],
      names: columns.map(({ name }) => name),
      bytes,
      async locate() {
        const geometries = ask(`SELECT ${outline} ${from} LIMIT ${SITE_ROWS}`).map(
          ([blob]) =>
            () =>
              rowWith(blob).geometry,
        );
        return (await siteOf(geometries, crs, context)).country;
      },
      notes,
    },
    context.encoding,
  );
  for (const [i, column] of columns.entries()) column.name = names[i]!;

  function* pages(selected: string): Generator<unknown[][]> {
    for (let after: unknown = -Infinity; ; ) {
      const rows = ask(
        `SELECT _rowid_, ${selected} ${from} WHERE _rowid_ > ? ORDER BY _rowid_ LIMIT ${BATCH_ROWS}`,
        after,
      );
      if (rows.length === 0) return;
      after = rows.at(-1)![0];
      yield rows;
    }
  }

  const readRow = ([, blob, text, ...values]: unknown[]): SourceRow => {
    const [row, strings] = [rowWith(blob), unpack(text as Buffer)];
    let [nextText, nextOther] = [0, 0];
    for (const { name, isText, read } of columns) {
      const value = isText ? strings[nextText++] : (strings[texts.length + nextOther++] ?? values[nextOther - 1]);
      if (value !== null) setProperty(row.properties, name, read(value as never));
    }
    return row;
  };
  return {
    format: 'GeoPackage',
    crs,
    header: {},
    notes,
    declarations: new Map(columns.map(({ name, type }) => [name, { type }])),
    rowCount: Number(ask(`SELECT count(*) ${from}`)[0]![0]),
    async *batches() {
      for (const rows of pages(
        [outline, packed, ...others.map(({ sql }) => `iif(typeof(${sql}) = 'text', NULL, ${sql})`)].join(),
      )) {
        await prepare(rows.map((row) => row[2] as Buffer));
        yield rows.map(readRow);
      }
    },
  };
}

function jsonOrText(text: string): Value {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

/** The bytes of the envelope that a geometry's flags announce (GeoPackage 1.3, table 5). */
const ENVELOPES = [0, 32, 48, 48, 64];

function rowWith(blob: unknown): SourceRow {
  if (blob === null) return { geometry: undefined, properties: {} };
  const envelope =
    blob instanceof Uint8Array && blob[0] === 0x47 && blob[1] === 0x50
      ? ENVELOPES[((blob[3] ?? 0) >> 1) & 7]
      : undefined;
  if (envelope !== undefined) return { geometry: (blob as Uint8Array).subarray(8 + envelope), properties: {} };
  const properties = {};
  return {
    geometry: undefined,
    properties,
    fault: {
      reason: 'the geometry is not in the form that GeoPackage defines',
      original: { geometry: plainValue(blob), properties },
    },
  };
}

function crsOf(ask: Ask, id: unknown): string | undefined {
  // The extension gpkg_crs_wkt has a column for WKT 2, which may be the only definition.
  const wkt2 =
    ask("SELECT 1 FROM pragma_table_info('gpkg_spatial_ref_sys') WHERE name = 'definition_12_063'").length > 0;
  const wkt = wkt2 ? "iif(definition = 'undefined', definition_12_063, definition)" : 'definition';
  const [organization, code, definition] =
    askText(ask, `organization, organization_coordsys_id, ${wkt}`, 'gpkg_spatial_ref_sys WHERE srs_id = ?', id)[0] ??
    [];
  if (/^(EPSG|ESRI)$/i.test(String(organization)) && Number(code) > 0)
    return `${String(organization).toUpperCase()}:${code}`;
  return Number(id) <= 0 || !definition || /^undefined|^LOCAL_CS/i.test(String(definition))
    ? undefined
    : String(definition);
}
