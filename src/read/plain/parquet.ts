import {
  type DuckDBConnection,
  type DuckDBType,
  type DuckDBValue,
  quotedIdentifier,
  quotedString,
} from '@duckdb/node-api';
import { dateOf } from '../../fields/days.js';
import { remembering } from '../../remember.js';
import { connect, explained, patternFor } from '../parquet/connection.js';
import { zonesIn } from '../parquet/zones.js';
import type { Place } from '../source.js';
import type { Cell, PlainTable, Rows } from './table.js';

const TABLE = 'read_parquet($1, hive_partitioning = false)';
const SAMPLE_ROWS = 400;

interface Column {
  name: string;
  sql: string;
  read(value: DuckDBValue): Cell;
}

export async function parquetTables(place: Place): Promise<PlainTable[]> {
  const file = [patternFor(place.path)];
  const { connection, close } = await connect();
  try {
    const ask = async (sql: string): Promise<unknown> =>
      (await connection.runAndReadAll(sql, file)).getRowsJS()[0]?.[0];
    const zones = zonesIn(await ask("SELECT decode(value) FROM parquet_kv_metadata($1) WHERE key = 'ARROW:schema'"));
    const schema = await connection.runAndReadAll(`SELECT * FROM ${TABLE} LIMIT 0`, file);
    const all = schema
      .columnNames()
      .flatMap((name, at) => columnFor(name, schema.columnType(at), zones.get(name)) ?? []);
    if (all.length === 0) return [];
    let sample: Cell[][] = all.map(() => []);
    for await (const { columns } of select(connection, file, all, `LIMIT ${SAMPLE_ROWS}`))
      sample = sample.map((cells, at) => cells.concat(columns[at]!));
    const rowCount = Number(await ask('SELECT num_rows FROM parquet_file_metadata($1)'));
    const names = all.map(({ name }) => name);
    const rows: PlainTable['rows'] = (columns) =>
      stream(
        place,
        columns.map((at) => all[at]!),
      );
    return [
      { label: place.label, file: place.label, unit: 'row', habit: 'point', names, sample, rowCount, notes: [], rows },
    ];
  } catch (error) {
    throw explained(error, place.label);
  } finally {
    close();
  }
}

async function* stream({ path, label }: Place, columns: Column[]): AsyncGenerator<Rows> {
  const { connection, close } = await connect();
  try {
    yield* select(connection, [patternFor(path)], columns, '');
  } catch (error) {
    throw explained(error, label);
  } finally {
    close();
  }
}

async function* select(
  connection: DuckDBConnection,
  file: string[],
  columns: Column[],
  limit: string,
): AsyncGenerator<Rows> {
  const result = await connection.stream(`SELECT ${columns.map(({ sql }) => sql).join()} FROM ${TABLE} ${limit}`, file);
  let row = 0;
  for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
    const cells = columns.map(({ read }, at) =>
      chunk.getColumnValues(at).map((value) => (value === null ? '' : read(value))),
    );
    chunk.reset();
    yield { lines: cells[0]!.map(() => ++row), columns: cells };
  }
}

/** Undefined for geometries, bytes, lists and the like. */
function columnFor(name: string, type: DuckDBType, zone = 'UTC'): Column | undefined {
  const [column, kind] = [quotedIdentifier(name), String(type)];
  if (/^(BLOB|GEOMETRY|STRUCT|MAP|UNION|VARIANT)|\]$/.test(kind)) return undefined;
  // The text of a float is the shortest decimal that it stands for: 6.38 and not 6.380000114440918.
  if (kind === 'FLOAT') return { name, sql: `${column}::VARCHAR::DOUBLE`, read: Number };
  if (/^(DOUBLE|U?(TINYINT|SMALLINT|INTEGER))$/.test(kind)) return { name, sql: column, read: Number };
  if (kind.startsWith('DECIMAL'))
    return { name, sql: `${column}::VARCHAR`, read: (text) => exactly(String(text).replace(/\.0*$/, '')) };
  if (kind.endsWith('INT')) return { name, sql: column, read: (integer) => exactly(String(integer)) };
  if (!/^(DATE|TIMESTAMP)/.test(kind)) return { name, sql: `${column}::VARCHAR`, read: (text) => String(text).trim() };
  const text = remembering((day: number) => (Math.abs(day) < 2 ** 22 ? dateOf(day) : 'infinity'));
  const local = !kind.endsWith('ZONE')
    ? column
    : /^[+-]\d\d:\d\d$/.test(zone)
      ? `(${column}::TIMESTAMP + ${quotedString(`${zone.replace('+', '')}:00`)}::INTERVAL)`
      : `timezone(${quotedString(zone)}, ${column})`;
  return { name, sql: `(${local}::DATE - DATE '1970-01-01')::DOUBLE`, read: (day) => text(day as number) };
}

/** A whole number that is too long for a double stays text, since it may be an id. */
function exactly(text: string): Cell {
  return text.length > 15 && !text.includes('.') ? text : Number(text);
}
