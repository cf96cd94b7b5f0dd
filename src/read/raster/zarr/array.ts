// The chunks of one array, as numbers. Zarrita finds and decodes them.
import { posix } from 'node:path';
import { type AsyncReadable, type GetOptions, open, type RangeQuery } from 'zarrita';
import { InputError, messageOf, quote } from '../../../errors.js';
import type { Properties, Value } from '../../../fields/value.js';
import { half, halves } from '../half.js';
import { requireCodecs } from './codecs.js';
import { type Files, MAX_CHUNK_BYTES } from './files.js';
import { type Node, objectIn } from './hierarchy.js';

export interface NumberArray {
  /** Such as int16. A truth is a uint8, and a date an int64. */
  type: string;
  /** Of NumPy's dates, as CF would write them. */
  timeUnits: string | undefined;
  /** What a chunk that is not stored is full of. */
  fill: number | undefined;
  chunks: number[];
  chunk(place: number[]): Promise<{ data: ArrayLike<number>; stride: number[]; isAbsent: boolean }>;
}

/** Zarrita hands a chunk's options on to the store. */
interface Asked extends GetOptions {
  onAbsent?(): void;
}

const KINDS: Record<string, string> = { i: 'int', u: 'uint', f: 'float', b: 'uint', M: 'int' };
const REQUIRED = { 2: ['dtype', 'chunks'], 3: ['data_type', 'chunk_grid', 'chunk_key_encoding', 'codecs'] };
const MAX_COORDINATES = 2 ** 24;

function typeOf({ version, metadata }: Node): { type: string; unit?: string | undefined } {
  if (version === 2) {
    const [, kind = '', bytes, unit] = /^[<>|]([iufbM])([1248])(?:\[(\w+)\])?$/.exec(String(metadata.dtype)) ?? [];
    return { type: KINDS[kind] ? `${KINDS[kind]}${8 * Number(bytes)}` : String(metadata.dtype), unit };
  }
  const { name = metadata.data_type, configuration } = objectIn(metadata.data_type);
  const { unit, scale_factor: times } = objectIn(configuration);
  if (name === 'numpy.datetime64') return { type: 'int64', unit: `${times === 1 ? '' : times}${unit}` };
  return { type: name === 'bool' ? 'uint8' : String(name) };
}

/** Zarr 3 may give a float's bits in hexadecimal. */
function fillOf(value: Value | undefined, type: string): number | undefined {
  if (value === null || value === undefined) return undefined;
  if (value === 'NaT') return -(2 ** 63);
  if (!/^0x[\da-f]+$/i.test(String(value)) || !type.startsWith('float')) return Number(value);
  const bytes = Buffer.from(String(value).slice(2).padEnd(16, '0'), 'hex');
  return type === 'float16' ? half(Number(value)) : type === 'float32' ? bytes.readFloatBE() : bytes.readDoubleBE();
}

/** The array's description, in the types that Zarrita knows. */
function described({ version, metadata }: Node, type: string, fill: number | undefined): Properties {
  const { fill_value: written, dtype } = metadata;
  let stored: Value = fill === undefined ? 0 : Number.isFinite(fill) ? fill : String(fill);
  if (type.endsWith('int64'))
    stored = /^-?\d+$/.test(String(written)) ? written! : String(BigInt(Math.trunc(fill || 0)));
  if (type === 'float16') stored = halves().findIndex((value) => Object.is(value, fill ?? 0));
  const plain = String(dtype).replace('f2', 'u2').replace('b1', 'u1').replace(/M8.*/, 'i8');
  const typed: Properties = version === 2 ? { dtype: plain } : { data_type: type.replace('float16', 'uint16') };
  return { ...metadata, ...typed, fill_value: stored };
}

/** Whether a float of 32 bits holds each value of the type. */
export const fitsFloat = (type: string): boolean => /(8|16|float32)$/.test(type);

