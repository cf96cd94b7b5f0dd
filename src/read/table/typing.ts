import type { Declaration } from '../../fields/columns.js';
import { compactInteger, type Value } from '../../fields/value.js';

/** What all the values of a column of text could be. */
export type Readings = Set<keyof typeof FORMS>;

/** A leading zero or plus makes a code, and so do more digits than a 64-bit integer has. */
const FORMS = {
  integer: /^-?(?:0|[1-9]\d{0,18})$/,
  point: /^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:[eE][+-]?\d\d?)?$/,
  comma: /^-?(?:0|[1-9]\d{0,14})(?:,\d+)?(?:[eE][+-]?\d\d?)?$/,
  /** 1,234 may have a decimal comma or a thousands separator. */
  thousands: /^-?[1-9]\d{0,2}(?:,\d{3})?$|^0$/,
  boolean: /^(?:true|false)$/i,
};

export function allReadings(): Readings {
  return new Set(Object.keys(FORMS)) as Readings;
}

export function narrowReadings(readings: Readings, text: string): void {
  for (const form of readings) if (!FORMS[form].test(text)) readings.delete(form);
}

export interface TextColumn extends Declaration {
  read(text: string): Value;
  ambiguous?: boolean;
}

export function columnFor(readings: Readings): TextColumn {
  // Only a column without values can be read in every way.
  if (readings.size === Object.keys(FORMS).length) return { read: String };
  if (readings.has('integer')) return { type: 'integer', read: (text) => compactInteger(BigInt(text)) };
  if (readings.has('thousands')) return { read: String, ambiguous: true };
  if (readings.has('point') || readings.has('comma'))
    return { type: 'double', read: (text) => Number(text.replace(',', '.')) };
  if (readings.has('boolean')) return { type: 'boolean', read: (text) => text.toLowerCase() === 'true' };
  return { read: String };
}
