import { readDateTime } from '../fields/dates.js';
import { readNumber } from '../fields/fiboa.js';
import { compactInteger, type Value } from '../fields/value.js';
import { fullYear } from '../read/typing/dates.js';
import { isSpeltWith, numberFrom } from '../read/typing/numbers.js';
import type { Column } from './mapping.js';
import { UNITS } from './schema.js';

/** A value that a step cannot convert. */
export class Misfit extends Error {}

/** Null is no value. */
export type Step = (value: Value) => Value;

function need<T>(value: T | undefined, expected: string): T {
  if (value === undefined) throw new Misfit(`is not ${expected}`);
  return value;
}

/** What is done to a column's value, or to each item after `split`, in order. */
export function stepsFor(column: Column): Step[] {
  const { pad, pairs, date, decimal, unit, type } = column;
  const steps: (Step | false | undefined | '')[] = [
    pad !== undefined && ((value) => String(value).padStart(pad, '0')),
    pairs && pairStep(pairs, column),
    date && dateStep(date),
    decimal && ((value) => (typeof value === 'string' ? need(readMarked(value, decimal), 'a number') : value)),
    unit && ((value) => Number((numberIn(value) * UNITS[unit]).toPrecision(12))),
    type && typeStep(type),
  ];
  return steps.filter((step) => typeof step === 'function');
}

export function extractStep(source: string): Step {
  const pattern = new RegExp(source, 'u');
  return (value) => {
    const match = need(pattern.exec(String(value)) ?? undefined, `matched by ${source}`);
    return match[1] ?? match[0];
  };
}

/** A spreadsheet changes zeros, letter case and the form of accents, so a key that is not there is tried without those. */
function pairStep(pairs: Map<string, unknown>, { lookup, default: fallback }: Column): Step {
  const loose = (key: string): string =>
    key
      .normalize('NFKC')
      .toLowerCase()
      .replace(/^0*(\d+?)(?:\.0+)?$/, '$1');
  const similar = new Map<string, unknown>();
  for (const [key, value] of pairs) similar.set(loose(key), similar.has(loose(key)) ? undefined : value);
  return (value) => {
    const key = String(value);
    const found = pairs.has(key) ? pairs.get(key) : similar.get(loose(key));
    return need(found === undefined ? fallback : found, `in ${lookup?.file ?? 'its "map"'}`) as Value;
  };
}

function dateStep(format: string): Step {
  const tokens: string[] = [];
  const source = format.replace(/YYYY|YY|MM|DD|hh|mm|ss|\W/g, (token) => {
    if (token.length === 1) return `[${token.replace(/[\\\]^]/, '\\$&')}]`;
    tokens.push(token);
    return token === 'YYYY' ? '(\\d{4})' : '(\\d\\d?)';
  });
  const pattern = new RegExp(`^${source}$`);
  return (value) => {
    const match = pattern.exec(String(value));
    const part = (token: string, otherwise: string): string =>
      (match?.[tokens.indexOf(token) + 1 || -1] ?? otherwise).padStart(2, '0');
    const written = `${tokens.includes('YY') && match ? fullYear(part('YY', '')) : part('YYYY', '')}-${part('MM', '1')}-${part('DD', '1')}T${part('hh', '0')}:${part('mm', '0')}:${part('ss', '0')}`;
    // A format that has dates of its own hands them over in ISO form, whatever the mapping says of the text.
    const iso = !match && /^\d{4}-\d\d-\d\d/.test(String(value)) ? String(value) : undefined;
    return need(readDateTime(iso ?? written), `a date like ${format}`);
  };
}

function numberIn(value: Value): number {
  const [mark, other] = (['.', ','] as const).filter((one) => isSpeltWith(one, String(value)));
  const grouped = mark && (!other || !/[.,]/.test(String(value))) ? numberFrom(String(value), mark) : undefined;
  return need(readNumber(value) ?? grouped, 'an unambiguous number');
}

function readMarked(text: string, decimal: string): number | undefined {
  const plain = text.replace(decimal === ',' ? /[.\s']/g : /[,\s']/g, '').replace(',', '.');
  return /^[+-]?\d*\.?\d+$/.test(plain) ? Number(plain) : undefined;
}

const TRUTHS = new Map([
  ...['true', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

function typeStep(type: string): Step {
  if (type === 'string') return (value) => (typeof value === 'object' ? value : String(value));
  if (type === 'boolean') return (value) => need(TRUTHS.get(String(value).toLowerCase()), 'true or false');
  if (type.startsWith('date'))
    return (value) =>
      need(readDateTime(String(value)), 'an unambiguous date').slice(0, type === 'date' ? 10 : undefined);
  if (!type.includes('int')) return numberIn;
  return (value) => compactInteger(BigInt(need(/^([+-]?\d+)(?:\.0*)?$/.exec(String(value))?.[1], 'a whole number')));
}
