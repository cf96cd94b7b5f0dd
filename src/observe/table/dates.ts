// The days in a table's column of dates.
import { InputError, quote } from '../../errors.js';
import { type Day, dateOf, dayOf } from '../../fields/days.js';
import type { Cell } from '../../read/plain/table.js';
import { dateReadings, hasShortYear, type Order } from '../../read/typing/dates.js';
import type { Example } from '../../read/typing/evidence.js';
import { shown } from '../../read/typing/notes.js';
import { remembering } from '../../remember.js';

/** The day with the day first, and with the month first. One is NaN if that order makes no date. */
export type Days = [day: Day, month: Day];

/** Years, months, and dates without separators, as whole dates. */
const SHORTER: [RegExp, string][] = [
  [/^(\d{4})$/, '$1-01-01'],
  [/^(\d{4})[-/M](\d\d?)$/, '$1-$2-01'],
  [/^(\d\d?)[-/](\d{4})$/, '$2-$1-01'],
  [/^(\d\d)\.(\d{4})$/, '$2-$1-01'],
  [/^((?:19|20)\d\d)(\d\d)$/, '$1-$2-01'],
  [/^(\d{4})(\d\d)(\d\d)(T\d{4,6}Z?)?$/, '$1-$2-$3'],
  [/^(\p{L}{3,12})\.?[-_ ](\d{4})$/u, '1 $1 $2'],
  [/^(\d\d)(\p{L}{3})(\d{4})$/u, '$1 $2 $3'],
];

/** It may as well be a measure. */
export const isCount = (cell: Cell): boolean =>
  /^([\d.]{1,8}|\d{10})$/.test(String(cell)) && !/\..*\./.test(String(cell));

/** Such as 2023/24. It names no day, and 2010/11 could be taken for a month. */
export function isCropYear(cell: Cell): boolean {
  const [, first, second] = /^(\d{4})\s?[-/–]\s?(\d\d|\d{4})$/.exec(String(cell)) ?? [];
  return second !== undefined && String(Number(first) + 1).endsWith(second);
}

const ON_CROP_YEARS = 'It looks like a crop year. Write the one year, or the date, that it is to count for.';

/** Programs write the ends of their calendars, and a spreadsheet's day 0, where a date is missing. */
function realDay(date: string | undefined): Day {
  return !date || date < '1800' || date > '2201' || /^1899-12-3/.test(date) ? Number.NaN : dayOf(date);
}

/** The day is the one that is written, whatever the zone of a time after it. */
export function daysIn(cell: Cell): Days | undefined {
  const text = String(cell).trim();
  // Unix time counts seconds, and Earth Engine's system:time_start milliseconds.
  if (/^1(\d{9}|\d{12}|\.\d+E\+?(0?9|12))$/i.test(text))
    return daysIn(new Date(Number(text) * (Number(text) < 1e10 ? 1000 : 1)).toISOString().slice(0, 10));
  const [pattern, whole] = SHORTER.find(([shorter]) => shorter.test(text)) ?? [];
  const { day, month } = dateReadings(pattern ? text.replace(pattern, whole!) : text) ?? {};
  const days: Days = [realDay(day), realDay(month)];
  return days.every(Number.isNaN) ? undefined : days;
}

/** What to do about a cell that is no date. */
export function adviceOn(cell: Cell | undefined): string {
  if (isCropYear(cell ?? '')) return ON_CROP_YEARS;
  return /^[34]\d{4}([.,]\d+)?$/.test(String(cell))
    ? "It looks like a spreadsheet's count of days. Format it as a date there, and save again."
    : 'Write one like 2025-05-01.';
}

export interface DateColumn {
  /** Null for what is no date. `place` is such as "line 4". */
  read(cell: Cell, place: () => string): Days | null;
  /** The order, once all cells are read. `elsewhere` is that which the table's other dates show. */
  settle(label: string, elsewhere: Order | undefined, notes: string[]): Order;
}

export function dateColumn(): DateColumn {
  const signs = new Map<Order | 'swappable' | 'short', Example & { days: Days }>();
  const cropYears = new Map<string, string>();
  let hasOthers = false;
  let where = (): string => '';
  const known = remembering((cell: Cell) => {
    const [text, days] = [String(cell), daysIn(cell)];
    if (!days) return null;
    if (isCropYear(text)) cropYears.set(text, where());
    else hasOthers = true;
    const sign =
      days[0] === days[1] ? undefined : Number.isNaN(days[1]) ? 'day' : Number.isNaN(days[0]) ? 'month' : 'swappable';
    for (const one of [sign, hasShortYear(text) ? 'short' : undefined] as const)
      if (one && !signs.has(one)) signs.set(one, { text, place: where(), days });
    return days;
  });
  return {
    read(cell, place) {
      where = place;
      return known(cell);
    },
    settle(label, elsewhere, notes) {
      const [day, month, swappable, short] = (['day', 'month', 'swappable', 'short'] as const).map((sign) =>
        signs.get(sign),
      );
      const [[year, place] = []] = cropYears;
      // By itself, 2011-12 is the standard's way to write a month.
      if (year && !hasOthers && (cropYears.size > 1 || year.includes('/')))
        throw new InputError(
          `${label}, ${place}: ${quote(year)} is ambiguous. ${ON_CROP_YEARS} A month is written 2025-05-01.`,
        );
      const advice = 'Write the dates with the year first, as in 2025-05-01.';
      if (day && month)
        throw new InputError(`${label}: ${shown(day)} has the day first, and ${shown(month)} the month. ${advice}`);
      const order = day ? 'day' : month ? 'month' : swappable ? elsewhere : 'day';
      if (!order)
        throw new InputError(
          `${label}, ${swappable!.place}: it is ambiguous whether ${quote(swappable!.text)} has the day or the month first. ${advice}`,
        );
      if (short) notes.push(`${shown(short)} is read as the date ${dateOf(short.days[order === 'day' ? 0 : 1])}`);
      return order;
    },
  };
}
