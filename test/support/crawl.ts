import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { ROUTES } from '../../src/http/routes/index.js';
import { fill, pathPattern } from '../../src/http/templates.js';
import type { RunningServer } from '../../src/index.js';
import { tempFile } from './files.js';

/** Each route of the table with its example, and with every value that a parameter of its path has, or that `more` gives. */
export function addressesOf({ url, service }: RunningServer, more: Record<string, string[]>) {
  const { site } = service.publication;
  return ROUTES.flatMap((route) => {
    let rows = [route.example(site) ?? {}];
    for (const { name, values, in: place } of route.parameters) {
      const all = [...(place === 'path' || name === 'format' ? (values?.(site) ?? []) : []), ...(more[name] ?? [])];
      rows = [...rows, ...rows.flatMap((row) => all.map((value) => ({ ...row, [name]: value })))];
    }
    return [...new Set(rows.map((row) => url + fill(route, row)))];
  });
}

export function routeOf(address: string) {
  return ROUTES.find((route) => pathPattern(route).test(new URL(address).pathname))?.name;
}

let duckdb: Promise<DuckDBInstance> | undefined;

async function unpacked(bytes: Buffer): Promise<string> {
  if (bytes.toString('hex', 0, 2) === '1f8b') return unpacked(gunzipSync(bytes));
  if (bytes.toString('latin1', 0, 4) !== 'PAR1') return bytes.toString('latin1');
  duckdb ??= DuckDBInstance.create();
  const connection = await (await duckdb).connect();
  const rows = await connection.runAndReadAll('SELECT t::VARCHAR FROM read_parquet($1) t', [
    tempFile(bytes, 'a.parquet'),
  ]);
  connection.closeSync();
  return bytes.toString('latin1') + rows.getRows().join();
}

/** The status of each address, and its headers and body as text, unpacked. */
export async function crawl(addresses: string[]) {
  const answers = new Map<string, { status: number; text: string; tag: string | null }>();
  for (const address of new Set(addresses)) {
    const response = await fetch(address, { redirect: 'manual' });
    const body = await unpacked(Buffer.from(await response.arrayBuffer()));
    answers.set(address, {
      status: response.status,
      text: [...response.headers].join() + body,
      tag: response.headers.get('etag'),
    });
  }
  return answers;
}

/** The files under a folder whose bytes have the text. */
export function filesWith(folder: string, text: string) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name)).isFile() && readFileSync(join(folder, name)).includes(text))
    .map((name) => name.replaceAll('\\', '/'));
}