export async function openArray(files: Files, node: Node): Promise<NumberArray> {
  const label = files.labelOf(node.path);
  const missing = REQUIRED[node.version].find((member) => node.metadata[member] === undefined);
  if (missing) throw new InputError(`${label} has a description without "${missing}". Copy or write the store again.`);
  const { type, unit } = typeOf(node);
  if (!/^(u?int(8|16|32|64)|float(16|32|64))$/.test(type))
    throw new InputError(`${label} holds no plain numbers, but the type ${quote(type)}.`);
  requireCodecs(node, label);
  const fill = fillOf(node.metadata.fill_value, type);
  const read = async (key: string, range?: RangeQuery, options?: Asked): Promise<Uint8Array | undefined> => {
    if (/^\/(zarr\.json|\.zarray)$/.test(key)) return Buffer.from(JSON.stringify(described(node, type, fill)));
    const path = posix.join(node.path, key.slice(1));
    const bytes = await files.read(path, range);
    if (!bytes) options?.onAbsent?.();
    if (bytes && range && bytes.length !== ('length' in range ? range.length : range.suffixLength))
      throw new InputError(`${files.labelOf(path)} is cut short. Copy or write the store again.`);
    // Zarrita counts on `slice` making a copy, which a Buffer's does not.
    return bytes && new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  };
  const store: AsyncReadable = { get: (key, options) => read(key, undefined, options), getRange: read };
  const opening =
    node.version === 2 ? open.v2(store, { kind: 'array', attrs: false }) : open.v3(store, { kind: 'array' });
  const array = await opening.catch((cause) => {
    throw new InputError(`${label} has a description that cannot be read: ${reasonOf(cause)}.`, { cause });
  });
  const { chunks } = array;
  const isCount = (count: number): boolean => Number.isSafeInteger(count) && count >= 0;
  if (chunks?.length !== node.shape!.length || chunks.includes(0) || ![...chunks, ...node.shape!].every(isCount))
    throw new InputError(
      `${label} has the shape ${quote(node.shape)} and chunks of ${quote(chunks)}, which are no regular grid.`,
    );
  const size = chunks.reduce((a, b) => a * b, 1);
  requireSmallChunks(label, chunks, fitsFloat(type) ? 4 : 8);
  return {
    type,
    timeUnits: unit && `${unit} since 1970-01-01`,
    fill,
    chunks,
    async chunk(place) {
      try {
        let isAbsent = false;
        const onAbsent = (): void => {
          isAbsent = true;
        };
        const { data, stride } = (await array.getChunk(place, { onAbsent } as Asked)) as {
          data: ArrayLike<number>;
          stride: number[];
        };
        if (data.length !== size) throw new Error(`it has ${data.length} values in place of ${size}`);
        if (type === 'float16') return { data: Float32Array.from(data, half), stride, isAbsent };
        return { data: type.endsWith('int64') ? Float64Array.from(data, Number) : data, stride, isAbsent };
      } catch (cause) {
        if (cause instanceof InputError || (cause as Error)?.name === 'AbortError') throw cause;
        const why = reasonOf((cause as Error)?.cause ?? cause);
        throw new InputError(
          `${label}: the chunk ${place.join('.') || 0} is cut or damaged (${why}). Copy or write the store again.`,
          { cause },
        );
      }
    },
  };
}

/** Zarrita does not check a description, and stumbles over what it lacks. */
function reasonOf(error: unknown): string {
  return error instanceof TypeError || /undefined/.test(messageOf(error))
    ? 'a member of the description is missing or of the wrong type'
    : messageOf(error);
}

export function requireSmallChunks(label: string, chunks: number[], bytesEach: number): void {
  if (chunks.reduce((a, b) => a * b, bytesEach) > MAX_CHUNK_BYTES)
    throw new InputError(
      `${label} has chunks of ${chunks.join(' × ')} values, which take more than ${MAX_CHUNK_BYTES / 2 ** 20} MiB each. Write it with smaller chunks.`,
    );
}

/** All of an array of one dimension or none, with its scale and offset. */
export async function readWhole(files: Files, node: Node): Promise<{ values: Float64Array; array: NumberArray }> {
  const array = await openArray(files, node);
  const [[length = 1], [step = 1]] = [node.shape!, array.chunks];
  if (length > MAX_COORDINATES)
    throw new InputError(
      `${files.labelOf(node.path)} has more than ${MAX_COORDINATES.toLocaleString('en')} coordinates.`,
    );
  const [scale, offset] = [Number(node.attributes.scale_factor ?? 1), Number(node.attributes.add_offset ?? 0)];
  const values = new Float64Array(length);
  for (let start = 0; start < length; start += step) {
    const { data } = await array.chunk(node.shape!.map(() => start / step));
    for (let i = 0; i < step && start + i < length; i++) values[start + i] = data[i]! * scale + offset;
  }
  return { values, array };
}
