// libsql's close() leaves the main file open until the garbage collector has freed every statement, and Windows neither
// moves nor deletes an open file. DETACH closes a file at once. So the main database is an empty one in memory.
import { resolve, toNamespacedPath } from 'node:path';
import Database from 'libsql';
import { noteConnection } from './native-gate.js';

/**
 * A connection to one file, which `close` lets go of. Queries find its tables by their plain names. CREATE and PRAGMA must
 * name its schema, `file`.
 */
export class SqliteFile extends Database {
  /** It waits so long for another's lock. */
  constructor(url: string, waitMs = 0) {
    super(':memory:');
    try {
      if (waitMs > 0) this.exec(`PRAGMA busy_timeout = ${waitMs}`);
      this.prepare('ATTACH ? AS file').run([url]);
    } catch (error) {
      super.close();
      throw error;
    }
    noteConnection(this, true);
  }

  /** Lets go of the files that were attached later too. What is not committed is lost. */
  override close(): this {
    if (!this.open) return this;
    try {
      if (this.inTransaction) this.exec('ROLLBACK');
      const schemas = this.prepare('PRAGMA database_list').raw().all([]) as [number, string][];
      for (const [number, name] of schemas) if (number > 1) this.exec(`DETACH "${name}"`);
      // This deletes the file of temporary tables.
      this.exec('PRAGMA temp_store = MEMORY');
    } catch {
      // A failure has left a statement halfway, and it is that failure which the caller must see.
    }
    // While a statement lives, as the one above does, libsql closes a connection only once.
    super.close();
    noteConnection(this, false);
    return this;
  }
}

/**
 * A path as SQLite's URI (https://sqlite.org/uri.html). SQLite refuses the host that `pathToFileURL` makes of a network
 * share, and Windows opens a path of over 260 characters only in its namespaced form.
 */
export function fileUrl(path: string): string {
  return `file:${toNamespacedPath(resolve(path)).replace(/[%?#]/g, encodeURIComponent)}`;
}

/** For a file that never changes, so that SQLite takes no locks and needs no write access. */
export function immutableUrl(path: string): string {
  return `${fileUrl(path)}?mode=ro&immutable=1`;
}
