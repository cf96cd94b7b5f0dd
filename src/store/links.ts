import type { LinkKind, LinksetEntry } from './format.js';
import { asBytes, openImmutable, type Sqlite, type SqlValue, type Statement, textsOf } from './sqlite.js';

/** Two fields that overlap. */
export interface Link {
  /** Made from the two ids. */
  key: string;
  from: string;
  to: string;
  kind: LinkKind;
  /** How much of each lies in the other, from 0 to 1. */
  fromShare: number;
  toShare: number;
}

export const LINKS_TABLE =
  'CREATE TABLE file.links (key TEXT, source TEXT, target TEXT, kind TEXT, source_share REAL, target_share REAL)';

const COLUMNS = `${asBytes('key', 'source', 'target', 'kind')}, source_share + 0, target_share + 0`;
const BATCH = 1000;

export function linksetSlug({ from, to }: LinksetEntry): string {
  return `${from.slug}.${to.slug}`;
}

/** The links between the fields of two releases, open for reading. */
export class Linkset {
  readonly entry: LinksetEntry;
  /** The slugs of its collections, with a dot between them. */
  readonly slug: string;
  readonly size: number;
  /** Whether both releases are still current. */
  readonly current: boolean;
  readonly #database: Sqlite;
  readonly #statements = new Map<string, Statement>();

  constructor(path: string, entry: LinksetEntry, current: boolean) {
    this.entry = entry;
    this.slug = linksetSlug(entry);
    this.size = Object.values(entry.counts).reduce((sum, count) => sum + count, 0);
    this.current = current;
    this.#database = openImmutable(path);
  }

  by(column: 'key' | 'source' | 'target', value: string): Link[] {
    return value.includes('\0') ? [] : this.#where(`${column} = ?`, [value]);
  }

  *batches(): Generator<Link[]> {
    for (let row = 0; row < this.size; row += BATCH) yield this.#where('rowid > ? AND rowid <= ?', [row, row + BATCH]);
  }

  close(): void {
    this.#statements.clear();
    this.#database.close();
  }

  #where(condition: string, values: SqlValue[]): Link[] {
    if (!this.#statements.has(condition))
      this.#statements.set(condition, this.#database.prepare(`SELECT ${COLUMNS} FROM links WHERE ${condition}`).raw());
    const rows = this.#statements.get(condition)!.all(values) as [unknown, number, number][];
    return rows.map(([texts, fromShare, toShare]) => {
      const [key, from, to, kind] = textsOf(texts) as [string, string, string, LinkKind];
      return { key, from, to, kind, fromShare, toShare };
    });
  }
}
