// Tables that have a column for each date, such as id, 2023, 2024 or id, ndvi_20250501, ndvi_20250601.
import { dateOf } from '../../fields/days.js';
import { dayInName, LONE_YEAR, subjectOf } from '../../read/raster/dates.js';
import { daysIn } from './dates.js';

/** A column of values. `date` is the text of the date that its name gives all of them. */
export interface ValueColumn {
  at: number;
  date?: string | undefined;
}

const DATE_WITHIN = new RegExp(String.raw`(?<!\d)(?:\d\d[-.]\d\d[-.])?${LONE_YEAR}(?:[-_./]?\d\d){0,2}(?:T\d+)?(?!\d)`);

/** The date in a column's name, and the rest of the name. */
function split(name: string): [date: string, stem: string] | undefined {
  const [found] = DATE_WITHIN.exec(name) ?? [];
  // A number such as 1900 or 2150 is more likely a wavelength.
  if (daysIn(name) && (found || !/^\d+$/.test(name))) return [name, ''];
  // A date as it is written shows the other columns whether the day comes first.
  const day = found === undefined || (found.length > 4 && daysIn(found)) ? undefined : dayInName(name);
  const date = day === undefined ? found : dateOf(day);
  if (date === undefined || !daysIn(date)) return undefined;
  return [date, subjectOf(name.replace(found!, ' '))];
}

/** The sets of two or more of these columns whose names differ only in a date, by the words that the names have beside it. */
export function datedColumns(names: string[], columns: number[]): Map<string, ValueColumn[]> {
  const sets = new Map<string, ValueColumn[]>();
  for (const at of columns) {
    const [date, stem] = split(names[at]!) ?? [];
    if (stem !== undefined) (sets.get(stem) ?? sets.set(stem, []).get(stem)!).push({ at, date });
  }
  return new Map([...sets].filter(([, set]) => new Set(set.map(({ date }) => date)).size > 1));
}
