import { type DuckDBConnection, quotedIdentifier } from '@duckdb/node-api';
import { InputError, messageOf, quote } from '../../errors.js';
import { isObject, type Properties, parseJson, setProperty } from '../../fields/value.js';
import { CRS84 } from '../../geo/crs.js';
import { readSidecar } from '../sidecar.js';
import type { Source, SourceRow } from '../source.js';
import { connect, explained, patternFor } from './connection.js';
import { geometryReader, NATIVE_ENCODINGS } from './geometry.js';
import { columnReader } from './values.js';

export async function openGeoParquet(path: string): Promise<Source> {
  const { connection, close } = await connect();
  try {
    return { ...(await describe(connection, path)), close };
  } catch (error) {
    close();
    throw explained(error, path);
  }
}

async function describe(connection: DuckDBConnection, path: string): Promise<Omit<Source, 'close'>> {
  const file = [patternFor(path)];
  const ask = async (sql: string): Promise<unknown[][]> => (await connection.runAndReadAll(sql, file)).getRowsJS();
  const pairs = await ask(
    "SELECT decode(key), decode(value) FROM parquet_kv_metadata($1) WHERE key IN ('geo', 'fiboa', 'collection')",
  );
  const notes: string[] = [];
  const { geo = {}, ...fiboa } = Object.fromEntries(
    pairs.map(([key, text]) => [String(key), readMetadata(key, text, path, notes)]),
  );
  // DuckDB makes doubles of these, and wrong ones unless their bytes are a multiple of 8.
  const [wide] = await ask(`SELECT name FROM parquet_schema($1)
    WHERE precision > 38 AND (type <> 'FIXED_LEN_BYTE_ARRAY' OR type_length::INT % 8 <> 0)`);
  if (wide)
    throw new InputError(`${path} has decimals of over 38 digits in ${quote(wide[0])}. Write them as doubles or text.`);
  const table = 'read_parquet($1, hive_partitioning = false)';
  const schema = await connection.runAndReadAll(`SELECT * FROM ${table} LIMIT 0`, file);
  const logical = topLevel(await ask('SELECT name, logical_type, num_children FROM parquet_schema($1)'));
  // DuckDB renames a column that differs from another only in letter case.
  const written = new Set(logical.map(([name]) => String(name)));
  const all = schema.columnNames().map((alias, i) => ({
    alias,
    name: written.size === logical.length ? String(logical[i]![0]) : alias,
    type: schema.columnType(i),
  }));

  const primary =
    geo.primary_column ?? all.find(({ name }) => /^(geometry|geom|wkb_geometry|the_geom|shape)$/i.test(name))?.name;
  const geometry = all.find(({ name, type }) => (primary ? name === primary : String(type).startsWith('GEOMETRY')));
  if (!geometry)
    throw new InputError(`${path} has no geometry column. Its columns are ${schema.columnNames().join(', ')}.`);
  const about = member(member(geo, 'columns'), geometry.name);
  const encoding = String(about.encoding ?? 'WKB').toLowerCase();
  if (encoding !== 'wkb' && !NATIVE_ENCODINGS.includes(encoding)) {
    throw new InputError(
      `${path} has the geometry encoding ${quote(about.encoding)}, which GeoParquet does not define.`,
    );
  }
  const covering = [member(member(about, 'covering'), 'bbox').xmin].flat()[0];
  const columns = all
    .filter((column) => column !== geometry && column.name !== covering)
    .map((column) => ({ ...column, ...columnReader(column.type) }));
  const selected = [geometry, ...columns].map(({ alias, type }) =>
    String(type).startsWith('GEOMETRY') ? `ST_AsWKB(${quotedIdentifier(alias)})` : quotedIdentifier(alias),
  );
  const readGeometry = geometryReader(encoding);
  const header = { ...fiboa.fiboa, ...fiboa.collection };

  return {
    format: 'GeoParquet',
    crs: crsOf(about, String(logical.find(([name]) => name === geometry.name)?.[1])),
    header: { ...(await readSidecar(path, header)), ...header },
    notes,
    declarations: new Map(columns.map(({ name, columnType }) => [name, { type: columnType }])),
    rowCount: Number((await ask('SELECT num_rows FROM parquet_file_metadata($1)'))[0]?.[0]),
    async *batches() {
      try {
        const result = await connection.stream(`SELECT ${selected.join()} FROM ${table}`, file);
        for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
          const rows = chunk.getColumnValues(0).map((value): SourceRow => readGeometry(value));
          for (const [index, { name, read }] of columns.entries()) {
            chunk.visitColumnValues(index + 1, (value, row) => {
              if (value !== null) setProperty(rows[row]!.properties, name, read(value));
            });
          }
          chunk.reset();
          yield rows;
        }
      } catch (error) {
        throw explained(error, path);
      }
    },
  };
}

/** The columns among the elements of a Parquet schema, each of which ends with its number of children. */
function topLevel([, ...elements]: unknown[][]): unknown[][] {
  let nested = 0;
  return elements.filter((element) => {
    const top = nested === 0;
    nested += Number(element.at(-1) ?? 0) - (top ? 0 : 1);
    return top;
  });
}

function member(object: Properties, name: string): Properties {
  const value = object[name];
  return isObject(value) ? value : {};
}

function readMetadata(key: unknown, text: unknown, path: string, notes: string[]): Properties {
  // Python writes these for the numbers that JSON cannot hold.
  const json = String(text).replace(/"(?:[^"\\]|\\.)*"|(-?Infinity|NaN)/g, (match, number) =>
    number ? 'null' : match,
  );
  if (json !== text)
    notes.push(`its "${key}" metadata has Infinity or NaN, which is not JSON, and is taken as no value`);
  try {
    const value = parseJson(json);
    return isObject(value) ? value : {};
  } catch (cause) {
    throw new InputError(`${path} has "${key}" metadata that is not valid JSON: ${messageOf(cause)}.`, { cause });
  }
}

/** GeoParquet's `crs` is CRS84 when absent and unknown when null. Parquet's own geometry type may name one too. */
function crsOf({ crs }: Properties, logicalType: string): string | undefined {
  if (crs === null) return undefined;
  if (crs !== undefined) return typeof crs === 'object' ? JSON.stringify(crs) : String(crs);
  const named = /^Geo(?:metry|graphy)Type\(crs=(.+?)(?:, algorithm=.*)?\)$/s.exec(logicalType)?.[1];
  return named === undefined || named === '<null>' ? CRS84 : named.replace(/^srid:/, 'EPSG:');
}
