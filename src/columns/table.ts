// A file of columns has the table `rows`, with the row's number `n` and the slots `c0`, `c1` and so on, and the table
// `layout`, which says what each slot holds.

import { appendFileSync, rmSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { discard, patiently } from '../held-files.js';
import { joined, type Sql, sql, sqlText } from '../sql.js';
import { asPattern, openDuckDb } from './duckdb.js';
import { type Cell, isRegular, type Kind, sqlTypeOf } from './kinds.js';

/** One column: the values of one kind that a part of the row has. A part with mixed values has several. */
export interface Slot {
  part: number;
  kind: Kind;
  /** Each row has a list of them. */
  isList: boolean;
  /** How many rows have a value. */
  rows: number;
  /** See `isRegular`. */
  regular: boolean;
}

export interface Layout {
  rows: number;
  slots: Slot[];
}

export function slotName(at: number): Sql {
  return sql`c${at}`;
}

/** A cell, ready to be put into any number of rows. */
export interface Entry {
  at: number;
  slot: Slot;
  written: string;
}

/** What `writeTable` is filled through. */
export interface Filler {
  entry(part: number, cell: Cell, isList: boolean): Entry;
  /** Adds to the current row. */
  put(entry: Entry): void;
  endRow(): void;
}

/** No stored text has these two. */
const [BETWEEN_CELLS, BETWEEN_ITEMS] = ['\x01', '\x02'];
/** DuckDB's own. A load of exactly so many rows is written once, and leaves no gaps in the file. */
const ROW_GROUP = 122_880;
const BUFFERED = 2 ** 16;

export interface Filling {
  /** How many rows there will be. */
  size: number;
  /** It yields after some hundred rows. */
  fill(filler: Filler): Iterable<unknown>;
}

/** Rows reach DuckDB through a file of text, since a call for each value would take several times as long. */
export async function writeTable(path: string, { size, fill }: Filling, check: () => void): Promise<void> {
  const instance = await openDuckDb({
    threads: '1',

    temp_directory: `${path}.spill`,
  });
  const connection = await instance.connect();
  const batchPath = `${path}.rows`;
  const layout: Layout = { rows: 0, slots: [] };
  const { slots } = layout;
  const places: Map<Kind, number>[] = [];
  let [cells, lines, created, longest]: [string[], string[], number, number] = [[], [], 0, 0];
  let [buffered, inBatch] = [0, 0];

  const flush = (count: number): void => {
    const text = lines.splice(0, count).join('');
    patiently(() => appendFileSync(batchPath, text));
    [buffered, inBatch] = [0, inBatch + count];
  };

  async function load(): Promise<void> {
    const added = slots
      .slice(created)
      .map(({ kind, isList }, i) => sql`${slotName(created + i)} ${isList ? sql`VARCHAR[]` : sqlTypeOf(kind)}`);
    if (created === 0) await connection.run(sql`CREATE TABLE rows (n INTEGER, ${added})`);
    else for (const column of added) await connection.run(sql`ALTER TABLE rows ADD ${column}`);
    created = slots.length;
    await connection.run(sql`SET memory_limit = '${Math.ceil(96 + 4 * created + (40 * longest) / 2 ** 20)}MiB'`);
    await connection.run(insertion(batchPath, slots, longest));
    patiently(() => rmSync(batchPath));
    inBatch = 0;
  }

  const filler: Filler = {
    entry(part, [kind, value], isList) {
      places[part] ??= new Map();
      if (!places[part].has(kind))
        places[part].set(kind, slots.push({ part, kind, isList, rows: 0, regular: true }) - 1);
      const at = places[part].get(kind)!;
      const slot = slots[at]!;
      slot.regular &&= isRegular(kind, value);
      return { at, slot, written: `"${value.includes('"') ? value.replaceAll('"', '""') : value}"` };
    },
    put({ at, slot, written }) {
      const earlier = cells[at];
      if (earlier === undefined) slot.rows++;
      cells[at] = earlier === undefined ? written : earlier.slice(0, -1) + BETWEEN_ITEMS + written.slice(1);
    },
    endRow() {
      const line = `${++layout.rows}${BETWEEN_CELLS}${cells.join(BETWEEN_CELLS)}\n`;
      [cells, longest] = [[], Math.max(longest, line.length)];
      lines.push(line);
      buffered += line.length;
    },
  };

  try {
    // A small file has small blocks, or each collection would take a megabyte.
    await connection.run(sql`
      ATTACH ${sqlText(path)} AS file (BLOCK_SIZE ${size < ROW_GROUP ? 2 ** 14 : 2 ** 18}, STORAGE_VERSION 'v1.4.0');
      USE file`);
    for (const _ of fill(filler)) {
      check();
      // Native buffers are freed only between turns of the event loop.
      await setImmediate();
      if (buffered > BUFFERED || inBatch + lines.length >= ROW_GROUP)
        flush(Math.min(lines.length, ROW_GROUP - inBatch));
      if (inBatch === ROW_GROUP) await load();
    }
    flush(lines.length);
    if (inBatch > 0) await load();
    await connection.run(sql`
      CREATE TABLE layout AS SELECT ${sqlText(JSON.stringify(layout))} AS json; CHECKPOINT; USE memory; DETACH file`);
  } finally {
    connection.closeSync();
    instance.closeSync();
    discard(batchPath);
  }
}

/** A row that was written before a slot was found is shorter than the others. */
function insertion(file: string, slots: Slot[], longestLine: number): Sql {
  const types = slots.map(({ kind }, at) => sql`${slotName(at)}: ${sqlText(sqlTypeOf(kind))}`);
  const values = slots.map(({ isList }, at) =>
    isList ? sql`string_split(${slotName(at)}, ${sqlText(BETWEEN_ITEMS)})` : slotName(at),
  );
  const bytes = Math.max(2 ** 18, 3 * longestLine);
  return joined(
    [
      sql`INSERT INTO rows SELECT n, ${values} FROM read_csv(${sqlText(asPattern(file))},`,
      sql`columns = {n: 'INTEGER', ${types}}, delim = ${sqlText(BETWEEN_CELLS)}, quote = '"', escape = '"',`,
      sql`new_line = '\\n', header = false, auto_detect = false, allow_quoted_nulls = false, null_padding = true,`,
      sql`parallel = false, hive_partitioning = false, max_line_size = ${bytes}, buffer_size = ${2 * bytes})`,
    ],
    sql` `,
  );
}
