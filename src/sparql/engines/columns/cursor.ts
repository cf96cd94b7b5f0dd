import type { DuckDBConnection, DuckDBResult } from '@duckdb/node-api';
import type { Batch } from './sql/compiler.js';

/** A SELECT whose rows are wanted, a statement that gives none, or neither for the next rows of that SELECT. */
export interface Request {
  select?: string;
  likelyFew?: boolean | undefined;
  statement?: string;
  parameters?: string[] | undefined;
}

export type Reply = { batch: Batch | undefined; done: boolean } | { error: string };

const BATCH_ROWS = 1000;

/**
 * Makes the function that answers a worker's requests, one at a time. When a streamed SELECT fails, DuckDB's binding
 * ends its rows and says nothing. So each runs in a transaction, which the failure leaves aborted.
 */
export function cursorOn(connection: DuckDBConnection): (request: Request) => Promise<Reply> {
  let open: { select: string; result?: DuckDBResult } | undefined;

  async function abandon(): Promise<void> {
    if (open) await connection.run('ROLLBACK').catch(() => {});
    open = undefined;
  }

  async function requireWhole(select: string): Promise<void> {
    try {
      await connection.run('SELECT 1');
    } catch {
      await abandon();
      // Run again without its rows, it says what the failure was.
      await connection.run(`SELECT max(hash(COLUMNS(*))) FROM (${select})`);
      throw new Error('Out of Memory, as far as can be told');
    }
  }

  return async ({ select, likelyFew, statement, parameters }) => {
    if (select !== undefined || statement !== undefined) await abandon();
    if (statement) await connection.run(statement, parameters);
    // A stream takes several calls more.
    const few = likelyFew ? await connection.runAndReadAll(`FROM (${select}) LIMIT ${BATCH_ROWS + 1}`) : undefined;
    if (few && few.currentRowCount <= BATCH_ROWS)
      return { batch: few.currentRowCount > 0 ? (few.getColumns() as Batch) : undefined, done: true };
    if (select !== undefined) {
      await connection.run('BEGIN');
      open = { select };
      open.result = await connection.stream(select);
    }
    let batch: Batch | undefined;
    while (open?.result) {
      const chunk = await open.result.fetchChunk();
      if (!chunk?.rowCount) {
        await requireWhole(open.select);
        break;
      }
      const columns = chunk.getColumns() as Batch;
      batch = batch?.map((column, i) => column.concat(columns[i]!)) ?? columns;
      if (batch[0]!.length >= BATCH_ROWS) return { batch, done: false };
    }
    return { batch, done: true };
  };
}
