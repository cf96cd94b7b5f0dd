// The answers that hold no data: DAP 2.0 (ESE-RFC-004), section 7.2.
import { type Attributes, type CubeArray, statedIn } from '../export/cube/array.js';
import type { Cube } from '../export/cube/cube.js';
import { VERSION } from '../package.js';
import type { Projection } from './constraint.js';

const TYPES = { float64: 'Float64', int32: 'Int32', string: 'String' };

export const VERSION_TEXT = `Core version: DAP/2.0.0\nServer version: fieldgraph/${VERSION}\n`;

export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** The Dataset Descriptor Structure: the arrays' types and sizes. */
export function dds(name: string, projections: Projection[]): string {
  const lines = projections.map(({ array, slices }) => {
    const sizes = array.dimensions.map((dimension, i) => `[${dimension.name} = ${slices[i]!.count}]`);
    return `    ${TYPES[array.type]} ${array.name}${sizes.join('')};\n`;
  });
  return `Dataset {\n${lines.join('')}} ${name};\n`;
}

/** The Dataset Attribute Structure. */
export async function das({ arrays, attributes }: Cube): Promise<string> {
  const containers: string[] = [];
  for (const array of arrays)
    containers.push(...container(array.name, [...textsOf(array.attributes), ...(await encodingOf(array))]));
  containers.push(...container('NC_GLOBAL', textsOf(attributes)));
  return `${container('Attributes', containers).join('\n')}\n`;
}

export function errorObject(status: number, message: string): string {
  return `Error {\n    code = ${status};\n    message = ${quoted(message)};\n};\n`;
}

function container(name: string, lines: string[]): string[] {
  return [`${name} {`, ...lines.map((line) => `    ${line}`), '}'];
}

function textsOf(attributes: Attributes): string[] {
  // pydap takes any quote after a backslash for an escaped one, and would read on into the next attribute.
  return statedIn(attributes).map(([name, value]) => `String ${name} ${quoted(value.replace(/\\$/, '$& '))};`);
}

async function encodingOf({ type, fill, longest }: CubeArray): Promise<string[]> {
  if (!longest) return fill === undefined ? [] : [`${TYPES[type]} _FillValue ${fill};`];
  // The netCDF library makes characters of a string, and cuts it at 64 bytes unless it is told the length.
  // It takes a container called DODS for the whole dataset's, so the name has that in front.
  return ['String _Encoding "utf-8";', `Int32 DODS.strlen ${Math.max(2, await longest())};`];
}
