// Zarr 2, which every reader takes. In Zarr 3, consolidated metadata is outside the specification, and xarray warns of it.
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { InputError } from '../errors.js';
import { discard, move } from '../held-files.js';
import { type Cell, type CubeArray, piecesOf, statedIn, whole } from './cube/array.js';
import type { Cube } from './cube/cube.js';
import { stepOf, type WatchOptions } from './watch.js';

const DTYPES = { float64: '<f8', int32: '<i4' };
const LEVEL = 4;
/** A chunk has whole rows, and about the bytes of so many doubles. */
const CHUNK_VALUES = 2 ** 18;
/** A member of .zmetadata that lists what we wrote. A program that adds to the store writes that file anew, without it. */
const MARK = 'fieldgraph_entries';
/** What file managers leave in a folder. */
const LITTER = ['.DS_Store', 'Thumbs.db', 'desktop.ini'];

/** Writes the cube as a folder, which takes the place of an earlier such export only once it is whole. */
export async function writeZarr(cube: Cube, output: string, options: WatchOptions): Promise<void> {
  const folder = resolve(output);
  const [draft, former] = [`${folder}.${process.pid}.new`, `${folder}.${process.pid}.old`];
  requireReplaceable(folder, output);
  try {
    discard(draft);
    mkdirSync(draft, { recursive: true });
    await writeStore(cube, draft, options);
    requireReplaceable(folder, output);
    if (existsSync(folder)) move(folder, former);
    move(draft, folder);
  } finally {
    if (existsSync(former) && !existsSync(folder)) move(former, folder);
    for (const path of [draft, former]) discard(path);
  }
}

function requireReplaceable(folder: string, output: string): void {
  const stats = lstatSync(folder, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isDirectory())
    throw new InputError(`${output} is a file or a link, and Zarr is a folder. Name a new one.`);
  const known = [...LITTER, ...entriesOfExport(folder)];
  const foreign = readdirSync(folder).find((name) => !known.includes(name));
  if (foreign)
    throw new InputError(
      `${output} holds ${foreign}, which is not of an earlier Zarr export. Name a new or empty folder.`,
    );
}

function entriesOfExport(folder: string): string[] {
  try {
    return [...JSON.parse(readFileSync(join(folder, '.zmetadata'), 'utf8'))[MARK], '.zmetadata'];
  } catch {
    return [];
  }
}

async function writeStore({ arrays, attributes }: Cube, folder: string, options: WatchOptions): Promise<void> {
  const metadata: Record<string, object> = {
    '.zgroup': { zarr_format: 2 },
    '.zattrs': Object.fromEntries(statedIn(attributes)),
  };
  for (const array of arrays) {
    const { name, type, dimensions, fill } = array;
    // GDAL reads texts of a fixed length, and not those that xarray writes. No text has more letters than bytes.
    const letters = type === 'string' ? Math.max(1, await array.longest!()) : 0;
    mkdirSync(join(folder, name));
    metadata[`${name}/.zarray`] = {
      zarr_format: 2,
      shape: dimensions.map(({ size }) => size),
      chunks: await writeChunks(array, letters, join(folder, name), options),
      dtype: type === 'string' ? `<U${letters}` : DTYPES[type],
      order: 'C',
      fill_value: Number.isNaN(fill) ? 'NaN' : typeof fill === 'number' ? fill : null,
      filters: null,
      compressor: { id: 'zlib', level: LEVEL },
    };
    metadata[`${name}/.zattrs`] = {
      ...Object.fromEntries(statedIn(array.attributes)),
      _ARRAY_DIMENSIONS: dimensions.map((dimension) => dimension.name),
    };
  }
  for (const [name, content] of Object.entries(metadata)) writeFileSync(join(folder, name), asJson(content));
  writeFileSync(
    join(folder, '.zmetadata'),
    asJson({ zarr_consolidated_format: 1, metadata, [MARK]: readdirSync(folder) }),
  );
}

/** In ASCII, which is all that zarr-python 2 reads. */
function asJson(content: object): string {
  const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(content, null, 2).replace(/[\u0080-\uffff]/g, escaped);
}

/** Returns the shape of a chunk. */
async function writeChunks(
  array: CubeArray,
  letters: number,
  folder: string,
  options: WatchOptions,
): Promise<number[]> {
  const [first, ...others] = array.dimensions;
  const width = others[0]?.size ?? 1;
  const rows = Math.min(first!.size, Math.ceil(CHUNK_VALUES / (width * Math.max(1, letters / 2))));
  const advance = stepOf(options, `writing ${array.name}`, first!.size, 'rows');
  for (let start = 0; start < first!.size; start += rows) {
    const count = Math.min(rows, first!.size - start);
    // The last chunk has the full size too.
    const cells = Array<Cell>(rows * width).fill(array.fill ?? (array.type === 'string' ? '' : 0));
    let at = 0;
    for (const piece of piecesOf(array, [{ start, stride: 1, count }, ...others.map(whole)]))
      for (const cell of piece) cells[at++] = cell;
    const key = [start / rows, ...others.map(() => 0)].join('.');
    writeFileSync(join(folder, key), await promisify(deflate)(encoded(array, cells, letters), { level: LEVEL }));
    advance(count);
  }
  return [rows, ...others.map(({ size }) => size)];
}

function encoded({ type }: CubeArray, cells: Cell[], letters: number): NodeJS.ArrayBufferView {
  if (type !== 'string') return new (type === 'int32' ? Int32Array : Float64Array)(cells as number[]);
  const codes = new Uint32Array(cells.length * letters);
  for (const [place, text] of (cells as string[]).entries()) {
    let at = place * letters;
    for (const letter of text) codes[at++] = letter.codePointAt(0)!;
  }
  return codes;
}
