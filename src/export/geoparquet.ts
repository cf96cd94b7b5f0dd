import { EXACT } from '../fields/extensions.js';
import { boxOf, ringsOf, typeName } from '../geo/shape.js';
import { writeWkb } from '../geo/wkb.js';
import { fiboaLayout } from './fiboa.js';
import { loadCompressors, type ParquetColumn, ParquetFile, type ParquetOptions, parquetColumn } from './parquet.js';
import { fitsFloat, type Row } from './survey.js';
import { type Table, type TableColumn, valueIn } from './table.js';

const SIDES = ['xmin', 'ymin', 'xmax', 'ymax'];

const GEOMETRY: ParquetColumn<Row> = {
  schema: [{ name: 'geometry', type: 'BYTE_ARRAY', repetition_type: 'REQUIRED' }],
  value: ({ shape }) => writeWkb(shape),
};

const BBOX: ParquetColumn<Row> = {
  schema: [
    { name: 'bbox', repetition_type: 'OPTIONAL', num_children: 4 },
    ...SIDES.map((name) => ({ name, type: 'DOUBLE', repetition_type: 'OPTIONAL' }) as const),
  ],
  value({ shape }) {
    const [xmin, ymin, xmax, ymax] = boxOf(ringsOf(shape));
    return { xmin, ymin, xmax, ymax };
  },
};

function exactColumn({ name }: TableColumn): ParquetColumn<Row> {
  return {
    schema: [{ name: EXACT + name, type: 'DOUBLE', repetition_type: 'OPTIONAL' }],
    value(row) {
      const value = valueIn(row, name);
      return typeof value === 'number' && !fitsFloat(value) ? value : null;
    },
  };
}

/** fiboa 0.3 as GeoParquet 1.1, with a column of boxes that readers skip row groups by. */
export async function writeGeoParquet(table: Table, path: string, options: ParquetOptions): Promise<void> {
  await loadCompressors();
  const { header, columns, required } = fiboaLayout(table, 'parquet');
  const rounded = columns.filter(({ name, beyondFloat }) => beyondFloat && /^metrics:(area|perimeter)$/.test(name));
  const file = new ParquetFile(
    path,
    [
      ...columns.map((column) => parquetColumn(column, required.has(column.name), true)),
      ...rounded.map(exactColumn),
      GEOMETRY,
      BBOX,
    ],
    options,
  );
  const types = new Set<string>();
  for (const rows of table.batches()) {
    for (const row of rows) {
      types.add(typeName(row.shape));
      file.add(row);
    }
  }
  const covering = { bbox: Object.fromEntries(SIDES.map((side) => [side, ['bbox', side]])) };
  const geometry = {
    encoding: 'WKB',
    geometry_types: [...types].sort(),
    orientation: 'counterclockwise',
    bbox: table.extent,
    covering,
  };
  file.close({ geo: { version: '1.1.0', primary_column: 'geometry', columns: { geometry } }, collection: header });
}
