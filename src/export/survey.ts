import { isDeepStrictEqual } from 'node:util';
import type { Properties } from '../fields/value.js';
import { shortFloat, type Value } from '../fields/value.js';
import type { Shape } from '../geo/shape.js';

/** What only reading all of a column's values tells. */
export interface Traits {
  count: number;
  /** The value, as long as all have been the same. */
  constant: Value | undefined;
  /** Some value does not fit a 32-bit float, or a 64-bit integer. */
  beyondFloat: boolean;
  beyondInteger: boolean;
  /** Of its times: the most digits after the second, and how their zones are written ("Z", "+" or ""). */
  digits: number;
  zones: Set<string>;
}

export function survey(batches: Iterable<Row[]>, times: Set<string>): Map<string, Traits> {
  const all = new Map<string, Traits>();
  for (const rows of batches) {
    for (const { values } of rows) {
      for (const name in values) {
        const value = values[name]!;
        const traits =
          all.get(name) ??
          all
            .set(name, {
              count: 0,
              constant: value,
              beyondFloat: false,
              beyondInteger: false,
              digits: 0,
              zones: new Set(),
            })
            .get(name)!;
        traits.count++;
        if (traits.constant !== undefined && traits.constant !== value && !isDeepStrictEqual(traits.constant, value))
          traits.constant = undefined;
        if (typeof value === 'number') traits.beyondFloat ||= !fitsFloat(value);
        if (typeof value === 'bigint') traits.beyondInteger ||= BigInt.asIntN(64, value) !== value;
        if (times.has(name)) {
          const [, fraction = '', zone = ''] = /T[\d:]+(?:\.(\d*?)0*)?(?:([Z+-]).*)?$/.exec(String(value)) ?? [];
          traits.digits = Math.max(traits.digits, fraction.length);
          traits.zones.add(/[+-]00:00$/.test(String(value)) ? 'Z' : zone.replace('-', '+'));
        }
      }
    }
  }
  return all;
}

export function fitsFloat(value: number): boolean {
  return shortFloat(Math.fround(value)) === value;
}

export interface Row {
  shape: Shape;
  /** With `id` and `collection`. */
  values: Properties;
}
