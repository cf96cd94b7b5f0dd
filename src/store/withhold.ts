// A hidden column leaves the rows and the totals of a release, so that no reader can give it away. Its values wait in
// tables that only this file reads.
import { chmodSync, constants, copyFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Column } from '../fields/columns.js';
import { KNOWN_PROPERTIES } from '../fields/fiboa.js';
import { keysOf } from '../fields/field.js';
import { countKnown, emptyTally, summarise, type Tally } from '../fields/summary.js';
import { type Properties, parseJson, setProperty, stringifyJson } from '../fields/value.js';
import { amongWithheld, erasedOf, type Withheld } from '../fields/withheld.js';
import { discard } from '../held-files.js';
import { fileUrl } from '../sqlite-file.js';
import { rewriteOverview } from './overview.js';
import type { ReleaseInfo } from './release.js';
import { asBytes, openImmutable, openScratch, type Sqlite, scalar, textsOf } from './sqlite.js';

const BATCH = 2000;
const CROP_COLUMNS = ['crop:code', 'hcat:code'];

/** The columns that a release holds, in their order, and the names of those that it shows. */
export interface Holdings {
  columns: Column[];
  shown: string[];
}

function readJson<T>(database: Sqlite, column: string, table: string): T {
  return JSON.parse(textsOf(scalar(database, `SELECT ${asBytes(column)} FROM ${table}`))[0]!);
}

export function holdingsOf(path: string): Holdings {
  const database = openImmutable(path);
  try {
    const { columns } = readJson<ReleaseInfo>(database, 'info', 'fieldgraph_release');
    const hides = scalar(database, "SELECT 1 FROM file.sqlite_schema WHERE name = 'fieldgraph_held'");
    return {
      columns: hides ? readJson(database, 'columns', 'fieldgraph_held') : columns,
      shown: columns.map(({ name }) => name),
    };
  } finally {
    database.close();
  }
}

/** Whether the attached releases `old` and `new`, which have the same fields, hide the same values. */
export function hideTheSame(database: Sqlite): boolean {
  const hiding = ['old', 'new'].filter((name) =>
    scalar(database, `SELECT 1 FROM ${name}.sqlite_schema WHERE name = 'fieldgraph_hidden'`),
  );
  if (hiding.length < 2) return hiding.length === 0;
  const hidden = (name: string, row: string): string =>
    `(SELECT hidden FROM ${name}.fieldgraph_hidden WHERE fid = ${row}.fid)`;
  const differing = `SELECT 1 FROM new.fields a CROSS JOIN old.fields b ON b.id = a.id
    WHERE ${hidden('new', 'a')} IS NOT ${hidden('old', 'b')} LIMIT 1`;
  return !scalar(database, differing);
}

/** What a release may hold and show. Undefined if that is what it does. */
export function allowedHoldings(now: Holdings, withheld: Withheld[], mapped: boolean): Holdings | undefined {
  const [isWithheld, isErased] = [amongWithheld(withheld, mapped), amongWithheld(erasedOf(withheld), mapped)];
  const columns = now.columns.filter(({ name }) => !isErased(name));
  const allowed = { columns, shown: columns.map(({ name }) => name).filter((name) => !isWithheld(name)) };
  return isDeepStrictEqual(allowed, now) ? undefined : allowed;
}

