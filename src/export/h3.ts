import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cellToParent } from 'h3-js';
import { type Chunk, WHOLE } from '../chunks.js';
import { InputError, UsageError } from '../errors.js';
import { coveringCells } from '../geo/cover.js';
import { loadGeos } from '../geo/geos.js';
import { discard, move, patiently } from '../held-files.js';
import {
  loadCompressors,
  type ParquetColumn,
  ParquetFile,
  type ParquetOptions,
  parquetColumn,
  TEXT,
} from './parquet.js';
import type { Row } from './survey.js';
import type { Table } from './table.js';

export interface H3Options extends ParquetOptions {
  resolution?: number | undefined;
  parents?: number[] | undefined;
  chunk?: Chunk | undefined;
}

type CellRow = Row & { cell: string };

/** Each field's cells, with its properties, as `h0=INDEX/chunk_I_of_N.parquet` in a folder. */
export async function writeH3(table: Table, folder: string, options: H3Options): Promise<void> {
  const { resolution = 10, chunk: { index, count } = WHOLE } = options;
  if (!Number.isInteger(resolution) || resolution < 0 || resolution > 15)
    throw new UsageError(`H3 has no resolution ${resolution}. Give a whole number from 0 to 15.`);
  const parents = options.parents ?? [9, 8, 0].filter((parent) => parent < resolution);
  if (parents.some((parent) => parent >= resolution))
    throw new UsageError(`Each parent's resolution must be below ${resolution}.`);
  const name = `chunk_${index}_of_${count}.parquet`;
  const existing = existsSync(folder)
    ? readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.parquet'))
    : [];
  const foreign = existing.find((file) => !file.endsWith(`_of_${count}.parquet`));
  if (foreign) throw new InputError(`${folder} holds ${foreign}, which is not of this export. Name an empty folder.`);

  const [geos] = await Promise.all([loadGeos(), loadCompressors()]);
  // h0 is in the path, where readers of partitions find it.
  const levels = [...new Set([resolution, ...parents])].filter((level) => level > 0);
  const columns: ParquetColumn<CellRow>[] = [
    ...levels.map(
      (level): ParquetColumn<CellRow> => ({
        schema: [{ name: `h${level}`, repetition_type: 'REQUIRED', ...TEXT }],
        value: ({ cell }) => (level === resolution ? cell : cellToParent(cell, level)),
      }),
    ),
    ...table.columns.map((column) => {
      const {
        schema: [first, ...nested],
        value,
      } = parquetColumn(column, false, false);
      return { schema: [{ ...first!, name: column.name.replace(/^h\d\d?$/i, 'source:$&') }, ...nested], value };
    }),
  ];
  const files = new Map<string, { path: string; file: ParquetFile<CellRow> }>();
  const fileFor = (cell: string): ParquetFile<CellRow> => {
    const top = cellToParent(cell, 0);
    if (!files.has(top)) {
      // Fields come in spatial order, so the partitions so far are done, or nearly.
      for (const { file } of files.values()) file.flush();
      const path = join(folder, `h0=${top}`, name);
      mkdirSync(dirname(path), { recursive: true });
      files.set(top, { path, file: new ParquetFile(`${path}.new`, columns, options) });
    }
    return files.get(top)!.file;
  };
  try {
    for (const rows of table.batches()) {
      for (const { shape, values } of rows) {
        for (const cells of coveringCells(shape, resolution, geos))
          for (const cell of cells) fileFor(cell).add({ shape, values, cell });
      }
    }
    for (const { file } of files.values()) file.close({ collection: table.about });
    for (const file of existing) if (file.endsWith(name)) patiently(() => rmSync(join(folder, file)));
    for (const { path } of files.values()) move(`${path}.new`, path);
  } finally {
    for (const { path } of files.values()) discard(`${path}.new`);
  }
}
