import { readNumber } from '../../fields/fiboa.js';
import { shareOf } from '../../fields/together.js';
import type { Value } from '../../fields/value.js';
import { saysOf } from '../../fields/words.js';
import { isSpeltWith, type Mark, numberFrom, otherMark } from '../../read/typing/numbers.js';
import { type Rule, UNITS } from '../schema.js';

export interface Measure {
  what: 'area' | 'perimeter';
  unit: keyof typeof UNITS;
  /** The share of its numbers that are within a tenth of the geometry's. */
  agreement: number;
  /** What a rule needs to read them. */
  reading?: Pick<Rule, 'extract' | 'decimal'> | undefined;
}

interface Stated {
  value: Value;
  area: number | null;
  perimeter: number | null;
}

type Reading = [steps: Measure['reading'], read: (value: Value) => number | undefined];

const MEASURES = { area: ['m2', 'ha', 'acre', 'a', 'daa', 'km2'], perimeter: ['m', 'km', 'ft'] } as const;

/** As in "1.25 ha". */
const WITH_UNIT = /^([\d.,]+) ?[a-zA-Z]/;

/** The ways in which the column's text may be read as numbers. */
function readings(values: Value[]): Reading[] {
  const texts = values.filter((value) => typeof value === 'string');
  const extract =
    texts.length > 0 && texts.every((text) => /^[\d.,]+ ?(ha|m2|m²|a|daa|ac|acres?|m)$/i.test(text.trim()));
  const bare = (value: Value): Value => (extract ? (WITH_UNIT.exec(String(value).trim())?.[1] ?? null) : value);
  const cut = extract ? { extract: WITH_UNIT.source } : undefined;
  const written = texts.map((text) => String(bare(text)).trim());
  const plain: Reading = [cut, (value) => readNumber(bare(value))];
  // A mark separates thousands only if it groups by three, so "1,30" is never 130.
  const spelt = (mark: Mark): number => written.filter((text) => isSpeltWith(mark, text)).length;
  const marked = (decimal: Mark): Reading[] => {
    const read = (value: Value): number | undefined => {
      if (typeof value !== 'string') return readNumber(value);
      const text = String(bare(value)).trim();
      return isSpeltWith(decimal, text) ? numberFrom(text, decimal) : undefined;
    };
    return spelt(decimal) >= spelt(otherMark(decimal)) ? [[{ ...cut, decimal }, read]] : [];
  };
  if (written.some((text) => text.includes(','))) return [...marked('.'), ...marked(',')];
  return written.some((text) => text.includes('.')) ? [plain, ...marked(',')] : [plain];
}

const median = (numbers: number[]): number => numbers.toSorted((a, b) => a - b)[numbers.length >> 1] ?? Number.NaN;

/** The unit in which a column's numbers are the geometry's area or perimeter, whatever its name says of the unit. */
export function measureOf(name: string, rows: Stated[]): Measure | undefined {
  const says = saysOf(name);
  const found = readings(rows.map(({ value }) => value)).flatMap(([reading, read]) => {
    const numbers = rows.map(({ value }) => (value === null ? undefined : read(value)));
    return (['area', 'perimeter'] as const).flatMap((what) => {
      const named = what === 'area' ? says('area', 'unit') : says('perimeter');
      if (!named && says('area', 'unit', 'perimeter', 'id', 'code', 'year')) return [];
      const pairs = rows.flatMap((row, i) => (numbers[i] && row[what] ? { stated: numbers[i], real: row[what] } : []));
      const near = (a: number, b: number): boolean => Math.abs(a / b - 1) < 0.1;
      // Where fields are all of a size, any number that is much the same in each row would agree.
      const typical = median(pairs.map(({ real }) => real));
      const varied = shareOf(pairs, ({ real }) => near(real, typical)) < 0.6;
      if (!named && !(varied && pairs.length >= 5) && pairs.every(({ stated }) => Number.isInteger(stated))) return [];
      return MEASURES[what].flatMap((unit) => {
        const ratios = pairs.map(({ stated, real }) => real / (stated * UNITS[unit]));
        const within = (test: (ratio: number) => boolean): number =>
          ratios.filter(test).length / Math.max(ratios.length, rows.length / 2);
        const agreement = within((ratio) => near(ratio, 1));
        // A declared area leaves out hedges and ponds, and is rounded.
        const roughly = named && what === 'area' && within((ratio) => ratio > 0.8 && ratio < 1.4) >= 0.6;
        return agreement >= 0.6 || roughly ? { what, unit, agreement, reading } : [];
      });
    });
  });
  // "12.500" is the same area in decares as in square metres with a mark for thousands, which are more usual.
  const rare = ({ unit }: Measure): number => Number(unit === 'daa' && !says('unit'));
  return found.sort((a, b) => b.agreement - a.agreement || rare(a) - rare(b))[0];
}
