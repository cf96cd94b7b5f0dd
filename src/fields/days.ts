/** The days since 1970-01-01, or `UNDATED`. */
export type Day = number;

/** The day of a value that has none, such as a slope. */
export const UNDATED: Day = Infinity;

const DAY_MS = 86_400_000;

/** `date` starts with YYYY-MM-DD. */
export function dayOf(date: string): Day {
  return Date.parse(date.slice(0, 10)) / DAY_MS;
}

/** As YYYY-MM-DD. */
export function dateOf(day: Day): string {
  return new Date(day * DAY_MS).toISOString().slice(0, 10);
}
