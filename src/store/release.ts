import type { Field } from '../fields/field.js';
import type { About } from '../fields/metadata.js';
import type { Summary } from '../fields/summary.js';
import { type Properties, parseJson } from '../fields/value.js';
import type { Tile } from '../geo/mercator.js';
import type { Box, Shape } from '../geo/shape.js';
import { DescribedFile } from './described-file.js';
import { BLOCK, readBlob } from './geopackage.js';
import { asBytes, type SqlValue, textsOf } from './sqlite.js';

/** What a release says about itself. */
export interface ReleaseInfo extends StagedInfo {
  /** Maps show single fields from this zoom, and the overview below it. */
  detailZoom: number;
  /** How many H3 cells its fields are in. */
  cells: number;
}

/** What is known of it before it is written. */
export interface StagedInfo extends Summary {
  id: string;
  created: string;
  /** The collection's name in the source. */
  name: string;
  about: About;
  schemas: string[];
  sources: { name: string; sha256: string }[];
}

export type Outline = Pick<Field, 'fid' | 'id' | 'shape'>;

type Row = [fid: number, texts: Uint8Array, area: number | null, perimeter: number | null, geom: Uint8Array];

const MEETS = 'minx <= ? AND maxx >= ? AND miny <= ? AND maxy >= ?';
/** Where an entry of the R-tree has its west, south, east and north. */
const SIDES = [8, 16, 12, 20];
const GEOM = 'CAST(geom AS BLOB)';
const COLUMNS = `fid, ${asBytes('id', 'coalesce(source_id, id)', 'cell', 'boundary', 'properties')}, area + 0, perimeter + 0, ${GEOM}`;

/** One release, open for reading. Its fields are numbered from 1 along a space-filling curve. */
export class Release extends DescribedFile<ReleaseInfo> {
  /** `about` takes the place of the description in the file. */
  constructor(path: string, about?: About) {
    super(path, 'fieldgraph_release');
    if (about) this.info.about = about;
  }

  /** Whether `source_id` has an index. In a release without one, that id starts the id in the URI. */
  get indexesSourceIds(): boolean {
    return this.all("SELECT 1 FROM file.sqlite_master WHERE name = 'fields_source_id'", [], Boolean).length > 0;
  }

  field(id: string): Field | undefined {
    if (id.includes('\0')) return undefined;
    return this.read(`SELECT ${COLUMNS} FROM fields WHERE id = ?`, (statement) => {
      const row = statement.get([id]) as Row | undefined;
      return row && fieldOf(row);
    });
  }

  /** Up to `count` fields after the first `offset`. It costs the same at any depth. */
  page(offset: number, count: number): Field[] {
    return this.where('fid > ? AND fid <= ?', [offset, offset + count]);
  }

  withBoundary(boundary: string, limit: number): Field[] {
    return this.where('boundary = ? LIMIT ?', [boundary, limit]);
  }

  /** The number and box of each field whose box meets the window, or of any `limit` of them. The boxes are rounded outwards. */
  boxesIn([west, south, east, north]: Box, limit = -1): [fid: number, ...box: Box][] {
    const sql = `SELECT id, minx, miny, maxx, maxy FROM rtree_fields_geom WHERE ${MEETS} LIMIT ?`;
    return this.all(sql, [east, west, north, south, limit], (row: [number, ...Box]) => row);
  }

  /** For each field whose box meets one of the windows, its number and the place of that window in the list. */
  boxesMeeting(windows: Box[]): [fid: number, window: number][] {
    const sql = `SELECT json_group_array(json_array(tree.id, key)) FROM json_each(?) CROSS JOIN rtree_fields_geom tree
      WHERE minx <= value ->> 2 AND maxx >= value ->> 0 AND miny <= value ->> 3 AND maxy >= value ->> 1`;
    return this.read(sql, (statement) => JSON.parse((statement.get([JSON.stringify(windows)]) as [string])[0]));
  }

  /** How many fields' boxes meet the window, up to `limit`. */
  countIn([west, south, east, north]: Box, limit: number): number {
    const sql = `SELECT count(*) FROM (SELECT 1 FROM rtree_fields_geom WHERE ${MEETS} LIMIT ?)`;
    return this.all(sql, [east, west, north, south, limit], Number)[0]!;
  }

  /** The numbers of the blocks of fields whose box meets the window. */
  blocksIn([west, south, east, north]: Box): number[] {
    return this.all(`SELECT block FROM fieldgraph_blocks WHERE ${MEETS}`, [east, west, north, south], Number);
  }

  /** Up to `limit` fields whose box meets the window, in no order. */
  around([west, south, east, north]: Box, limit: number): Field[] {
    return this.where(`fid IN (SELECT id FROM rtree_fields_geom WHERE ${MEETS} LIMIT ?)`, [
      east,
      west,
      north,
      south,
      limit,
    ]);
  }

