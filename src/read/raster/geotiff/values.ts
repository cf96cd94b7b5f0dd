// From the stored numbers of a band to what they mean.

import { quote } from '../../../errors.js';
import { halves } from '../half.js';
import type { Pixels, RasterOptions } from '../raster.js';
import { nullsOf, numberIn, packingOf } from '../stored.js';
import type { Layout } from './directory.js';
import { damaged } from './directory.js';
import type { Items } from './metadata.js';

const FLOAT32_MAX = 3.4028234663852886e38;

export interface Meaning {
  /** Stored values that stand for no data. */
  nulls: number[];
  scale: number;
  offset: number;
}

export function meaningOf(band: Items, layout: Layout, options: RasterOptions): Meaning {
  const item = (name: string): number | undefined => {
    const text = band.get(name);
    if (text === undefined || numberIn(text) !== undefined) return text === undefined ? text : numberIn(text);
    throw damaged(layout.tiff, `its ${name.slice(1)} ${quote(text)} is no number`);
  };
  return {
    nulls: [item('@nodatavalue') ?? NaN, ...nullsOf(options)].flatMap((value) =>
      Number.isNaN(value) ? [] : asStored(value, layout),
    ),
    ...packingOf(options, [item('@scale'), item('@offset')]),
  };
}

/** A file that was converted from HDF or netCDF may have these as plain items, which GDAL does not apply either. */
export function unapplied(label: string, all: Items[], { nulls, scale }: Meaning): string[] {
  const [factor, fill] = ['scale_factor', '_fillvalue'].map((name) =>
    numberIn(all.map((items) => items.get(name)).find(Boolean) ?? ''),
  );
  return [
    factor &&
      factor !== 1 &&
      scale === 1 &&
      `${label} has a scale_factor of ${factor} that is not the band's scale, so it was not applied. To apply it, add --scale ${factor}.`,
    Number.isFinite(fill) &&
      nulls.length === 0 &&
      `${label} has a _FillValue of ${fill} that is not the band's nodata value, so it was counted. To leave it out, add --null=${fill}.`,
  ].filter((note) => typeof note === 'string');
}

/** The text of a nodata value has more digits than a small float, or as with -3.40282e+38 too few. */
function asStored(value: number, { format, bits }: Layout): number[] {
  if (format !== 'float' || bits === 64 || !Number.isFinite(value)) return [value];
  if (bits === 16)
    return [halves().reduce((best, half) => (Math.abs(half - value) < Math.abs(best - value) ? half : best))];
  return [Math.fround(value), ...(Math.abs(value) > 0.99999 * FLOAT32_MAX ? [Math.sign(value) * FLOAT32_MAX] : [])];
}

/** It may change `stored`. A mask is 0 where there is no data. */
export function meant(stored: Pixels, { nulls, scale, offset }: Meaning, masks: Pixels[]): Pixels {
  for (const value of nulls) for (let i = 0; i < stored.length; i++) if (stored[i] === value) stored[i] = NaN;
  for (const mask of masks) for (let i = 0; i < stored.length; i++) if (mask[i] === 0) stored[i] = NaN;
  if (scale === 1 && offset === 0) return stored;
  const values = new Float64Array(stored.length);
  for (let i = 0; i < stored.length; i++) values[i] = stored[i]! * scale + offset;
  return values;
}
