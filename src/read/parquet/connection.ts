import { resolve } from 'node:path';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { InputError, messageOf } from '../../errors.js';

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  // More threads would read row groups ahead of the pipeline, and hold them all in memory.
  threads: '1',
};

/** A DuckDB that streams Parquet files as they are written. */
export async function connect(): Promise<{ connection: DuckDBConnection; close(): void }> {
  const database = await DuckDBInstance.create(':memory:', SETTINGS);
  const connection = await database.connect();
  await connection.run(
    "SET enable_geoparquet_conversion = false; SET enable_external_file_cache = false; SET TimeZone = 'UTC'",
  );
  const close = (): void => {
    connection.closeSync();
    database.closeSync();
  };
  return { connection, close };
}

/** DuckDB takes a path as a pattern. */
export function patternFor(path: string): string {
  return resolve(path).replace(/[*?[]/g, '[$&]');
}

export function explained(error: unknown, path: string): Error {
  if (error instanceof InputError) return error;
  const why = messageOf(error).split('\n')[0];
  return new InputError(`${path} cannot be read as Parquet; it may be damaged or an incomplete download (${why}).`, {
    cause: error,
  });
}
