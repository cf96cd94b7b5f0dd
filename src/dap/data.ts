import { type Cell, type CubeArray, piecesOf, sizeOf } from '../export/cube/array.js';
import { ConstraintError, type Projection } from './constraint.js';
import { dds, quoted } from './descriptions.js';

/** An array's length is a signed 32-bit integer. */
const MAX_VALUES = 2 ** 31 - 1;

export function requireSendable(projections: Projection[]): void {
  const large = projections.find(({ slices }) => sizeOf(slices) > MAX_VALUES);
  if (large)
    throw new ConstraintError(
      `DAP2 sends at most ${MAX_VALUES.toLocaleString('en')} values of an array. Ask for ${large.array.name} in parts.`,
    );
}

/**
 * The DataDDS: the DDS, and then the values in XDR (DAP 2.0, section 7.2.3).
 * With `asciiOnly`, a text with other characters is percent-encoded.
 */
export function* binaryData(name: string, projections: Projection[], asciiOnly: boolean): Generator<string | Buffer> {
  yield `${dds(name, projections)}Data:\n`;
  for (const { array, slices } of projections) {
    const size = sizeOf(slices);
    // Numbers have their count twice: once from DAP, and once from XDR.
    yield xdrNumbers('int32', array.type === 'string' ? [size] : [size, size]);
    for (const cells of piecesOf(array, slices)) {
      if (array.type !== 'string') yield xdrNumbers(array.type, cells as number[]);
      else yield xdrStrings(asciiOnly ? (cells as string[]).map(asAscii) : (cells as string[]));
    }
  }
}

function asAscii(text: string): string {
  return /\P{ASCII}/u.test(text) ? encodeURIComponent(text) : text;
}

function xdrNumbers(type: CubeArray['type'], numbers: number[]): Buffer {
  return type === 'int32'
    ? Buffer.from(new Int32Array(numbers).buffer).swap32()
    : Buffer.from(new Float64Array(numbers).buffer).swap64();
}

/** Each after its length, and padded with zeros to a multiple of four bytes. */
function xdrStrings(texts: string[]): Buffer {
  const padded = (length: number): number => 4 + 4 * Math.ceil(length / 4);
  const bytes = Buffer.alloc(texts.reduce((size, text) => size + padded(Buffer.byteLength(text)), 0));
  let at = 0;
  for (const text of texts) {
    const length = bytes.write(text, at + 4);
    bytes.writeUInt32BE(length, at);
    at += padded(length);
  }
  return bytes;
}

/** The standard leaves this form open. As from Hyrax, a line has a name and then a list, or one row of a table. */
export function* asciiData(name: string, projections: Projection[]): Generator<string> {
  yield `Dataset: ${name}`;
  for (const { array, slices } of projections) {
    const width = slices[1]?.count;
    if (!width) yield `\n${array.name}`;
    let done = 0;
    for (const cells of piecesOf(array, slices)) {
      const start = (at: number): string => (width && at % width === 0 ? `\n${array.name}[${at / width}]` : '');
      yield cells.map((cell) => `${start(done++)}, ${written(cell)}`).join('');
    }
  }
  yield '\n';
}

function written(cell: Cell): string {
  return typeof cell === 'number' ? String(cell) : quoted(cell).replaceAll('\n', '\\n').replaceAll('\r', '\\r');
}
