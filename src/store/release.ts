import { InputError, messageOf } from '../errors.js';
import type { Field } from '../fields/field.js';
import type { About } from '../fields/metadata.js';
import type { Summary } from '../fields/summary.js';
import { type Properties, parseJson } from '../fields/value.js';
import type { Box, Shape } from '../geo/shape.js';
import { readBlob } from './geopackage.js';
import { openImmutable, type Sqlite, type SqlValue, type Statement, scalar } from './sqlite.js';

/** What a release says about itself. */
export interface ReleaseInfo extends Summary {
  id: string;
  created: string;
  /** The collection's name in the source. */
  name: string;
  about: About;
  schemas: string[];
  sources: { name: string; sha256: string }[];
}

type Row = [number, string, string | null, number | null, number | null, string, string, string, Uint8Array];

const COLUMNS = 'fid, id, source_id, area, perimeter, cell, boundary, properties, geom';
const BATCH = 500;

/** One release, open for reading. Its fields are numbered from 1 along a space-filling curve. */
export class Release {
  readonly path: string;
  readonly info: ReleaseInfo;
  readonly #database: Sqlite;
  readonly #statements = new Map<string, Statement>();

  constructor(path: string) {
    this.path = path;
    try {
      this.#database = openImmutable(path);
      this.info = JSON.parse(scalar<string>(this.#database, 'SELECT info FROM fieldgraph_release') ?? '');
    } catch (cause) {
      throw new InputError(`Cannot open the release ${path}: ${messageOf(cause)}. Restore it from a backup.`, {
        cause,
      });
    }
  }

  field(id: string): Field | undefined {
    const row = this.#statement(`SELECT ${COLUMNS} FROM fields WHERE id = ?`).get([id]) as Row | undefined;
    return row && fieldOf(row);
  }

  /** Up to `count` fields after the first `offset`. It costs the same at any depth. */
  page(offset: number, count: number): Field[] {
    return this.#fields('fid > ? AND fid <= ?', [offset, offset + count]);
  }

  withBoundary(boundary: string, limit: number): Field[] {
    return this.#fields('boundary = ? LIMIT ?', [boundary, limit]);
  }

  /** The number and box of each field whose box meets the window. The boxes are rounded outwards. */
  boxesIn([west, south, east, north]: Box): [fid: number, ...box: Box][] {
    const sql =
      'SELECT id, minx, miny, maxx, maxy FROM rtree_fields_geom WHERE minx <= ? AND maxx >= ? AND miny <= ? AND maxy >= ?';
    return this.#statement(sql).all([east, west, north, south]) as [number, ...Box][];
  }

  /** A field's id and shape alone, by its number or by its id. */
  outline(key: number | string): { fid: number; id: string; shape: Shape } | undefined {
    const sql = `SELECT fid, id, geom FROM fields WHERE ${typeof key === 'number' ? 'fid' : 'id'} = ?`;
    const row = this.#statement(sql).get([key]) as [number, string, Uint8Array] | undefined;
    return row && { fid: row[0], id: row[1], shape: readBlob(row[2]) };
  }

  *batches(): Generator<Field[]> {
    for (let offset = 0; offset < this.info.fields; offset += BATCH) yield this.page(offset, BATCH);
  }

  close(): void {
    this.#statements.clear();
    this.#database.close();
  }

  #fields(condition: string, values: SqlValue[]): Field[] {
    return (this.#statement(`SELECT ${COLUMNS} FROM fields WHERE ${condition}`).all(values) as Row[]).map(fieldOf);
  }

  #statement(sql: string): Statement {
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = this.#database.prepare(sql).raw();
      this.#statements.set(sql, statement);
    }
    return statement;
  }
}

function fieldOf([fid, id, sourceId, area, perimeter, cell, boundary, json, geom]: Row): Field {
  const properties = parseJson(json) as Properties;
  return { fid, id, identifier: sourceId ?? id, shape: readBlob(geom), area, perimeter, cell, boundary, properties };
}
