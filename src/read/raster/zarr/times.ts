// The days of a time coordinate (CF conventions, section 4.4).
import { InputError, quote } from '../../../errors.js';
import { isoKind } from '../../../fields/dates.js';
import { type Day, dayOf } from '../../../fields/days.js';

const DAY_MS = 86_400_000;

/** In milliseconds. The single capitals are NumPy's. */
const UNITS: [RegExp, number][] = [
  [/^(weeks?|W)$/, 7 * DAY_MS],
  [/^(days?|[dD])$/, DAY_MS],
  [/^(hours?|hrs?|h)$/, 3_600_000],
  [/^(minutes?|mins?|m)$/, 60_000],
  [/^(seconds?|secs?|s)$/, 1000],
  [/^(milliseconds?|msecs?|ms)$/, 1],
  [/^(microseconds?|us)$/, 1e-3],
  [/^(nanoseconds?|ns)$/, 1e-6],
];

const SINCE =
  /^\s*(\w+)\s+since\s+(\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?(?:[T\s]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:Z|UTC|GMT|[+-]\d\d?:?(?:\d\d)?)?\s*$/i;

type Ymd = [year: number, month: number, day: number];

/** The date so many days after another. */
type Calendar = (from: Ymd, days: number) => Ymd;

/** A calendar whose months repeat after one year or four. */
function cyclic(months: number[]): Calendar {
  const total = (count: number): number => months.slice(0, count).reduce((a, b) => a + b, 0);
  const [years, length] = [months.length / 12, total(months.length)];
  return ([year, month, day], days) => {
    const count = Math.floor(year / years) * length + total(12 * (year % years) + month - 1) + day - 1 + days;
    const cycles = Math.floor(count / length);
    let [rest, at] = [count - cycles * length, 0];
    while (rest >= months[at]!) rest -= months[at++]!;
    return [cycles * years + Math.floor(at / 12), (at % 12) + 1, rest + 1];
  };
}

function gregorian([year, month, day]: Ymd, days: number): Ymd {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day + days);
  return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
}

/** It is Julian until 1582, which matters where times count from the year 1. */
function standard(from: Ymd, days: number): Ymd {
  const [year, month, day] = from;
  const century = Math.floor((year - (month < 3 ? 1 : 0)) / 100);
  const isJulian = year * 10_000 + month * 100 + day < 15_821_015;
  return gregorian(from, days + (isJulian ? century - Math.floor(century / 4) - 2 : 0));
}

const yearWith = (february: number): number[] => [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const CALENDARS: [RegExp, Calendar][] = [
  [/^(standard|gregorian)$/i, standard],
  [/^proleptic_gregorian$/i, gregorian],
  [/^(noleap|365(_day)?)$/i, cyclic(yearWith(28))],
  [/^(all_leap|366_day)$/i, cyclic(yearWith(29))],
  [/^360(_day)?$/i, cyclic(Array(12).fill(30))],
  [/^julian$/i, cyclic([29, 28, 28, 28].flatMap(yearWith))],
];

/** Each is the day in the zone that the units name. `subject` names the coordinate. */
export function daysOf(values: Float64Array, units: unknown, calendarName: unknown, subject: string): Day[] {
  const fail = (problem: string): never => {
    throw new InputError(`${subject} ${problem}.`);
  };
  const isYear = (value: number): boolean => Number.isInteger(value) && value >= 1800 && value < 2200;
  if (!SINCE.test(String(units)) && values.every(isYear)) return Array.from(values, (year) => dayOf(`${year}-01-01`));
  const [, word = '', year, month = 1, day = 1, hour = 0, minute = 0, second = 0] =
    SINCE.exec(String(units)) ??
    fail(
      `has ${units === undefined ? 'no units' : `the units ${quote(units)}`}, and needs some like "days since 2025-01-01"`,
    );
  const [, calendar] =
    CALENDARS.find(([name]) => name.test(String(calendarName ?? 'standard'))) ??
    fail(`has the calendar ${quote(calendarName)}, which is not read. Convert it to the standard one`);
  const unit = word.length > 1 ? word.toLowerCase() : word;
  const months = /^(months?|M)$/.test(unit) ? 1 : /^(years?|Y)$/.test(unit) ? 12 : 0;
  const [, size = 0] = UNITS.find(([name]) => name.test(unit)) ?? [];
  if (!size && !(months && values.every(Number.isInteger)))
    fail(`counts in ${quote(word)}, whose length is not clear. Count in days`);
  const clock = ((60 * Number(hour) + Number(minute)) * 60 + Number(second)) * 1000;
  const from: Ymd = [Number(year), Number(month), Number(day)];
  return Array.from(values, (value, step) => {
    const count = 12 * from[0] + from[1] - 1 + months * value;
    const date = months
      ? [Math.floor(count / 12), (count % 12) + 1, from[2]]
      : calendar(from, Math.floor(Math.round(clock + value * size) / DAY_MS));
    if (!(date[0]! >= 1583 && date[0]! <= 9999 && value > -(2 ** 63)))
      fail(`has no date from 1583 to 9999 at step ${step + 1}, but ${value}`);
    const text = date.map((part) => String(part).padStart(2, '0')).join('-');
    return isoKind(text)
      ? dayOf(text)
      : fail(`has the date ${text}, which our calendar lacks. Convert it to the standard one`);
  });
}
