// DuckDB runs beside the main thread, and workers reach it by messages. A worker can then be ended at any moment, all
// share one cache and one limit on memory, and the main thread can interrupt a query.
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { openDuckDb } from '../../../columns/duckdb.js';
import { messageOf } from '../../../errors.js';
import { sql, sqlName, sqlText } from '../../../sql.js';
import { cursorOn, type Request } from './cursor.js';
import type { Attached } from './facts.js';
import { inTurn } from './turns.js';

export interface Room {
  memoryBytes: number;
  /** What does not fit in memory goes to this folder, up to so many bytes. */
  spill: string;
  spillBytes: number;
}

const INTERRUPT_MS = 20;

export class Columns {
  /** By their names in the cache. */
  readonly attached = new Map<string, Attached>();
  readonly #instance: DuckDBInstance;
  readonly #connection: DuckDBConnection;

  private constructor(instance: DuckDBInstance, connection: DuckDBConnection) {
    this.#instance = instance;
    this.#connection = connection;
  }

  static async open({ memoryBytes, spill, spillBytes }: Room): Promise<Columns> {
    const instance = await openDuckDb({
      memory_limit: `${Math.round(memoryBytes)}B`,
      temp_directory: spill,
      max_temp_directory_size: `${Math.round(spillBytes)}B`,
      allocator_background_threads: 'true',
    });
    return new Columns(instance, await instance.connect());
  }

  /** Fails if the file is no whole file of columns with so many rows. `label` is what SQL calls it. */
  async attach(name: string, label: string, path: string, rows: number): Promise<void> {
    // No name of DuckDB's own has a #.
    const schema = sqlName(`${label}#`);
    await this.#connection.run(sql`ATTACH ${sqlText(path)} AS ${schema} (TYPE duckdb, READ_ONLY)`);
    try {
      const layout = JSON.parse(String((await this.#connection.runAndReadAll(sql`FROM ${schema}.layout`)).value(0, 0)));
      if (layout.rows !== rows) throw new Error(`${path} has ${layout.rows} rows, not ${rows}`);
      this.attached.set(name, { schema, layout });
    } catch (error) {
      await this.#connection.run(sql`DETACH ${schema}`);
      throw error;
    }
  }

  /** From here on it opens no file. */
  async seal(): Promise<void> {
    await this.#connection.run('SET enable_external_access = false; SET lock_configuration = true');
  }

  /** A connection for one worker. `stop` interrupts what it runs. */
  async connect(): Promise<{ port: MessagePort; stop(): Promise<void> }> {
    const connection = await this.#instance.connect();
    const { port1: own, port2: port } = new MessageChannel();
    const answer = cursorOn(connection);
    const stopped = new AbortController();
    let busy = Promise.resolve();

    own.on('message', (request: Request) => {
      busy = busy.then(async () => {
        own.postMessage(
          await inTurn(() => answer(request), stopped.signal).catch((error) => ({ error: messageOf(error) })),
        );
      });
    });
    own.unref();
    return {
      port,
      async stop() {
        stopped.abort();
        // An interrupt that comes just before a statement starts is lost.
        const timer = setInterval(() => connection.interrupt(), INTERRUPT_MS);
        connection.interrupt();
        await busy;
        clearInterval(timer);
        own.close();
        connection.closeSync();
      },
    };
  }

  close(): void {
    this.#connection.closeSync();
    this.#instance.closeSync();
  }
}
