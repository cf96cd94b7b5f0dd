import type { ColumnType } from '../fields/columns.js';
import type { Value } from '../fields/value.js';
import { boxOf, ringsOf } from '../geo/shape.js';
import { blobSize, geoPackageSchema, indexBox, writeBlob } from '../store/geopackage.js';
import { openScratch } from '../store/sqlite.js';
import { isInstant } from './fiboa.js';
import { asText, distinctNames, type Table, type TableColumn, valueIn } from './table.js';

type Encoding = [sqlType: string, convert: (value: Value) => unknown];

const ENCODINGS: Partial<Record<ColumnType, Encoding>> = {
  boolean: ['BOOLEAN', Number],
  integer: ['INTEGER', (value) => BigInt(value as number)],
  double: ['REAL', Number],
  date: ['DATE', String],
  binary: ['BLOB', (value) => Buffer.from(String(value), 'base64')],
};

const REINDEX = `INSERT OR REPLACE INTO rtree_fields_geom
  SELECT NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom) WHERE NOT ST_IsEmpty(NEW.geom);`;
const UNINDEX = 'DELETE FROM rtree_fields_geom WHERE id = OLD.fid;';
const EMPTY = '(NEW.geom ISNULL OR ST_IsEmpty(NEW.geom))';

/** These keep the index right when a GIS edits the file. The GIS brings the functions. GeoPackage 1.3, annex F.3, requires all six. */
const TRIGGERS = Object.entries({
  insert: `INSERT ON fields BEGIN ${REINDEX}`,
  update1: `UPDATE OF geom ON fields WHEN OLD.fid = NEW.fid AND NOT ${EMPTY} BEGIN ${REINDEX}`,
  update2: `UPDATE OF geom ON fields WHEN OLD.fid = NEW.fid AND ${EMPTY} BEGIN ${UNINDEX}`,
  update3: `UPDATE ON fields WHEN OLD.fid != NEW.fid AND NOT ${EMPTY} BEGIN ${UNINDEX} ${REINDEX}`,
  update4: `UPDATE ON fields WHEN OLD.fid != NEW.fid AND ${EMPTY} BEGIN ${UNINDEX}`,
  delete: `DELETE ON fields BEGIN ${UNINDEX}`,
})
  .map(([name, rest]) => `CREATE TRIGGER file.rtree_fields_geom_${name} AFTER ${rest} END`)
  .join(';');

function encodingOf(column: TableColumn): Encoding {
  if (isInstant(column) && column.digits <= 3) return ['DATETIME', (value) => new Date(String(value)).toISOString()];
  return ENCODINGS[column.type] ?? ['TEXT', asText];
}

export function writeGeoPackage({ columns, about, extent, batches }: Table, path: string): void {
  const encodings = columns.map(encodingOf);
  const definitions = distinctNames(columns, ['fid', 'geom']).map(
    (name, i) => `"${name.replaceAll('"', '""')}" ${encodings[i]![0]}`,
  );
  const database = openScratch(path);
  try {
    database.exec(`${geoPackageSchema(definitions.join())} BEGIN`);
    const insert = database.prepare(`INSERT INTO fields VALUES (NULL, ${columns.map(() => '?')}, ?)`);
    const index = database.prepare(
      'INSERT INTO rtree_fields_geom SELECT NULL, value ->> 0, value ->> 2, value ->> 1, value ->> 3 FROM json_each(?)',
    );
    for (const rows of batches()) {
      for (const row of rows) {
        const blob = Buffer.allocUnsafe(blobSize(row.shape));
        writeBlob(row.shape, new DataView(blob.buffer, blob.byteOffset, blob.length), 0);
        const values = columns.map(({ name }, i) => {
          const value = valueIn(row, name);
          return value === undefined ? null : encodings[i]![1](value);
        });
        insert.run([...values, blob]);
      }
      index.run([JSON.stringify(rows.map(({ shape }) => boxOf(ringsOf(shape))))]);
    }
    const description = Object.entries(about).map(([key, value]) => `${key}: ${asText(value)}`);
    database
      .prepare('UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?, description = ?')
      .run([...indexBox(extent), description.join('\n')]);
    database.exec(`${TRIGGERS}; COMMIT`);
  } finally {
    database.close();
  }
}
