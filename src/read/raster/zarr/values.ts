// From stored numbers to values (CF conventions, sections 2.5.1 and 8.1).

import type { Value } from '../../../fields/value.js';
import type { Pixels, Raster, RasterOptions } from '../raster.js';
import { nullsOf, packingOf } from '../stored.js';
import { fitsFloat, type NumberArray } from './array.js';
import { FLOAT_RANGE, type Node } from './hierarchy.js';

export interface Unpacking extends Pick<Raster, 'packing'> {
  Pixels: Float32ArrayConstructor | Float64ArrayConstructor;
  /** Fills `pixels` from `at` with so many values, that are `stride` apart from `from` on. Gives whether any is data. */
  row(stored: ArrayLike<number>, from: number, stride: number, pixels: Pixels, at: number, count: number): boolean;
}

/** In Zarr 3, xarray writes a float's _FillValue as the Base64 of a double. */
function numbersIn(value: Value | undefined): number[] {
  return [value ?? []]
    .flat()
    .map((one) =>
      /^[\w+/]{11}=$/.test(String(one)) ? Buffer.from(String(one), 'base64').readDoubleLE() : Number(one ?? Number.NaN),
    );
}

export function unpackingOf(
  { version, attributes }: Node,
  { type, fill }: NumberArray,
  options: RasterOptions,
  notes: string[],
): Unpacking {
  const own: Parameters<typeof packingOf>[1] = [
    numbersIn(attributes.scale_factor)[0],
    numbersIn(attributes.add_offset)[0],
  ];
  const { scale, offset } = packingOf(options, own);
  const isPacked = scale !== 1 || offset !== 0;
  const stated = [attributes._FillValue, attributes.missing_value, attributes.nodata].flatMap(numbersIn);
  // Zarr 3 must have a fill value, so 0 says nothing there. GDAL keeps its nodata in it, and xarray in _FillValue.
  const fillIsNull = fill !== undefined && (version === 2 || (attributes._FillValue === undefined && fill !== 0));
  if (fillIsNull && !Number.isNaN(fill) && !stated.includes(fill) && (version === 3 || fill === 0))
    notes.push(`its fill value ${fill} is taken as no data`);
  const turn = String(attributes._Unsigned) === 'true' && type.startsWith('int') ? 2 ** Number(type.slice(3)) : 0;
  const asStored = (value: number): number =>
    type === 'float32' ? Math.fround(value) : value < 0 ? value + turn : value;
  const empty = [...stated, ...(fillIsNull ? [fill] : []), ...nullsOf(options)].map(asStored).filter(Number.isFinite);

  const [least = numbersIn(attributes.valid_min)[0], most = numbersIn(attributes.valid_max)[0]] = numbersIn(
    attributes.valid_range,
  );
  let [low, high] = [asStored(least ?? Number.NaN), asStored(most ?? Number.NaN)];
  // The range is of the stored numbers, but some write it of the values, and so as floats.
  if (type.includes('int') && attributes[FLOAT_RANGE] && own.some((number) => number !== undefined)) {
    const [factor = 1, shift = 0] = own;
    [low, high] = [Math.round((low - shift) / factor), Math.round((high - shift) / factor)];
    if (factor < 0) [low, high] = [high, low];
  }
  const bounds = [least !== undefined && `below ${least}`, most !== undefined && `above ${most}`].filter(Boolean);
  if (bounds.length > 0)
    notes.push(`numbers ${bounds.join(' or ')} are outside its valid range, and are taken as no data`);
  const [first, ...others] = new Set(empty);
  return {
    packing: { scale, offset },
    Pixels: fitsFloat(type) && !isPacked ? Float32Array : Float64Array,
    row(stored, from, stride, pixels, at, count) {
      let any = false;
      for (let i = 0; i < count; i++) {
        let value = stored[from + i * stride]!;
        if (value < 0) value += turn;
        const isData =
          Number.isFinite(value) &&
          value !== first &&
          !(value < low || value > high) &&
          !(others.length > 0 && others.includes(value));
        pixels[at + i] = isData ? value * scale + offset : Number.NaN;
        any ||= isData;
      }
      return any;
    },
  };
}
