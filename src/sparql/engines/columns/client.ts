import type { MessagePort } from 'node:worker_threads';
import { type Sql, sql } from '../../../sql.js';
import { outOfMemory } from '../../errors.js';
import { Breakdown } from '../runner.js';
import type { Reply, Request } from './cursor.js';
import { type Batch, type Database, Unsupported } from './sql/compiler.js';

export interface Client extends Database {
  /** Drops the query's tables, and with `keptToo` all. */
  drop(keptToo: boolean): void;
}

function errorFor(message: string): Error {
  if (/^Out of Memory|could not (allocate|write)|failed to (allocate|pin|offload)|No space left/i.test(message))
    return outOfMemory();
  if (/^(IO|Serialization|FATAL) Error/.test(message)) return new Breakdown('columns', message);
  return new Unsupported(`DuckDB cannot run it (${message.split('\n')[0]!.slice(0, 200)})`);
}

/** A worker's end of `Columns.connect`. Replies come in the order of the requests. */
export function clientAt(port: MessagePort): Client {
  const waiting: ((reply: Reply) => void)[] = [];
  const tables = { kept: [] as Sql[], passing: [] as Sql[], made: 0 };
  // There is no reply once the worker is being stopped.
  port.on('message', (reply: Reply | undefined) => reply && waiting.shift()!(reply));

  function send(request: Request): Promise<Reply> {
    port.postMessage(request);
    return new Promise((resolve) => waiting.push(resolve));
  }

  async function* run(select: Sql, likelyFew?: boolean): AsyncGenerator<Batch> {
    let next = send({ select, likelyFew });
    for (;;) {
      const reply = await next;
      if ('error' in reply) throw errorFor(reply.error);
      // The next rows are fetched while these are written.
      if (!reply.done) next = send({});
      if (reply.batch) yield reply.batch;
      if (reply.done) return;
    }
  }

  return {
    run,
    async table(select, parameters, kept = false) {
      const name = sql`table_${++tables.made}`;
      (kept ? tables.kept : tables.passing).push(name);
      const reply = await send({ statement: sql`CREATE TEMP TABLE ${name} AS ${select}`, parameters });
      if ('error' in reply) throw errorFor(reply.error);
      return name;
    },
    drop(keptToo) {
      const names = [...tables.passing.splice(0), ...(keptToo ? tables.kept.splice(0) : [])];
      // Even with none to drop, this ends a SELECT that was not read to its end.
      void send({ statement: names.map((name) => sql`DROP TABLE IF EXISTS ${name};`).join('') });
    },
  };
}
