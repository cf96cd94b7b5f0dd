/** A failure that the user can act on. Its message says what is wrong, where, and what to do. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A file of the data folder is not as it was written. */
export class DamageError extends InputError {
  override name = 'DamageError';

  constructor(path: string, cause: unknown) {
    super(`${path} is damaged or missing: ${messageOf(cause)}. Run "fieldgraph check", and restore it from a backup.`, {
      cause,
    });
  }
}

/** A command or option was used wrongly. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** One row cannot be published. The rest of its file can. */
export class RowError extends Error {
  override name = 'RowError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** As the system, SQLite or RocksDB says it. */
export function isDiskFull(error: unknown): boolean {
  return /no space left on device|disk quota exceeded|database or disk is full/i.test(messageOf(error));
}

/** Quotes a user's value in a message, cut to a length that fits on a line. */
export function quote(value: unknown): string {
  if (value === undefined) return 'nothing';
  const text = typeof value === 'bigint' ? String(value) : (JSON.stringify(value, bigintAsText) ?? String(value));
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value;
}
