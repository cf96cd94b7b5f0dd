// Constraint expressions: DAP 2.0 (ESE-RFC-004).
import { unescape as decode } from 'node:querystring';
import { quote } from '../errors.js';
import { type CubeArray, type Dimension, type Slice, whole } from '../export/cube/array.js';
import type { Cube } from '../export/cube/cube.js';

export class ConstraintError extends Error {
  override name = 'ConstraintError';
}

/** An array, and what is asked for along each of its dimensions. */
export interface Projection {
  array: CubeArray;
  slices: Slice[];
}

const FORM = 'Write NAME, NAME[INDEX], NAME[FIRST:LAST] or NAME[FIRST:STRIDE:LAST], with commas between arrays.';

/** What a URL's query asks for, in the cube's own order. An empty one asks for everything. */
export function project({ arrays }: Cube, query: string): Projection[] {
  // Some clients encode what is encoded already, and no name has a "%".
  const [wanted = '', ...selections] = decode(decode(query)).split('&');
  const selection = selections.find((text) => text.trim() !== '') ?? (/[<>=]/.test(wanted) ? wanted : undefined);
  if (selection !== undefined)
    throw new ConstraintError(
      `${quote(selection)} is a selection, which DAP2 has only for sequences. These are arrays: ask for ranges of indexes, such as area[0:9], or filter with SPARQL.`,
    );
  if (wanted.trim() === '') return arrays.map((array) => ({ array, slices: array.dimensions.map(whole) }));
  const chosen = new Map<CubeArray, Slice[]>();
  for (const text of wanted.split(',')) {
    const { array, slices } = projectionOf(arrays, text.trim());
    if (JSON.stringify(chosen.get(array) ?? slices) !== JSON.stringify(slices))
      throw new ConstraintError(`${array.name} is asked for twice, with different ranges. Send a request for each.`);
    chosen.set(array, slices);
  }
  return arrays.filter((array) => chosen.has(array)).map((array) => ({ array, slices: chosen.get(array)! }));
}

function projectionOf(arrays: CubeArray[], text: string): Projection {
  const [, name, brackets = ''] = /^([\w.-]+)\s*((?:\[[^[\]]*\]\s*)*)$/.exec(text) ?? [];
  if (name === undefined)
    throw new ConstraintError(
      `${quote(text)} ${text.includes('(') ? 'calls a function, and this server has none' : 'is no projection'}. ${FORM}`,
    );
  const array = arrays.find((one) => one.name === name);
  if (!array)
    throw new ConstraintError(
      `There is no array ${quote(name)}. There are ${arrays.map((one) => one.name).join(', ')}.`,
    );
  const { dimensions } = array;
  const ranges = brackets.match(/\[.*?\]/gs) ?? [];
  if (ranges.length > dimensions.length)
    throw new ConstraintError(
      `${quote(text)} has ${ranges.length} ranges, and ${name} runs only along ${dimensions.map((one) => one.name).join(' and ')}.`,
    );
  const slices = dimensions.map((dimension, i) => (ranges[i] ? sliceOf(ranges[i], dimension, text) : whole(dimension)));
  return { array, slices };
}

function sliceOf(range: string, { name, size }: Dimension, text: string): Slice {
  const parts = range.slice(1, -1).split(':');
  if (parts.length > 3 || !parts.every((part) => /^\d{1,20}$/.test(part.trim())))
    throw new ConstraintError(`${quote(range)} in ${quote(text)} is no range of whole numbers from 0. ${FORM}`);
  const [start, last] = [Number(parts[0]), Number(parts.at(-1))];
  const stride = parts.length === 3 ? Number(parts[1]) : 1;
  if (stride === 0) throw new ConstraintError(`${quote(text)} has a stride of 0. The least is 1.`);
  if (Math.max(start, last) >= size)
    throw new ConstraintError(`${quote(text)} is out of range: the indexes of ${name} go from 0 to ${size - 1}.`);
  if (start > last) throw new ConstraintError(`${quote(text)} ends before it starts. ${FORM}`);
  return { start, stride, count: Math.floor((last - start) / stride) + 1 };
}