/** Writes a copy of a release that holds and shows just these columns. The fields keep their numbers. */
export async function reviseRelease(
  source: string,
  target: string,
  holdings: Holdings,
  signal?: AbortSignal,
): Promise<ReleaseInfo> {
  const draft = `${target}.draft`;
  copyFileSync(source, draft, constants.COPYFILE_FICLONE);
  chmodSync(draft, 0o644);
  const database = openScratch(draft);
  try {
    database.exec('BEGIN; CREATE TABLE IF NOT EXISTS file.fieldgraph_hidden (fid INTEGER PRIMARY KEY, hidden TEXT)');
    const earlier = readJson<ReleaseInfo>(database, 'info', 'fieldgraph_release');
    const columns = holdings.columns.filter(({ name }) => holdings.shown.includes(name));
    const moves = (name: string): boolean =>
      holdings.shown.includes(name) !== earlier.columns.some((column) => column.name === name);
    const keyed = Object.keys(KNOWN_PROPERTIES).some(moves);
    const tally = emptyTally();
    const divide = divider(database, holdings, keyed, tally);
    for (let offset = 0; offset < earlier.fields; offset += BATCH) {
      divide(offset);
      await setImmediate();
      signal?.throwIfAborted();
    }
    const { period, categories, crops, hcat } = keyed ? summarise(tally) : earlier;
    const bytes = { ...earlier.bytes, properties: tally.bytes.properties };
    const info = { ...earlier, columns, period, categories, crops, hcat, bytes };
    if (CROP_COLUMNS.some(moves)) info.detailZoom = rewriteOverview(database);
    database.prepare('UPDATE fieldgraph_release SET info = ?').run([JSON.stringify(info)]);
    database.exec('DROP TABLE IF EXISTS file.fieldgraph_held');
    if (columns.length < holdings.columns.length) {
      database.exec('CREATE TABLE file.fieldgraph_held (columns TEXT NOT NULL)');
      database.prepare('INSERT INTO fieldgraph_held VALUES (?)').run([JSON.stringify(holdings.columns)]);
    } else database.exec('DROP TABLE file.fieldgraph_hidden');
    database.exec('COMMIT');
    // The draft's free space still has the old values.
    database.prepare('VACUUM file INTO ?').run([fileUrl(target)]);
    return info;
  } finally {
    database.close();
    discard(draft);
  }
}

/** Makes the function that divides a batch of fields' values into the shown, the hidden and the lost. */
function divider(database: Sqlite, holdings: Holdings, keyed: boolean, tally: Tally): (offset: number) => void {
  const [held, shown] = [new Set(holdings.columns.map(({ name }) => name)), new Set(holdings.shown)];
  const range = `fid > ?1 AND fid <= ?1 + ${BATCH}`;
  const read = database
    .prepare(`SELECT fid, area + 0, ${asBytes('properties', "coalesce(hidden, '')")}
      FROM fields LEFT JOIN fieldgraph_hidden USING (fid) WHERE ${range}`)
    .raw();
  const keys = keyed ? ['crop', 'hcat', 'flik', 'time'].map((key, i) => `, ${key} = value ->> ${i + 3}`).join('') : '';
  const show = database.prepare(
    `UPDATE fields SET properties = value ->> 1${keys} FROM json_each(?) WHERE fid = value ->> 0`,
  );
  const forget = database.prepare(`DELETE FROM fieldgraph_hidden WHERE ${range}`);
  const hide = database.prepare(
    "INSERT INTO fieldgraph_hidden SELECT value ->> 0, value ->> 2 FROM json_each(?) WHERE value ->> 2 <> '{}'",
  );
  return (offset) => {
    const rows = (read.all([offset]) as [number, number | null, unknown][]).map(([fid, area, texts]) => {
      const [visible, hidden]: [Properties, Properties] = [{}, {}];
      for (const json of textsOf(texts).filter(Boolean)) {
        for (const [name, value] of Object.entries(parseJson(json) as Properties))
          if (held.has(name)) setProperty(shown.has(name) ? visible : hidden, name, value);
      }
      const row = [fid, stringifyJson(visible), stringifyJson(hidden)] as const;
      tally.bytes.properties += row[1].length;
      if (!keyed) return row;
      countKnown(tally, visible, area);
      const { crop, hcat, flik, time } = keysOf(visible);
      return [...row, crop, hcat, flik, time];
    });
    const json = JSON.stringify(rows);
    show.run([json]);
    forget.run([offset]);
    if (held.size > shown.size) hide.run([json]);
  };
}
