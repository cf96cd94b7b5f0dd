// From the coordinates of pixels' centres to the grid of their corners.
import { InputError, quote } from '../../../errors.js';
import { type Properties, shortFloat } from '../../../fields/value.js';
import type { GeoTransform } from '../raster.js';
import { readWhole } from './array.js';
import type { Files } from './files.js';
import type { Dimension } from './variable.js';

/** Coordinates that were rounded to a few decimals may be off by this share of a pixel. */
const TOLERANCE = 0.02;
const FLOAT_PRECISION = 2 ** -23;

export const isInKilometres = ({ coordinates }: Dimension): boolean =>
  /^(km|kilomet(er|re)s?)$/i.test(String(coordinates?.attributes.units));

/** `stated` are the attributes that may name a transform. It counts only where coordinates lack, since it outlives a cut. */
export async function transformOf(
  files: Files,
  label: string,
  [x, y]: Dimension[],
  stated: Properties,
): Promise<GeoTransform> {
  const given = transformIn(stated);
  if (!x!.coordinates || !y!.coordinates) {
    if (given) return given;
    throw new InputError(
      `${label} has no coordinates along ${quote((x!.coordinates ? y : x)!.name)}. Only a regular grid is read, with an array of x or longitude and one of y or latitude.`,
    );
  }
  const axis = async (dimension: Dimension, size: number | undefined): Promise<[edge: number, step: number]> => {
    const { values } = await readWhole(files, dimension.coordinates!);
    const subject = `${label}: the coordinates ${quote(dimension.name)}`;
    if (values.length === 1 && !size)
      throw new InputError(`${subject} have one value, which does not tell a pixel's size. Cut out a larger part.`);
    const unit = isInKilometres(dimension) ? 1000 : 1;
    const [first, step] =
      values.length === 1 ? [values[0]!, size!] : regular(dimension === x ? unwrapped(values) : values, subject);
    return [unit * (first - step / 2), unit * step];
  };
  const [[west, width], [top, height]] = [await axis(x!, given?.[1]), await axis(y!, given?.[5])];
  return [west, width, 0, top, 0, height];
}

function transformIn(stated: Properties): GeoTransform | undefined {
  const affine = stated['spatial:transform'] ?? stated['proj:transform'];
  const numbers = Array.isArray(affine)
    ? [2, 0, 1, 5, 3, 4].map((at) => Number(affine[at]))
    : String(stated.GeoTransform)
        .trim()
        .split(/[\s,]+/)
        .map(Number);
  return numbers.length === 6 && numbers.every(Number.isFinite) ? (numbers as GeoTransform) : undefined;
}

/** Longitudes may go on from 359 to 0, or from 179 to -180. */
function unwrapped(values: Float64Array): Float64Array {
  const jumps = values.findIndex((value, i) => i > 0 && Math.abs(Math.abs(value - values[i - 1]!) - 360) < 10);
  if (jumps < 0 || values.length < 3 || values.some((value) => Math.abs(value) > 360)) return values;
  const turn = 360 * Math.sign(values[jumps - 1]! - values[jumps]!);
  return values.map((value, i) => (i < jumps ? value : value + turn));
}

/** The first value and the step of evenly spaced values. */
export function regular(values: Float64Array, subject: string): [first: number, step: number] {
  const [start, last] = [values[0]!, values.length - 1];
  // Least squares, since the ends have noise like the rest.
  const mean = values.reduce((sum, value) => sum + (value - start), 0) / values.length;
  const moment = values.reduce((sum, value, i) => sum + (value - start - mean) * (i - last / 2), 0);
  const step = moment / ((last * values.length * (last + 2)) / 12);
  const first = start + mean - (step * last) / 2;
  const areFloats = values.every((value) => Math.fround(value) === value);
  const noise = areFloats ? FLOAT_PRECISION * Math.max(Math.abs(start), Math.abs(values[last]!)) : 0;
  const allowed = Math.min(Math.max(TOLERANCE * Math.abs(step), noise), Math.abs(step) / 4);
  if (!step || values.some((value, i) => !(Math.abs(value - first - i * step) <= allowed))) {
    const steps = values
      .subarray(1)
      .map((value, i) => value - values[i]!)
      .sort();
    const [least, most] = [steps[0]!, steps.at(-1)!].map((one) => Number(one.toPrecision(6)));
    throw new InputError(
      `${subject} are not evenly spaced: their steps are from ${least} to ${most}. Resample the data to a regular grid.`,
    );
  }
  return (areFloats && roundGrid(values, step)) || [first, step];
}

/** The round numbers that 32-bit floats were made from, such as steps of 0.1 or of 1/120. */
function roundGrid(values: Float64Array, near: number): [first: number, step: number] | undefined {
  const start = values[0]!;
  const steps = [1, 2, 3].map((digits) => Number(near.toPrecision(digits))).concat(1 / Math.round(1 / near));
  return steps
    .flatMap((step): [number, number][] => [
      [(Math.round((2 * start) / step) * step) / 2, step],
      [shortFloat(start), step],
    ])
    .find(([first, step]) => values.every((value, i) => Math.fround(first + i * step) === value));
}
