import { SAMPLES, type Samples, type Theme } from './theme.js';

/** An overview's tile may have a field in each pixel, and a series thousands of dates. They are read so many values at a time. */
const MAX_VALUES = 2 ** 22;

/** Pixels in a row that have one field. */
interface Run {
  number: number;
  start: number;
  end: number;
}

export function runsOf(numbers: Uint32Array): Run[] {
  const runs: Run[] = [];
  for (let start = 0, end = 0; start < numbers.length; start = end) {
    const number = numbers[start]!;
    while (end < numbers.length && numbers[end] === number) end++;
    if (number !== 0) runs.push({ number, start, end });
  }
  return runs;
}

/** The pixels of each band that has a value in the tile. */
export function* bandsOf(
  runs: Run[],
  size: number,
  { type, nodata, bands, fill }: Theme,
): Generator<[number, Samples]> {
  const blank = (length: number): Samples => new SAMPLES[type].array(length).fill(nodata);
  const numbers = [...new Set(runs.map(({ number }) => number))].sort((a, b) => a - b);
  const placeOf = new Map(numbers.map((number, place) => [number, place]));
  const places = runs.map(({ number }) => placeOf.get(number)!);
  const atOnce = Math.min(bands.length, Math.floor(MAX_VALUES / numbers.length));
  const values = blank(numbers.length * atOnce);
  for (let band = 0; band < bands.length; band++) {
    if (band % atOnce === 0) fill(numbers, values.fill(nodata), band);
    const own = values.subarray((band % atOnce) * numbers.length).subarray(0, numbers.length);
    if (own.every((value) => Object.is(value, nodata))) continue;
    const pixels = blank(size);
    runs.forEach(({ start, end }, i) => {
      const value = own[places[i]!]!;
      for (let at = start; at < end; at++) pixels[at] = value;
    });
    yield [band, pixels];
  }
}
