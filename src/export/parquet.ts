import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { compress, init } from '@bokuweb/zstd-wasm';
import { fileWriter, ParquetWriter } from 'hyparquet-writer';
import { isKnown } from '../fields/fiboa.js';
import { stringifyJson, type Value } from '../fields/value.js';
import { VERSION } from '../package.js';
import { isInstant } from './fiboa.js';
import type { Row } from './survey.js';
import { asText, type TableColumn, valueIn } from './table.js';

type Options = ConstructorParameters<typeof ParquetWriter>[0];
export type SchemaElement = Options['schema'][number];

export interface ParquetOptions {
  compression?: 'uncompressed' | 'snappy' | 'gzip' | 'brotli' | 'zstd' | undefined;
  rowGroupLength?: number | undefined;
}

export interface ParquetColumn<R> {
  /** Its own element, and then those nested in it. */
  schema: SchemaElement[];
  value(row: R): unknown;
}

const DEFAULT_ROW_GROUP = 25_000;
const DAY_MS = 86_400_000;

export const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const;

const COMPRESSORS: Options['compressors'] = {
  GZIP: (bytes) => gzipSync(bytes),
  BROTLI: (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
  ZSTD: (bytes) => compress(bytes, 3),
};

let zstd: Promise<void> | undefined;

/** Call it once before writing. */
export function loadCompressors(): Promise<void> {
  zstd ??= init();
  return zstd;
}

/** A Parquet file that is written one row group at a time. */
export class ParquetFile<R> {
  readonly #writer: ParquetWriter;
  readonly #columns: ParquetColumn<R>[];
  readonly #groupLength: number;
  #data: unknown[][];

  constructor(
    path: string,
    columns: ParquetColumn<R>[],
    { compression = 'zstd', rowGroupLength = DEFAULT_ROW_GROUP }: ParquetOptions,
  ) {
    this.#columns = columns;
    this.#groupLength = rowGroupLength;
    this.#data = columns.map(() => []);
    this.#writer = new ParquetWriter({
      writer: fileWriter(path),
      schema: [
        { name: 'schema', num_children: columns.length },
        ...structuredClone(columns.flatMap(({ schema }) => schema)),
      ],
      codec: compression.toUpperCase() as Options['codec'],
      compressors: COMPRESSORS,
      createdBy: `Fieldgraph version ${VERSION}`,
    });
  }

  add(row: R): void {
    for (const [i, { value }] of this.#columns.entries()) this.#data[i]!.push(value(row) ?? null);
    if (this.#data[0]!.length >= this.#groupLength) this.flush();
  }

  flush(): void {
    const columnData = this.#columns.map(({ schema }, i) => ({ name: schema[0]!.name, data: this.#data[i]! }));
    this.#data = this.#columns.map(() => []);
    this.#writer.write({ columnData, rowGroupSize: this.#groupLength });
  }

  close(metadata: Record<string, unknown> = {}): void {
    this.flush();
    // DuckDB knows JSON only by this older mark. With it from the start, the writer would round long integers.
    for (const element of this.#writer.schema)
      if (element.logical_type?.type === 'JSON') element.converted_type = 'JSON';
    const all = { ...metadata, pandas: pandasMetadata(this.#columns.map(({ schema }) => schema[0]!)) };
    this.#writer.kvMetadata = Object.entries(all).map(([key, value]) => ({ key, value: stringifyJson(value) }));
    this.#writer.finish();
  }
}

/** Without this, pandas makes floats of the integers in a column that has gaps, and rounds the long ones. */
function pandasMetadata(elements: SchemaElement[]): object {
  const columns = elements.flatMap(({ name, type, converted_type, logical_type, repetition_type }) => {
    const kind = converted_type === 'UINT_32' ? 'UInt32' : type === 'INT64' && !logical_type ? 'Int64' : undefined;
    if (!kind || repetition_type === 'REQUIRED') return [];
    return { name, field_name: name, pandas_type: kind.toLowerCase(), numpy_type: kind, metadata: null };
  });
  return { index_columns: [], column_indexes: [], columns };
}

type Encoding = [element: Omit<SchemaElement, 'name'>, convert: (value: Value) => unknown];

function timestamp(column: TableColumn): Encoding {
  const [unit, places] = column.digits > 3 ? (['MICROS', 6] as const) : (['MILLIS', 3] as const);
  const convert = (value: Value): bigint => {
    const fraction = (/\.(\d+)/.exec(String(value))?.[1] ?? '').padEnd(places, '0').slice(0, places);
    return BigInt(Date.parse(`${String(value).slice(0, 19)}Z`) / 1000) * 10n ** BigInt(places) + BigInt(fraction);
  };
  return [{ type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: isInstant(column), unit } }, convert];
}

/** `core` gives fiboa's own properties the types that its schemas do. */
function encodingOf(column: TableColumn, core: boolean): Encoding {
  const { name, type, zones, digits } = column;
  if (core && isKnown(name) && type === 'double') return [{ type: 'FLOAT' }, Number];
  if (core && name === 'hcat:code') return [{ type: 'INT32', converted_type: 'UINT_32' }, Number];
  if (isInstant(column) || (type === 'date-time' && [...zones].join('|') === '' && digits <= 6))
    return timestamp(column);
  if (type === 'boolean') return [{ type: 'BOOLEAN' }, Boolean];
  if (type === 'integer') return [{ type: 'INT64' }, (value) => BigInt(value as number)];
  if (type === 'double') return [{ type: 'DOUBLE' }, Number];
  if (type === 'date')
    return [{ type: 'INT32', converted_type: 'DATE' }, (value) => Date.parse(String(value)) / DAY_MS];
  if (type === 'binary') return [{ type: 'BYTE_ARRAY' }, (value) => Buffer.from(String(value), 'base64')];
  if (type === 'json' || type === 'mixed')
    return [{ type: 'BYTE_ARRAY', logical_type: { type: 'JSON' } }, (value) => Buffer.from(stringifyJson(value))];
  return [TEXT, asText];
}

export function parquetColumn(column: TableColumn, required: boolean, core: boolean): ParquetColumn<Row> {
  const { name } = column;
  const repetition_type = required ? 'REQUIRED' : 'OPTIONAL';
  if (name === 'category') {
    return {
      schema: [
        { name, repetition_type, converted_type: 'LIST', num_children: 1 },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        { name: 'element', repetition_type: 'REQUIRED', ...TEXT },
      ],
      value: (row) => valueIn(row, name),
    };
  }
  const [element, convert] = encodingOf(column, core);
  return {
    schema: [{ name, repetition_type, ...element }],
    value(row) {
      const value = valueIn(row, name);
      return value === undefined ? null : convert(value);
    },
  };
}
