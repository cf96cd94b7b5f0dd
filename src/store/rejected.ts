// The files of rejected rows hold what the source did, under the source's names.
import { createReadStream, existsSync, readdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { isObject, type Properties, parseJson, stringifyJson } from '../fields/value.js';
import { amongWithheld, type Withheld } from '../fields/withheld.js';
import { move } from '../held-files.js';
import { flush } from './catalogue.js';

/** What a reason quotes may be any cell of a row whose cells have shifted. A long quotation is cut off. */
const QUOTED = /"(?:[^"\\]|\\.)*(?:"|$)|'[^']{4,}'/g;

export interface RejectedFile {
  path: string;
  /** Of the first collection of the ingest. */
  slug: string;
  id: string;
}

export function rejectedFiles(folder: string): RejectedFile[] {
  const home = join(folder, 'rejected');
  return (existsSync(home) ? readdirSync(home) : []).flatMap((name) => {
    const [, slug, id] = /^(.+)-(\d{8}-\d{6}-[\da-f]{4})\.jsonl$/.exec(name) ?? [];
    return slug && id ? { path: join(home, name), slug, id } : [];
  });
}

/** A line that someone has damaged gives an empty row. */
export async function* rejectedRows(path: string): AsyncGenerator<Properties> {
  for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity })) {
    try {
      const row = parseJson(line);
      yield isObject(row) ? row : {};
    } catch {
      yield {};
    }
  }
}

/** Rewrites a file without the values of the erased columns, or without `all` values. `scratch` is a path on its file system. */
export async function eraseFromRejected(path: string, erased: Withheld[] | 'all', scratch: string): Promise<void> {
  const isErased = erased === 'all' ? () => true : amongWithheld(erased, false);
  async function* lines(): AsyncGenerator<string> {
    for await (const { original, ...row } of rejectedRows(path)) {
      // Nobody can tell the columns apart in a row that could not be read.
      if (original !== undefined) row.original = '(erased)';
      if (typeof row.reason === 'string') row.reason = row.reason.replace(QUOTED, '"…"');
      if (isObject(row.properties))
        row.properties = Object.fromEntries(Object.entries(row.properties).filter(([name]) => !isErased(name)));
      yield `${stringifyJson(row)}\n`;
    }
  }
  await writeFile(scratch, lines());
  flush(scratch);
  move(scratch, path);
}
