import { RowError } from '../errors.js';
import { straightened } from './arcs.js';
import type { Part, Ring, Shape } from './shape.js';

export const MAX_GEOMETRY_NESTING = 16;

const [COLLECTION, CIRCULAR_STRING, COMPOUND_CURVE, CURVE_POLYGON, MULTI_SURFACE] = [7, 8, 9, 10, 12];
const EWKB_Z = 0x80000000;
const EWKB_M = 0x40000000;
const EWKB_SRID = 0x20000000;

interface Cursor {
  view: DataView;
  at: number;
  little: boolean;
  /** Bytes in one vertex. */
  stride: number;
  hasHeight: boolean;
  heights: number[] | undefined;
}

/**
 * Reads ISO or extended WKB, without its Z and M values. A geometry collection gives one shape for each
 * member, and an empty geometry a shape without parts. Arcs become chords. `heights` is given every Z value.
 */
export function readWkb(bytes: Uint8Array, heights?: number[]): Shape[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return readGeometry({ view, at: 0, little: true, stride: 16, hasHeight: false, heights }, 0);
}

function readGeometry(cursor: Cursor, depth: number): Shape[] {
  if (depth > MAX_GEOMETRY_NESTING) throw new RowError(`the geometry nests more than ${MAX_GEOMETRY_NESTING} deep`);
  const type = readHeader(cursor);
  if (type <= 3) {
    const part = readPart(cursor, type);
    return [{ dimension: (type - 1) as Shape['dimension'], multi: false, parts: part ? [part] : [] }];
  }
  if (type === CIRCULAR_STRING)
    return [shapeOf(1, [straightened(readVertices(cursor, readCount(cursor, cursor.stride)))])];
  const members: Shape[] = [];
  for (let left = readCount(cursor, 5); left > 0; left--) {
    for (const member of readGeometry(cursor, depth + 1)) members.push(member);
  }
  if (type === COLLECTION) return members;
  const dimension = type === MULTI_SURFACE ? 2 : type > COLLECTION ? 1 : ((type - 4) as Shape['dimension']);
  if (members.some((member) => member.dimension !== dimension)) throw damaged('a part has the wrong type');
  const parts = members.flatMap((member) => member.parts);
  if (type === CURVE_POLYGON) return [shapeOf(2, parts.flat())];
  // Each section starts where the last ends.
  if (type === COMPOUND_CURVE) return [shapeOf(1, [parts.flatMap(([line], i) => line!.slice(i > 0 ? 2 : 0))])];
  return [{ dimension, multi: true, parts }];
}

function shapeOf(dimension: Shape['dimension'], part: Part): Shape {
  return { dimension, multi: false, parts: part[0]?.length ? [part] : [] };
}

function readHeader(cursor: Cursor): number {
  need(cursor, 5);
  const order = cursor.view.getUint8(cursor.at++);
  if (order > 1) throw damaged(`it has the byte order mark ${order}`);
  cursor.little = order === 1;
  const code = cursor.view.getUint32(cursor.at, cursor.little);
  cursor.at += code & EWKB_SRID ? 8 : 4;
  const iso = code & 0x0fffffff;
  const extra = [0, 1, 1, 2][Math.floor(iso / 1000)];
  const type = iso % 1000;
  if (extra === undefined || type < 1 || type > MULTI_SURFACE) {
    throw new RowError(`the geometry has WKB type ${iso}; only points, lines and polygons are read`);
  }
  cursor.stride = 8 * (2 + extra + (code & EWKB_Z ? 1 : 0) + (code & EWKB_M ? 1 : 0));
  cursor.hasHeight = (code & EWKB_Z) !== 0 || Math.floor(iso / 1000) % 2 === 1;
  return type;
}

function readPart(cursor: Cursor, type: number): Part | undefined {
  if (type === 1) {
    need(cursor, cursor.stride);
    const point = readVertices(cursor, 1);
    return point.every(Number.isNaN) ? undefined : [point];
  }
  const rings: Part = [];
  for (let left = type === 2 ? 1 : readCount(cursor, 4); left > 0; left--) {
    const ring = readVertices(cursor, readCount(cursor, cursor.stride));
    if (ring.length > 0) rings.push(ring);
  }
  return rings.length > 0 ? rings : undefined;
}

function readVertices(cursor: Cursor, count: number): Ring {
  const { view, little, stride } = cursor;
  const ring: Ring = [];
  const end = cursor.at + count * stride;
  for (let at = cursor.at; at < end; at += stride)
    ring.push(view.getFloat64(at, little), view.getFloat64(at + 8, little));
  if (cursor.heights && cursor.hasHeight) {
    for (let at = cursor.at; at < end; at += stride) cursor.heights.push(view.getFloat64(at + 16, little));
  }
  cursor.at = end;
  return ring;
}

/** Reads a count and checks that so many items fit, so that a damaged count allocates nothing. */
function readCount(cursor: Cursor, itemBytes: number): number {
  need(cursor, 4);
  const count = cursor.view.getUint32(cursor.at, cursor.little);
  cursor.at += 4;
  need(cursor, count * itemBytes);
  return count;
}

function need(cursor: Cursor, bytes: number): void {
  if (cursor.at + bytes > cursor.view.byteLength) throw damaged('it ends too early');
}

function damaged(why: string): RowError {
  return new RowError(`the geometry is not valid WKB: ${why}`);
}

export function wkbSize(shape: Shape): number {
  let size = shape.multi ? 9 : 0;
  for (const part of shape.parts) {
    size += shape.dimension === 2 ? 9 : 5;
    for (const ring of part) size += (shape.dimension === 0 ? 0 : 4) + ring.length * 8;
  }
  return size;
}

/** Writes little-endian WKB at `start`, and returns the offset after it. */
export function writeWkbTo(shape: Shape, view: DataView, start: number): number {
  let at = start;
  const uint = (value: number): void => {
    view.setUint32(at, value, true);
    at += 4;
  };
  if (shape.multi) {
    view.setUint8(at++, 1);
    uint(shape.dimension + 4);
    uint(shape.parts.length);
  }
  for (const part of shape.parts) {
    view.setUint8(at++, 1);
    uint(shape.dimension + 1);
    if (shape.dimension === 2) uint(part.length);
    for (const ring of part) {
      if (shape.dimension > 0) uint(ring.length / 2);
      for (let i = 0; i < ring.length; i++) view.setFloat64(at + i * 8, ring[i]!, true);
      at += ring.length * 8;
    }
  }
  return at;
}

export function writeWkb(shape: Shape): Buffer {
  const bytes = Buffer.allocUnsafe(wkbSize(shape));
  writeWkbTo(shape, new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength), 0);
  return bytes;
}

/** Writes the members as one geometry, or as a geometry collection if there is not exactly one. */
export function writeWkbMembers(members: Shape[]): Buffer {
  const filled = members.filter((member) => member.parts.length > 0).map(writeWkb);
  if (filled.length === 1) return filled[0]!;
  const header = Buffer.from([1, COLLECTION, 0, 0, 0, 0, 0, 0, 0]);
  header.writeUInt32LE(filled.length, 5);
  return Buffer.concat([header, ...filled]);
}
