/** `count` places along a dimension, from `start`, which counts from 0. */
export interface Slice {
  start: number;
  stride: number;
  count: number;
}

export interface Dimension {
  name: string;
  size: number;
}

/** Those that are undefined or empty are left out. */
export type Attributes = Record<string, string | undefined>;

export type Cell = number | string;

/** One array of a cube. It is read only when asked. */
export interface CubeArray {
  name: string;
  type: 'float64' | 'int32' | 'string';
  /** One or two. */
  dimensions: Dimension[];
  attributes: Attributes;
  /** What stands where there is no value, if that can be. */
  fill?: Cell | undefined;
  /** The work of reading one place of the first dimension, where that of a plain value is 1. */
  cost: number;
  /** Of a string array: the bytes of its longest value as UTF-8. */
  longest?(): number | Promise<number>;
  /** Row by row. It takes a slice for each dimension. */
  read(slices: Slice[]): Cell[];
}

/** netCDF's own fill value for 32-bit integers. */
export const INTEGER_FILL = -2_147_483_647;

/** Some milliseconds of work. */
const COST_OF_PIECE = 8000;

export function whole({ size }: Dimension): Slice {
  return { start: 0, stride: 1, count: size };
}

export function placesOf({ start, stride, count }: Slice): number[] {
  return Array.from({ length: count }, (_, i) => start + i * stride);
}

export function sizeOf(slices: Slice[]): number {
  return slices.reduce((size, { count }) => size * count, 1);
}

/** The values of the slices, some whole rows at a time. */
export function* piecesOf(array: CubeArray, [rows, ...others]: Slice[]): Generator<Cell[]> {
  const { start, stride, count } = rows!;
  const step = Math.ceil(COST_OF_PIECE / array.cost);
  for (let done = 0; done < count; done += step)
    yield array.read([{ start: start + done * stride, stride, count: Math.min(step, count - done) }, ...others]);
}

export function longestOf(texts: string[]): number {
  return texts.reduce((most, text) => Math.max(most, Buffer.byteLength(text)), 0);
}

export function statedIn(attributes: Attributes): [name: string, value: string][] {
  return Object.entries(attributes).filter((entry): entry is [string, string] => Boolean(entry[1]));
}
