// What the user says about the numbers that a raster stores.
import { quote, UsageError } from '../../errors.js';
import type { RasterOptions } from './raster.js';

/** The user's scale and offset if one of them is given, and otherwise the source's. */
export function packingOf(
  { scale, offset }: RasterOptions,
  own: [scale: number | undefined, offset: number | undefined],
): { scale: number; offset: number } {
  const [factor = 1, shift = 0] = (scale ?? offset) === undefined ? own : [scale, offset];
  return { scale: factor, offset: shift };
}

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
