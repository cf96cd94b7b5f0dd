import { quote, UsageError } from '../errors.js';

export const [FIRST_SEASON, LAST_SEASON] = [1800, 2200];

/** A season is named by one year. */
export function readSeason(value: string | number): number {
  const year = /^\s*\d{4}\s*$/.test(String(value)) ? Number(value) : Number.NaN;
  if (year >= FIRST_SEASON && year <= LAST_SEASON) return year;
  throw new UsageError(
    `${quote(value)} cannot be a season. Give one year from ${FIRST_SEASON} to ${LAST_SEASON}, such as 2024 for the harvest of 2023/24.`,
  );
}