  /** The cells between two indexes that its fields are in, with their number and area. */
  cells(first = '0', last = 'g'): [cell: string, fields: number, area: number][] {
    const sql = `SELECT ${asBytes('cell')}, fields + 0, area + 0 FROM fieldgraph_cells WHERE cell BETWEEN ? AND ?`;
    return this.all(sql, [first, last], ([cell, fields, area]: [unknown, number, number]) => [
      textsOf(cell)[0]!,
      fields,
      area,
    ]);
  }

  overviewTile({ z, x, y }: Tile): Uint8Array | undefined {
    const sql = 'SELECT CAST(tile AS BLOB) FROM fieldgraph_overview WHERE z = ? AND x = ? AND y = ?';
    return this.read(sql, (statement) => (statement.get([z, x, y]) as [Uint8Array] | undefined)?.[0]);
  }

  /** A field's id and shape alone, by its number or by its id. */
  outline(key: number | string): Outline | undefined {
    const sql = `SELECT fid, ${asBytes('id')}, ${GEOM} FROM fields WHERE ${typeof key === 'number' ? 'fid' : 'id'} = ?`;
    return this.read(sql, (statement) => {
      const row = statement.get([key]) as [number, unknown, Uint8Array] | undefined;
      return row && { fid: row[0], id: textsOf(row[1])[0]!, shape: readBlob(row[2]) };
    });
  }

  /** Like `outline`, for many fields. One statement for their ids and one for their shapes cost less than one each. */
  outlinesOf(fids: number[]): Outline[] {
    const shapes = this.shapesOf(fids);
    if (shapes.size === 0) return [];
    const sql = `SELECT CAST(group_concat(fid || char(1) || id, char(1)) AS BLOB)
      FROM fields WHERE fid IN (SELECT value FROM json_each(?))`;
    const texts = this.read(sql, (statement) => textsOf((statement.get([JSON.stringify(fids)]) as unknown[])[0]));
    return Array.from({ length: shapes.size }, (_, i) => {
      const fid = Number(texts[2 * i]);
      return { fid, id: texts[2 * i + 1]!, shape: shapes.get(fid)! };
    });
  }

  *batches(): Generator<Field[]> {
    for (let offset = 0; offset < this.info.fields; offset += BLOCK) yield this.page(offset, BLOCK);
  }

  /** The fields without their shapes, a block at a time. One text for a block is read several times as fast as its rows. */
  *attributes(): Generator<Omit<Field, 'shape'>[]> {
    const row = 'id, coalesce(source_id, id), cell, boundary, properties, quote(area), quote(perimeter)';
    const sql = `SELECT CAST(group_concat(concat_ws(char(1), fid, ${row}), char(1)) AS BLOB) FROM fields WHERE fid > ? AND fid <= ?`;
    const measure = (text: string): number | null => (text === 'NULL' ? null : Number(text));
    for (let offset = 0; offset < this.info.fields; offset += BLOCK) {
      yield this.read(sql, (statement) => {
        const texts = textsOf((statement.get([offset, offset + BLOCK]) as unknown[])[0]);
        return Array.from({ length: Math.min(BLOCK, this.info.fields - offset) }, (_, i) => {
          const [fid, id = '', identifier = '', cell = '', boundary = '', json = '', area = '', perimeter = ''] =
            texts.slice(8 * i, 8 * i + 8);
          if (Number(fid) !== offset + i + 1) throw new Error(`field ${offset + i + 1} is missing`);
          const properties = parseJson(json) as Properties;
          return {
            fid: offset + i + 1,
            id,
            identifier,
            cell,
            boundary,
            properties,
            area: measure(area),
            perimeter: measure(perimeter),
          };
        });
      });
    }
  }

  /** The west, south, east and north of each field in a block, rounded outwards. */
  boxesOf(block: number): Float32Array {
    const boxes = new Float32Array(4 * Math.min(BLOCK, this.info.fields - block * BLOCK));
    const sql = `SELECT CAST(group_concat(data, '') AS BLOB), count(*) FROM rtree_fields_geom_node
      WHERE nodeno IN (SELECT nodeno FROM rtree_fields_geom_rowid WHERE rowid > ? AND rowid <= ?)`;
    // The R-tree's leaves are read whole, which is far quicker than asking for each box. After 4 bytes of which the last
    // two count its entries, a node has for each an id of 8 bytes and the floats west, east, south and north.
    this.read(sql, (statement) => {
      const [nodes, count] = statement.get([block * BLOCK, (block + 1) * BLOCK]) as [Buffer, number];
      for (let node = 0; node < nodes.length; node += nodes.length / count) {
        for (let at = node + 4; at < node + 4 + 24 * nodes.readUInt16BE(node + 2); at += 24) {
          const start = 4 * (nodes.readUInt32BE(at + 4) - 1 - block * BLOCK);
          if (start >= 0 && start < boxes.length)
            for (let side = 0; side < 4; side++) boxes[start + side] = nodes.readFloatBE(at + SIDES[side]!);
        }
      }
    });
    return boxes;
  }

  /** The box of each block of fields. */
  blockBoxes(): Box[] {
    return this.all(
      'SELECT minx + 0, miny + 0, maxx + 0, maxy + 0 FROM fieldgraph_blocks ORDER BY block',
      [],
      (box: Box) => box,
    );
  }

