/** Where a server reports what it does. A pino logger is one. */
export interface Log {
  /** Gets a line for each request. */
  debug?(details: object, message: string): void;
  info(details: object, message: string): void;
  warn(details: object, message: string): void;
  error(details: object, message: string): void;
}

export const SILENT: Log = { info() {}, warn() {}, error() {} };
