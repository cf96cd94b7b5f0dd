// What the user says about the numbers that a raster stores.
import { quote, UsageError } from '../../errors.js';
import type { Raster, RasterOptions } from './raster.js';

/** NaN and the infinities as C prints them, on Windows too. */
export function numberIn(text: string): number | undefined {
  if (/^[-+]?(nan|1\.#(qnan|ind))/i.test(text)) return NaN;
  if (/^[-+]?(1\.#)?inf/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  const number = text === '' ? NaN : Number(text.replace(',', '.'));
  return Number.isNaN(number) ? undefined : number;
}

/** The stored numbers that the user calls no data. */
export function nullsOf({ nulls = [] }: RasterOptions): number[] {
  return nulls.map((text) => {
    const number = numberIn(text.trim());
    if (number !== undefined) return number;
    throw new UsageError(`--null ${quote(text)} is no number, and a raster has only numbers.`);
  });
}

/** The user's scale and offset hold against the source's. */
export function packingOf(
  { scale, offset }: RasterOptions,
  own: [scale: number | undefined, offset: number | undefined],
): Raster['packing'] {
  return { scale: scale ?? own[0] ?? 1, offset: offset ?? own[1] ?? 0 };
}
