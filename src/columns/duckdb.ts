import type { DuckDBInstance } from '@duckdb/node-api';

/** DuckDB in memory. Its library is loaded at the first use, and it never fetches an extension. */
export async function openDuckDb(settings: Record<string, string>): Promise<DuckDBInstance> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  return DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    ...settings,
  });
}

/** DuckDB takes the path of a file to read as a pattern. */
export function asPattern(path: string): string {
  return path.replace(/[*?[]/g, '[$&]');
}
