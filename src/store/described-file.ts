import { DamageError } from '../errors.js';
import { asBytes, openImmutable, type Sqlite, type SqlValue, type Statement, scalar, textsOf } from './sqlite.js';

/** A SQLite file that never changes and describes itself, open for reading. Whatever fails in it counts as damage. */
export class DescribedFile<Info> {
  readonly path: string;
  readonly info: Info;
  readonly #database: Sqlite;
  readonly #statements = new Map<string, Statement>();

  /** `table` has the description as JSON, in the column `info`. */
  constructor(path: string, table: string) {
    this.path = path;
    let database: Sqlite | undefined;
    try {
      database = openImmutable(path);
      this.#database = database;
      this.info = JSON.parse(textsOf(scalar(database, `SELECT ${asBytes('info')} FROM ${table}`))[0]!);
    } catch (cause) {
      database?.close();
      throw new DamageError(path, cause);
    }
  }

  close(): void {
    this.#statements.clear();
    this.#database.close();
  }

  protected all<R, T>(sql: string, values: SqlValue[], convert: (row: R) => T): T[] {
    return this.read(sql, (statement) => (statement.all(values) as R[]).map((row) => convert(row)));
  }

  /** Each SQL text is kept prepared. */
  protected read<T>(sql: string, read: (statement: Statement) => T): T {
    try {
      if (!this.#statements.has(sql)) this.#statements.set(sql, this.#database.prepare(sql).raw());
      return read(this.#statements.get(sql)!);
    } catch (cause) {
      throw new DamageError(this.path, cause);
    }
  }
}
