import { parse, stringify } from 'lossless-json';

/** A property's value: JSON, with integers past 2^53 as bigint. */
export type Value = null | boolean | number | bigint | string | Value[] | Properties;

export interface Properties {
  [name: string]: Value;
}

const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,\]}]/;

export function parseJson(text: string): Value {
  const parsed: Value = JSON.parse(text);
  if (!LONG_INTEGER.test(text)) return parsed;
  return parse(text, null, { parseNumber, onDuplicateKey: ({ newValue }) => newValue }) as Value;
}

function parseNumber(text: string): number | bigint {
  return /^-?\d+$/.test(text) ? compactInteger(BigInt(text)) : Number(text);
}

/** A number where that is exact, so that equal integers are equal values. */
export function compactInteger(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}

export function stringifyJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, null, indent);
  } catch {
    return stringify(value, undefined, indent) ?? 'null';
  }
}

/** JSON with sorted keys (RFC 8785), the form that JSON-LD gives an rdf:JSON literal. */
export function canonicalJson(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join()}]`;
  if (!isObject(value)) return stringifyJson(value);
  const members = Object.keys(value).sort();
  return `{${members.map((name) => `${JSON.stringify(name)}:${canonicalJson(value[name]!)}`).join()}}`;
}

export function isObject(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Sets a property whose name comes from a user's file, and so may be `__proto__`. */
export function setProperty(properties: Properties, name: string, value: Value): void {
  if (name !== '__proto__') properties[name] = value;
  else Object.defineProperty(properties, name, { value, enumerable: true, writable: true, configurable: true });
}

/** The shortest decimal that a 32-bit float stands for: 6.38 and not 6.380000114440918. */
export function shortFloat(value: number): number {
  if (!Number.isFinite(value) || Number.isInteger(value)) return value;
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const NOT_IN_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\p{Surrogate}]/gu;

/** Replaces what XML cannot carry: a control character by its visible picture (U+2400…), the rest by U+FFFD. */
export function printable(text: string): string {
  return text.replace(NOT_IN_XML, (char) => (char < ' ' ? String.fromCharCode(0x2400 + char.charCodeAt(0)) : '\ufffd'));
}

export function printableValue(value: Value): Value {
  if (typeof value === 'string') return printable(value);
  if (Array.isArray(value)) return value.map(printableValue);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [printable(name), printableValue(member)]));
}
