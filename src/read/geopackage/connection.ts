import { InputError, messageOf } from '../../errors.js';
import { immutableUrl, SqliteFile } from '../../sqlite-file.js';
import { readStart } from '../files.js';
import type { Place } from '../source.js';

export type Ask = (sql: string, ...values: unknown[]) => unknown[][];

export function connect({ path, label }: Place): [ask: Ask, close: () => void] {
  const explained = <T>(read: () => T): T => {
    try {
      return read();
    } catch (cause) {
      throw new InputError(
        `${label} cannot be read as GeoPackage; it may be damaged or an incomplete download (${messageOf(cause)}).`,
        { cause },
      );
    }
  };
  const database = explained(() => new SqliteFile(immutableUrl(path)));
  const ask: Ask = (sql, ...values) =>
    explained(() => database.prepare(sql).raw().safeIntegers(true).all(values) as unknown[][]);
  return [ask, () => database.close()];
}

/** Like `ask`, for columns that may hold text. libsql ends the whole process on text that is not UTF-8. */
export function askText(ask: Ask, columns: string, from: string, ...values: unknown[]): unknown[][] {
  return ask(`SELECT CAST(json_array(${columns}) AS BLOB) FROM ${from}`, ...values).map(([bytes]) =>
    JSON.parse(String(bytes)),
  );
}

export const quoted = (name: unknown): string => `"${String(name).replaceAll('"', '""')}"`;
export const has = (ask: Ask, table: string): boolean =>
  ask("SELECT 1 FROM file.sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE", table).length > 0;

/** The file is read as immutable, so SQLite would pass over a log or journal beside it. One that is done with starts with 0. */
export async function requireSettled({ path, label }: Place): Promise<void> {
  for (const suffix of ['-wal', '-journal']) {
    if ((await readStart(path + suffix).catch(() => []))[0])
      throw new InputError(
        `${label} has changes that wait in the "${suffix}" file beside it. Close it in the GIS, or open and close it once.`,
      );
  }
}
