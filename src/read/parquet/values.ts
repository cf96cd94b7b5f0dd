import {
  type DuckDBBlobValue,
  type DuckDBListValue,
  type DuckDBMapValue,
  type DuckDBStructValue,
  DuckDBTimestampTZValue,
  DuckDBTimestampValue,
  type DuckDBType,
  DuckDBTypeId,
  type DuckDBValue,
} from '@duckdb/node-api';
import type { ColumnType } from '../../fields/columns.js';
import { compactInteger, parseJson, shortFloat, type Value } from '../../fields/value.js';
import { remembering } from '../../remember.js';

export interface ColumnReader {
  columnType: ColumnType | undefined;
  read(value: DuckDBValue): Value;
}

/** How the values of a DuckDB type become properties. A type that has no counterpart becomes its text. */
export function columnReader(type: DuckDBType): ColumnReader {
  if (type.alias === 'JSON') return { columnType: undefined, read: (value) => parseJson(String(value)) };
  const name = DuckDBTypeId[type.typeId];
  if (name.endsWith('INT') || name.endsWith('INTEGER')) {
    return {
      columnType: 'integer',
      read: (value) => (typeof value === 'bigint' ? compactInteger(value) : Number(value)),
    };
  }
  if (name.startsWith('TIMESTAMP')) return { columnType: 'date-time', read: timestampReader() };
  switch (type.typeId) {
    case DuckDBTypeId.BOOLEAN:
      return { columnType: 'boolean', read: Boolean };
    case DuckDBTypeId.FLOAT:
      return { columnType: 'double', read: (value) => finiteOrText(shortFloat(Number(value))) };
    case DuckDBTypeId.DOUBLE:
      return { columnType: 'double', read: (value) => finiteOrText(Number(value)) };
    case DuckDBTypeId.DECIMAL:
      return { columnType: 'decimal', read: String };
    case DuckDBTypeId.DATE:
      return { columnType: 'date', read: String };
    case DuckDBTypeId.TIME:
    case DuckDBTypeId.TIME_NS:
      return { columnType: 'time', read: String };
    case DuckDBTypeId.BLOB:
    case DuckDBTypeId.GEOMETRY:
      return {
        columnType: 'binary',
        read: (value) => Buffer.from((value as DuckDBBlobValue).bytes).toString('base64'),
      };
    case DuckDBTypeId.LIST:
    case DuckDBTypeId.ARRAY: {
      const read = nestedReader(type.valueType);
      return { columnType: 'json', read: (value) => (value as DuckDBListValue).items.map(read) };
    }
    case DuckDBTypeId.STRUCT: {
      const members = type.entryNames.map((key, i) => ({ key, read: nestedReader(type.entryTypes[i]!) }));
      const read = (value: DuckDBValue): Value =>
        Object.fromEntries(
          members.map(({ key, read }) => [key, read((value as DuckDBStructValue).entries[key] ?? null)]),
        );
      return { columnType: 'json', read };
    }
    case DuckDBTypeId.MAP: {
      const readValue = nestedReader(type.valueType);
      const read = (map: DuckDBValue): Value =>
        Object.fromEntries((map as DuckDBMapValue).entries.map(({ key, value }) => [String(key), readValue(value)]));
      return { columnType: 'json', read };
    }
    default:
      return { columnType: 'string', read: String };
  }
}

function nestedReader(type: DuckDBType): (value: DuckDBValue) => Value {
  const { read } = columnReader(type);
  return (value) => (value === null ? null : read(value));
}

function finiteOrText(value: number): Value {
  return Number.isFinite(value) ? value : String(value);
}

/** Timestamps repeat and are slow to format, so their text is remembered. */
function timestampReader(): (value: DuckDBValue) => Value {
  const textOf = (value: DuckDBValue): string => String(value).replace(' ', 'T');
  const local = remembering((micros: bigint) => textOf(new DuckDBTimestampValue(micros)));
  // DuckDB would write an instant in this machine's time zone.
  const instant = remembering((micros: bigint) => `${textOf(new DuckDBTimestampValue(micros))}Z`);
  return (value) => {
    if (value instanceof DuckDBTimestampTZValue) return instant(value.micros);
    return value instanceof DuckDBTimestampValue ? local(value.micros) : textOf(value);
  };
}
