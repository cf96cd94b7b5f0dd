import { constants, copyFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { parseJson } from '../fields/value.js';
import type { Changes } from './format.js';
import type { Release } from './release.js';
import {
  asBytes,
  immutableUrl,
  openImmutable,
  openScratch,
  type Sqlite,
  type Statement,
  scalar,
  textsOf,
} from './sqlite.js';

const TABLE =
  'CREATE TABLE file.records (id TEXT PRIMARY KEY, stamp INTEGER NOT NULL, retired INTEGER NOT NULL) WITHOUT ROWID';
const INDEX = 'CREATE INDEX file.by_stamp ON records (stamp)';

/** When a field last changed, as a harvester needs to know. */
export interface FieldRecord {
  id: string;
  /** In seconds from 1970. */
  stamp: number;
  retired: boolean;
}

/** The record of every field that a collection has ever had. */
export interface Records {
  find(id: string): FieldRecord | undefined;
  /** The next ones in the order of their stamps and ids, up to the stamp `until`. It costs the same at any depth. */
  after(last: Omit<FieldRecord, 'retired'>, until: number, limit: number): FieldRecord[];
  close(): void;
}

export function secondsOf(time: string): number {
  return Math.floor(Date.parse(time) / 1000);
}

/** A collection that has had one release needs no file: all its fields have the same stamp. */
export function firstRecords(release: Release, stamp: number): Records {
  return {
    find: (id) => release.field(id) && { id, stamp, retired: false },
    after: (last, until, limit) =>
      stamp < last.stamp || stamp > until
        ? []
        : release
            .ids('id > ? ORDER BY id LIMIT ?', [stamp === last.stamp ? last.id : '', limit])
            .map((id) => ({ id, stamp, retired: false })),
    close() {},
  };
}

export function openRecords(path: string): Records {
  const database = openImmutable(path);
  const asker = (condition: string) => {
    let statement: Statement;
    try {
      statement = database
        .prepare(`SELECT ${asBytes('id')}, stamp + 0, retired + 0 FROM records WHERE ${condition}`)
        .raw();
    } catch (error) {
      database.close();
      throw error;
    }
    return (...values: (string | number)[]): FieldRecord[] =>
      (statement.all(values) as [unknown, number, number][]).map(([id, stamp, retired]) => ({
        id: textsOf(id)[0]!,
        stamp,
        retired: retired === 1,
      }));
  };
  const [byId, following] = [asker('id = ?'), asker('(stamp, id) > (?, ?) AND stamp <= ? ORDER BY stamp, id LIMIT ?')];
  return {
    find: (id) => (id.includes('\0') ? undefined : byId(id)[0]),
    after: ({ stamp, id }, until, limit) => following(stamp, id.replaceAll('\0', ''), until, limit),
    close: () => database.close(),
  };
}

/** Whether two states of a field say the same. Their shapes may start at different vertices. */
export function sameState<F extends { boundary: string; identifier: string; properties: unknown }>(
  a: F,
  b: F,
): boolean {
  return a.boundary === b.boundary && a.identifier === b.identifier && isDeepStrictEqual(a.properties, b.properties);
}

export interface Transition {
  from: Release;
  to: Release;
  /** The files of releases that are added without becoming current. Their fields count as retired. */
  past: string[];
  /** The file of the records so far, or else the stamp of all fields of `from`. */
  earlier: string | number;
}

/**
 * Writes the records as they are once `to` is current. The changes get the stamp that `now` gives when they are known,
 * since a harvester that came while they were being found has not seen them.
 */
export function writeRecords(path: string, { from, to, past, earlier }: Transition, now: () => number): Changes {
  if (typeof earlier === 'string') copyFileSync(earlier, path, constants.COPYFILE_FICLONE);
  const database = openScratch(path);
  try {
    for (const [name, release] of [
      ['old', from],
      ['new', to],
    ] as const)
      database.prepare(`ATTACH ? AS ${name}`).run([immutableUrl(release.path)]);
    for (const [i, file] of past.entries()) database.prepare(`ATTACH ? AS past_${i}`).run([immutableUrl(file)]);
    database.exec('BEGIN');
    if (typeof earlier === 'number')
      database.exec(`
        ${TABLE};
        INSERT INTO records SELECT id, ${earlier}, 0 FROM old.fields ORDER BY id`);
    const changes = findChanges(database);
    const stamp = now();
    database.exec(
      `DROP INDEX IF EXISTS file.by_stamp; REPLACE INTO records SELECT id, ${stamp}, kind = 'retired' FROM changes ORDER BY id`,
    );
    for (const i of past.keys())
      database.exec(`INSERT OR IGNORE INTO records SELECT id, ${stamp}, 1 FROM past_${i}.fields`);
    if (!isDeepStrictEqual(onEveryRecord(from, to), onEveryRecord(to, from)))
      database.exec(`UPDATE records SET stamp = ${stamp} WHERE NOT retired`);
    database.exec(`${INDEX}; COMMIT`);
    return changes;
  } finally {
    database.close();
  }
}

/** Writes the same records with one stamp. `earlier` is their file. Without one, they are those of the fields in `release`. */
export function restampRecords(path: string, earlier: string | undefined, release: string, stamp: number): void {
  const database = openScratch(path);
  try {
    database.prepare('ATTACH ? AS old').run([immutableUrl(earlier ?? release)]);
    const rows = earlier ? 'retired FROM old.records' : '0 FROM old.fields';
    database.exec(`${TABLE}; INSERT INTO file.records SELECT id, ${stamp}, ${rows} ORDER BY id; ${INDEX}`);
  } finally {
    database.close();
  }
}

/** What each field's record takes from its release: its credits, and how the columns that `other` has too are written. */
function onEveryRecord({ info }: Release, other: Release): unknown {
  const shared = info.columns.filter(({ name }) => other.info.columns.some((column) => column.name === name));
  return [
    info.about.license,
    info.about.attribution,
    info.about.providers,
    new Map(shared.map(({ name, type, rdf }) => [name, [type, rdf]])),
  ];
}

/** Compares the attached releases `old` and `new`, and leaves the table `changes`. */
export function findChanges(database: Sqlite): Changes {
  database.exec(`
    CREATE TEMP TABLE changes (id TEXT, kind TEXT);
    INSERT INTO changes SELECT id, 'added' FROM (SELECT id FROM new.fields EXCEPT SELECT id FROM old.fields);
    INSERT INTO changes SELECT id, 'retired' FROM (SELECT id FROM old.fields EXCEPT SELECT id FROM new.fields);
    INSERT INTO changes
      SELECT a.id, CASE WHEN a.boundary = b.boundary AND a.source_id IS b.source_id AND length(a.properties) = length(b.properties)
        THEN 'perhaps' ELSE 'changed' END
      FROM new.fields a CROSS JOIN old.fields b ON a.id = b.id
      WHERE a.boundary <> b.boundary OR a.source_id IS NOT b.source_id OR a.properties <> b.properties`);
  // The same properties may stand in another order.
  const doubtful = database
    .prepare(`SELECT c.rowid, ${asBytes('a.properties', 'b.properties')} FROM changes c CROSS JOIN new.fields a ON a.id = c.id
      CROSS JOIN old.fields b ON b.id = c.id WHERE c.rowid > ? AND kind = 'perhaps' ORDER BY c.rowid LIMIT 5000`)
    .raw();
  const sayTheSame = ([a, b]: string[]): boolean => isDeepStrictEqual(parseJson(a!), parseJson(b!));
  const drop = database.prepare('DELETE FROM changes WHERE rowid IN (SELECT value FROM json_each(?))');
  for (
    let rows = doubtful.all([0]) as [number, unknown][];
    rows.length > 0;
    rows = doubtful.all([rows.at(-1)![0]]) as typeof rows
  ) {
    drop.run([JSON.stringify(rows.filter(([, texts]) => sayTheSame(textsOf(texts))).map(([row]) => row))]);
  }
  const count = (...kinds: string[]): number =>
    scalar<number>(database, 'SELECT count(*) FROM changes WHERE kind IN (?, ?)', kinds[0]!, kinds.at(-1)!)!;
  return { added: count('added'), changed: count('changed', 'perhaps'), retired: count('retired') };
}