  /** Some fields' shapes, by their numbers. They come in one blob, each after its number and its length. */
  shapesOf(fids: number[]): Map<number, Shape> {
    const shapes = new Map<number, Shape>();
    if (fids.length === 0) return shapes;
    const sql = `SELECT CAST(group_concat(printf('%010d%010d', fid, length(geom)) || geom, '') AS BLOB)
      FROM fields WHERE fid IN (SELECT value FROM json_each(?))`;
    return this.read(sql, (statement) => {
      const [bytes] = statement.get([JSON.stringify(fids)]) as [Buffer];
      for (let at = 0, end = 0; at < bytes.length; at = end) {
        end = at + 20 + Number(bytes.toString('latin1', at + 10, at + 20));
        shapes.set(Number(bytes.toString('latin1', at, at + 10)), readBlob(bytes.subarray(at + 20, end)));
      }
      return shapes;
    });
  }

  /** The ids of the fields with the numbers `first` to `last`, in their order. */
  namesBetween(first: number, last: number): Pick<Field, 'id' | 'identifier'>[] {
    const sql = `SELECT CAST(group_concat(id || char(1) || coalesce(source_id, id), char(1)) AS BLOB)
      FROM fields WHERE fid BETWEEN ? AND ?`;
    const texts = this.read(sql, (statement) => textsOf((statement.get([first, last]) as unknown[])[0]));
    return Array.from({ length: texts.length / 2 }, (_, i) => ({ id: texts[2 * i]!, identifier: texts[2 * i + 1]! }));
  }

  /** One column of the fields with these numbers, in the order of their numbers. What a field lacks is ''. */
  columnOf(name: 'id' | 'crop' | 'area', fids: number[]): string[] {
    const value = name === 'area' ? "nullif(quote(area), 'NULL')" : name;
    const sql = `SELECT CAST(group_concat(coalesce(${value}, '') || char(1), '' ORDER BY fid) AS BLOB)
      FROM fields WHERE fid IN (SELECT value FROM json_each(?))`;
    return this.read(sql, (statement) => textsOf((statement.get([JSON.stringify(fids)]) as unknown[])[0]).slice(0, -1));
  }

  /** Of the next `count` ids in their own order: the last, and the bytes of the longest. Undefined if there are none. */
  idsAfter(id: string, count: number): { last: string; longest: number } | undefined {
    const sql = `SELECT ${asBytes('max(id)')}, max(length(${asBytes('id')}))
      FROM (SELECT id FROM fields WHERE id > ? ORDER BY id LIMIT ?) HAVING count(*) > 0`;
    return this.all(sql, [id, count], ([last, longest]: [unknown, number]) => ({
      last: textsOf(last)[0]!,
      longest,
    }))[0];
  }

  /** Each value of `cropOf` that a field has. */
  cropCodes(): string[] {
    const sql = `SELECT ${asBytes('crop')} FROM (SELECT DISTINCT crop FROM fields WHERE crop IS NOT NULL)`;
    return this.all(sql, [], ([crop]: unknown[]) => textsOf(crop)[0]!);
  }

  /** The numbers of the fields that have these ids. */
  numbersOf(ids: string[]): number[] {
    if (ids.length === 0) return [];
    const sql = 'SELECT json_group_array(fid) FROM fields WHERE id IN (SELECT value FROM json_each(?))';
    const wanted = JSON.stringify(ids.filter((id) => !id.includes('\0')));
    return this.read(sql, (statement) => JSON.parse((statement.get([wanted]) as [string])[0]));
  }

  /** `condition` is SQL that is written in the code, since each one is kept prepared. */
  where(condition: string, values: SqlValue[]): Field[] {
    // SQLite would end a text at a NUL, which no stored text has.
    if (values.some((value) => typeof value === 'string' && value.includes('\0'))) return [];
    return this.all(`SELECT ${COLUMNS} FROM fields WHERE ${condition}`, values, fieldOf);
  }

  /** Like `where`, for the ids alone. */
  ids(condition: string, values: SqlValue[]): string[] {
    return this.all(
      `SELECT ${asBytes('id')} FROM fields WHERE ${condition}`,
      values,
      ([id]: unknown[]) => textsOf(id)[0]!,
    );
  }
}

export function withRelease<T>(path: string, read: (release: Release) => T, about?: About): T {
  const release = new Release(path, about);
  try {
    return read(release);
  } finally {
    release.close();
  }
}

/** What a release says about itself, without keeping it open. */
export function infoOf(path: string, about?: About): ReleaseInfo {
  return withRelease(path, ({ info }) => info, about);
}

function fieldOf([fid, texts, area, perimeter, geom]: Row): Field {
  const [id = '', identifier = '', cell = '', boundary = '', json = ''] = textsOf(texts);
  return {
    fid,
    id,
    identifier,
    shape: readBlob(geom),
    area,
    perimeter,
    cell,
    boundary,
    properties: parseJson(json) as Properties,
  };
}
