// One question, put to a server and to DuckDB. Both give their rows as lines of CSV.
import type { DuckDBConnection } from '@duckdb/node-api';
import { type Endpoint, median, startFieldgraph } from './harness.js';
import { hideNativeOxigraph } from './workload/ours.js';

const ROUNDS = 7;

type Ask = (query: string) => Promise<string[]>;

/** The time of the first answer with `limit` after the query, the median of those after it, and the answer without that. */
export async function asked(
  ask: Ask,
  query: string,
  limit = '',
): Promise<{ first: number; ms: number; rows: string[] }> {
  const times: number[] = [];
  while (times.length <= ROUNDS) {
    const began = performance.now();
    await ask(query + limit);
    times.push(performance.now() - began);
  }
  return { first: times[0]!, ms: median(times.slice(1)), rows: await ask(query) };
}

/** Without native Oxigraph the columns answer alone for a million fields, and no store is loaded beside the measurement. */
export function startOnColumns(data: string): Promise<Endpoint> {
  hideNativeOxigraph();
  return startFieldgraph(data, [], undefined, `sparql?${new URLSearchParams({ query: 'ASK { ?field a fg:Field }' })}`);
}

/** An IRI comes as its last segment. */
export function askingServer({ sparql }: Endpoint): Ask {
  return async (query) => {
    const body = new URLSearchParams({ query });
    const response = await fetch(sparql, { method: 'POST', body, headers: { accept: 'text/csv' } });
    const text = await response.text();
    if (!response.ok) throw new Error(`${response.status} ${text}`);
    return text
      .replace(/http:[^,]*\//g, '')
      .trim()
      .split('\r\n')
      .slice(1);
  };
}

export function askingDuckDb(connection: DuckDBConnection): Ask {
  return async (sql) => (await connection.runAndReadAll(sql)).getRowsJS().map(String);
}
