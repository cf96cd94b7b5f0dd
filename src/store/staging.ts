import type { Keys } from '../fields/field.js';
import { spotOf } from '../geo/mercator.js';
import type { Box } from '../geo/shape.js';
import { fileUrl } from '../sqlite-file.js';
import { INDEXES, indexBox, SCHEMA } from './geopackage.js';
import { writeOverview } from './overview.js';
import type { StagedInfo } from './release.js';
import { openScratch, type Sqlite, type SqlValue, type Statement, scalar } from './sqlite.js';

export interface StagedField {
  /** Which of the ingest's collections it belongs to. */
  group: number;
  /** It may repeat. */
  id: string;
  /** The source's id, or null if that is `id` or there is none. */
  sourceId: string | null;
  blob: Uint8Array;
  box: Box;
  /** Its position on the Hilbert curve. */
  position: number;
  area: number | null;
  perimeter: number | null;
  cell: string;
  boundary: string;
  json: string;
  keys: Keys;
}

const COLUMNS =
  'grp, id, source_id, position, west, south, east, north, spot, area, perimeter, cell, boundary, crop, hcat, flik, time, properties, geom';
const PLACEHOLDERS = `(${COLUMNS.replace(/\w+/g, '?')})`;
const ROWS_PER_INSERT = 64;

/** Holds an ingest's fields on disk until their ids and their order are known. */
export class Staging {
  readonly #path: string;
  readonly #database: Sqlite;
  readonly #insertMany: Statement;
  readonly #insertOne: Statement;

  constructor(path: string) {
    this.#path = path;
    this.#database = openScratch(path);
    this.#database.exec(`CREATE TABLE file.staged (${COLUMNS}); BEGIN`);
    this.#insertOne = this.#database.prepare(`INSERT INTO staged VALUES ${PLACEHOLDERS}`);
    this.#insertMany = this.#database.prepare(`INSERT INTO staged VALUES ${Array(ROWS_PER_INSERT).fill(PLACEHOLDERS)}`);
  }

  add(fields: StagedField[]): void {
    let next = 0;
    while (next < fields.length) {
      const count = fields.length - next >= ROWS_PER_INSERT ? ROWS_PER_INSERT : 1;
      const values: SqlValue[] = [];
      for (const end = next + count; next < end; next++) {
        const { group, id, sourceId, position, box, area, perimeter, cell, boundary, keys, json, blob } = fields[next]!;
        values.push(group, id, sourceId, position, ...indexBox(box), spotOf(box), area, perimeter, cell, boundary);
        values.push(keys.crop, keys.hcat, keys.flik, keys.time, json, blob);
      }
      (count === 1 ? this.#insertOne : this.#insertMany).run(values);
    }
  }

  /**
   * Ends the adding, and makes ids unique in a way that does not depend on the order of rows: every field whose
   * id repeats gets a suffix from its shape, and those that still agree are numbered. Returns how many of each
   * group's fields got a suffix, with some of their ids.
   */
  settleIds(examples: number): Map<number, { rows: number; examples: string[] }> {
    const database = this.#database;
    database.exec('COMMIT; CREATE INDEX file.by_id ON staged (grp, id)');
    const repeated = '(grp, id) IN (SELECT grp, id FROM staged GROUP BY grp, id HAVING count(*) > 1)';
    const counts = database
      .prepare(`SELECT grp, count(*) FROM staged WHERE ${repeated} GROUP BY grp`)
      .raw()
      .all([]) as [number, number][];
    const some = database.prepare('SELECT id FROM staged WHERE grp = ? GROUP BY id HAVING count(*) > 1 LIMIT ?').raw();
    const repeats = new Map(
      counts.map(([group, rows]) => [group, { rows, examples: some.all([group, examples]).map(String) }]),
    );
    if (counts.length > 0) {
      database.exec(`
        UPDATE staged SET source_id = coalesce(source_id, id), id = id || '~' || substr(boundary, 1, 8)
        WHERE ${repeated} AND id <> substr(boundary, 1, 16)`);
      while (scalar(database, `SELECT 1 FROM staged WHERE ${repeated} LIMIT 1`)) {
        database.exec(`
          UPDATE staged SET source_id = coalesce(source_id, id), id = id || '-' || ranked.rank
          FROM (SELECT rowid AS row, row_number() OVER (PARTITION BY grp, id ORDER BY source_id, properties, geom) AS rank
                FROM staged WHERE ${repeated}) AS ranked
          WHERE staged.rowid = ranked.row AND ranked.rank > 1`);
      }
    }
    database.exec('CREATE INDEX file.by_position ON staged (grp, position, id, west, east, south, north)');
    database.exec('CREATE INDEX file.by_spot ON staged (grp, spot, crop, area)');
    return repeats;
  }

  /** Writes one group as a GeoPackage, without the `omitted` properties. */
  writeRelease(group: number, path: string, info: StagedInfo, omitted: string[]): void {
    const release = openScratch(path);
    try {
      release.exec(SCHEMA);
      release.prepare('ATTACH ? AS staging').run([fileUrl(this.#path)]);
      const inOrder = `FROM staged WHERE grp = ${group} ORDER BY position, id`;
      const properties = omitted.length > 0 ? `json_remove(properties, ${omitted.map(() => '?')})` : 'properties';
      release.exec('BEGIN');
      release
        .prepare(
          `INSERT INTO fields SELECT NULL, id, source_id, area, perimeter, cell, boundary, crop, hcat, flik, time, ${properties}, geom ${inOrder}`,
        )
        .run(omitted.map((name) => `$.${name}`));
      release.exec(`INSERT INTO rtree_fields_geom SELECT NULL, west, east, south, north ${inOrder}; ${INDEXES}`);
      const detailZoom = writeOverview(release, `staged WHERE grp = ${group}`);
      release.prepare('UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?').run(indexBox(info.extent));
      release
        .prepare('INSERT INTO fieldgraph_release VALUES (?)')
        .run([
          JSON.stringify({ ...info, detailZoom, cells: scalar(release, 'SELECT count(*) FROM fieldgraph_cells') }),
        ]);
      release.exec('COMMIT; DETACH staging');
    } finally {
      release.close();
    }
  }

  close(): void {
    this.#database.close();
  }
}
