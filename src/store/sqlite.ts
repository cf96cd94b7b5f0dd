import { isUtf8 } from 'node:buffer';
import type Database from 'libsql';
import { isGated, throughGate } from '../native-gate.js';
import { fileUrl, immutableUrl, SqliteFile } from '../sqlite-file.js';

export { immutableUrl };

export type Sqlite = Database.Database;
export type Statement = Database.Statement<unknown[]>;
export type SqlValue = string | number | Uint8Array | null;

/** The methods that give a statement, or a cursor over its rows. */
const GIVE_HANDLES = new Set<string | symbol>(['prepare', 'raw', 'safeIntegers', 'iterate', Symbol.iterator]);

/** The same handle, with each of its methods called through the thread's gate. */
function gated<T extends object>(handle: T): T {
  return new Proxy(handle, {
    get(target, name) {
      const member: unknown = throughGate(() => Reflect.get(target, name));
      if (typeof member !== 'function') return member;
      return (...values: unknown[]): unknown => {
        const result = throughGate(() => member.apply(target, values));
        return GIVE_HANDLES.has(name) ? gated(result) : result;
      };
    },
  });
}

function open(connect: () => Sqlite): Sqlite {
  return isGated ? gated(throughGate(connect)) : connect();
}

/** Opens a file that never changes, so that SQLite takes no locks and needs no write access. */
export function openImmutable(path: string): Sqlite {
  return open(() => new SqliteFile(immutableUrl(path)));
}

/** Opens a file that is thrown away if the work fails, so it needs no journal. Create its tables as `file.NAME`. */
export function openScratch(path: string): Sqlite {
  const database = open(() => new SqliteFile(fileUrl(path)));
  database.exec('PRAGMA file.page_size = 8192; PRAGMA file.journal_mode = OFF; PRAGMA file.synchronous = OFF');
  // libsql sorts in memory unless it is told otherwise, and sizes its sorter by the main database's cache.
  database.exec('PRAGMA temp_store = FILE; PRAGMA file.cache_size = -32000; PRAGMA main.cache_size = -32000');
  // A table that is created without its schema then fails, and does not vanish with the connection.
  database.exec('PRAGMA main.page_size = 8192; PRAGMA main.max_page_count = 1');
  return database;
}

/** Does `work` while each of the files, which never change, is attached under its name. */
export function withAttached<T>(database: Sqlite, files: Record<string, string>, work: () => T): T {
  for (const [name, path] of Object.entries(files)) database.prepare(`ATTACH ? AS ${name}`).run([immutableUrl(path)]);
  const result = work();
  for (const name of Object.keys(files)) database.exec(`DETACH ${name}`);
  return result;
}

/**
 * SQL that gives text columns as one blob, for `textsOf`. libsql ends the whole process on text that is not UTF-8, which a
 * damaged file may hold. No stored text has the separator.
 */
export function asBytes(...columns: string[]): string {
  return `CAST(${columns.join(' || char(1) || ')} AS BLOB)`;
}

export function textsOf(bytes: unknown): string[] {
  if (!(bytes instanceof Buffer && isUtf8(bytes)))
    throw Object.assign(new Error('it holds text that is not UTF-8'), { code: 'SQLITE_CORRUPT' });
  return bytes.toString().split('\x01');
}

/** The first value of a query's first row. */
export function scalar<T>(database: Sqlite, sql: string, ...values: SqlValue[]): T | undefined {
  return (database.prepare(sql).raw().all(values)[0] as T[] | undefined)?.[0];
}

/**
 * Takes an exclusive lock on a file and returns the function that releases it, or undefined if someone else
 * holds it for longer than `waitMs`. The system releases the lock of a process that dies.
 */
export function tryLock(path: string, waitMs: number): (() => void) | undefined {
  let database: Sqlite | undefined;
  try {
    database = open(() => new SqliteFile(fileUrl(path), waitMs));
    database.exec('PRAGMA file.journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    database?.close();
    if (String(error).includes('locked')) return undefined;
    throw error;
  }
  return () => void database.close();
}
