// The numbers of slots and types are those of FlatGeobuf's header.fbs and feature.fbs.
import { closeSync, openSync, writeSync } from 'node:fs';
import { Builder } from 'flatbuffers';
import type { ColumnType } from '../fields/columns.js';
import { stringifyJson, type Value } from '../fields/value.js';
import { boxOf, type Ring, ringsOf, type Shape } from '../geo/shape.js';
import { indexBox } from '../store/geopackage.js';
import { PackedRTree } from './packed-rtree.js';
import type { Row } from './survey.js';
import { asText, distinctNames, type Table, valueIn } from './table.js';

const MAGIC = Buffer.from('fgb\x03fgb\x01', 'latin1');

type Encoding = [type: number, bytes: (value: Value) => Buffer];

function sized(bytes: Buffer): Buffer {
  return Buffer.concat([Buffer.from(Uint32Array.of(bytes.length).buffer), bytes]);
}

const text = (value: Value): Buffer => sized(Buffer.from(asText(value)));

const ENCODINGS: Partial<Record<ColumnType, Encoding>> = {
  boolean: [2, (value) => Buffer.of(Number(value))],
  integer: [7, (value) => Buffer.from(BigInt64Array.of(BigInt(value as number)).buffer)],
  double: [10, (value) => Buffer.from(Float64Array.of(Number(value)).buffer)],
  json: [12, text],
  'date-time': [13, text],
  binary: [14, (value) => sized(Buffer.from(String(value), 'base64'))],
};

function vector<T>(builder: Builder, items: ArrayLike<T>, width: number, add: (item: T) => void): number {
  builder.startVector(width, items.length, width);
  for (let i = items.length - 1; i >= 0; i--) add(items[i]!);
  return builder.endVector();
}

function tables(builder: Builder, offsets: number[]): number {
  return vector(builder, offsets, 4, (offset) => builder.addOffset(offset));
}

/** A table with the given offsets in their slots, and whatever `scalars` adds. */
function table(builder: Builder, offsets: Record<number, number>, scalars?: () => void): number {
  builder.startObject(14);
  for (const [slot, offset] of Object.entries(offsets)) builder.addFieldOffset(Number(slot), offset, 0);
  scalars?.();
  return builder.endObject();
}

function finished(builder: Builder, root: number): Buffer {
  builder.finishSizePrefixed(root);
  const bytes = Buffer.from(builder.asUint8Array());
  builder.clear();
  return bytes;
}

function geometryOf(builder: Builder, { dimension, multi, parts }: Shape): number {
  const flat = (rings: Ring[], type: number): number => {
    let end = 0;
    const endOf = (ring: Ring): number => {
      end += ring.length / 2;
      return end;
    };
    const ends =
      rings.length > 1 && dimension > 0 ? vector(builder, rings.map(endOf), 4, (at) => builder.addInt32(at)) : 0;
    const xy = vector(builder, rings.length === 1 ? rings[0]! : rings.flat(), 8, (value) => builder.addFloat64(value));
    return table(builder, { 0: ends, 1: xy }, () => builder.addFieldInt8(6, type, 0));
  };
  const type = dimension + (multi ? 4 : 1);
  if (type !== 6) return flat(parts.flat(), type);
  return table(
    builder,
    {
      7: tables(
        builder,
        parts.map((part) => flat(part, 3)),
      ),
    },
    () => builder.addFieldInt8(6, type, 0),
  );
}

function headerOf(
  builder: Builder,
  { collections, columns, about, extent, count }: Table,
  encodings: Encoding[],
): Buffer {
  const string = (value: Value | undefined): number => (value === undefined ? 0 : builder.createString(asText(value)));
  const described = distinctNames(columns, []).map((name, i) =>
    table(builder, { 0: string(name), 3: string(columns[i]!.description) }, () =>
      builder.addFieldInt8(1, encodings[i]![0], 0),
    ),
  );
  const members = {
    0: string(collections.length === 1 ? collections[0]!.slug : 'fields'),
    1: vector(builder, indexBox(extent), 8, (side) => builder.addFloat64(side)),
    7: tables(builder, described),
    10: table(builder, { 0: string('EPSG') }, () => builder.addFieldInt32(1, 4326, 0)),
    11: string(about.title),
    12: string(about.description),
    13: string(stringifyJson(about)),
  };
  return finished(
    builder,
    table(builder, members, () => builder.addFieldInt64(8, BigInt(count), 0n)),
  );
}

/** With a spatial index, so that a client can fetch a window of it by HTTP ranges. */
export function writeFlatGeobuf(whole: Table, path: string): void {
  const builder = new Builder();
  const encodings = whole.columns.map(({ type }): Encoding => ENCODINGS[type] ?? [11, text]);
  const featureOf = (row: Row): Buffer => {
    const values = whole.columns.flatMap(({ name }, i) => {
      const value = valueIn(row, name);
      return value === undefined ? [] : [Buffer.of(i & 255, i >> 8), encodings[i]![1](value)];
    });
    return finished(
      builder,
      table(builder, { 0: geometryOf(builder, row.shape), 1: builder.createByteVector(Buffer.concat(values)) }),
    );
  };
  const file = openSync(path, 'w');
  try {
    const start = writeSync(file, Buffer.concat([MAGIC, headerOf(builder, whole, encodings)]));
    const index = new PackedRTree(file, start, whole.count);
    let offset = 0;
    for (const rows of whole.batches()) {
      const position = start + index.bytes + offset;
      const features = rows.map((row) => {
        const bytes = featureOf(row);
        index.add(boxOf(ringsOf(row.shape)), offset);
        offset += bytes.length;
        return bytes;
      });
      const bytes = Buffer.concat(features);
      for (let done = 0; done < bytes.length; )
        done += writeSync(file, bytes, done, bytes.length - done, position + done);
    }
  } finally {
    closeSync(file);
  }
}
