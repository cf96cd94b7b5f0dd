import { InputError, quote, RowError } from '../../errors.js';
import { isObject, type Properties, type Value } from '../../fields/value.js';
import type { SourceRow } from '../source.js';
import { type Piece, parsePiece } from './scan.js';

/** Parses a feature for `fill`. What is wrong with it becomes the row's fault. */
export function readRow(piece: Piece, path: string, fill: (row: SourceRow, feature: Properties) => void): SourceRow {
  const row: SourceRow = { geometry: undefined, properties: {}, line: piece.line };
  let original: Value = piece.text;
  try {
    original = parsePiece(piece, path);
    fill(row, original);
  } catch (error) {
    if (!(error instanceof RowError || error instanceof InputError)) throw error;
    row.fault = { reason: error instanceof RowError ? error.message : 'it is not valid JSON', original };
  }
  return row;
}

/** PHP writes an empty object as an empty list. */
export function propertiesOf(feature: Properties, member: string): Properties {
  const properties = feature[member] ?? {};
  if (isObject(properties)) return properties;
  if (quote(properties) === '[]') return {};
  throw new RowError(`its "${member}" are ${quote(properties)}, not an object`);
}

export function listOf(value: Value | undefined): Value[] {
  if (!Array.isArray(value)) throw new RowError(`the geometry has ${quote(value)} where a list belongs`);
  return value;
}

export type Point = [x: number, y: number];

/** A position without its height and measure. */
export function pointOf(position: Value | undefined): Point {
  if (Array.isArray(position) && typeof position[0] === 'number' && typeof position[1] === 'number')
    return [position[0], position[1]];
  throw new RowError(`the geometry has ${quote(position)} where a pair of numbers belongs`);
}
