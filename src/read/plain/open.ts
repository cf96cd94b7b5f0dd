import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { type Budget, unpack } from '../archive/unpack.js';
import { filesIn, isFolder, labelWithin, readStart } from '../files.js';
import { recognise } from '../formats.js';
import { partitionsIn } from '../partitions.js';
import type { Place } from '../source.js';
import { unicodeEncoding } from '../text/decode.js';
import { whyUnreadable } from '../unreadable.js';
import { csvTables, xlsxTables } from './lines.js';
import type { PlainContext, PlainTable } from './table.js';

/** Spark leaves _SUCCESS beside its files, and Excel ~$name.xlsx beside an open one. */
const TABLE_NAME = /(^|[/\\])(?!_|~\$)[^/\\]*\.(csv|tsv|txt|xlsx|parquet|gz)$/i;
const MAX_ARCHIVE_NESTING = 2;

/** The tables of each file that a file, a folder or an archive holds. Only a workbook has several. */
export async function* plainTables(
  place: Place,
  context: PlainContext,
  budget: Budget = { bytes: context.maxUnpackedBytes, unpacked: 0 },
  depth = 0,
): AsyncGenerator<PlainTable[]> {
  const { path, label } = place;
  if (isFolder(path)) {
    const all = filesIn(path);
    const names = all.length === 1 ? all : all.filter((name) => TABLE_NAME.test(name));
    if (names.length === 0) throw new InputError(`${label} holds no CSV, XLSX or Parquet file.`);
    for (const name of names)
      yield* plainTables({ path: join(path, name), label: labelWithin(label, name) }, context, budget, depth);
    return;
  }
  const start = await readStart(path, label);
  const kind = recognise(start);
  if (kind === 'archive' && depth < MAX_ARCHIVE_NESTING && !start.includes('opendocument.spreadsheet')) {
    const folder = await unpack(place, context.scratch('unpacked'), budget);
    return yield* plainTables({ path: folder, label }, context, budget, depth + 1);
  }
  const tables = await tablesIn(place, kind === 'archive' ? undefined : kind?.format.name, start, context);
  if (tables.length === 0)
    throw new InputError(
      `${label} needs a row that names its columns, and below it a row for each field, with its id and a value. Commas, semicolons, tabs or | must separate the cells.`,
    );
  yield tables.map((table) => withConstants(table, partitionsIn(label)));
}

async function tablesIn(
  place: Place,
  format: string | undefined,
  start: Buffer,
  context: PlainContext,
): Promise<PlainTable[]> {
  if (format === 'GeoParquet') return (await import('./parquet.js')).parquetTables(place);
  if (format === 'XLSX') return xlsxTables(place, context);
  const text = new TextDecoder(unicodeEncoding(start)).decode(start);
  const isText = text.slice(0, 1000).split('\0').length < 5 && !/^\s*(<[!?a-z]|$)/i.test(text);
  if (format === 'CSV' || (!format && isText)) return csvTables(place, context);
  const why = format ? `is ${format}.` : await whyUnreadable(place, false);
  const cause = why.startsWith('is ') ? why : 'is in no known format.';
  throw new InputError(`${place.label} ${cause} Values are read from GeoTIFF, Zarr, CSV, XLSX and Parquet.`);
}

/** Adds the columns that folders such as "date=2025-05-01" stand for. */
function withConstants(table: PlainTable, constants: Map<string, string | undefined>): PlainTable {
  const added = [...constants].filter(([name]) => !table.names.includes(name));
  if (added.length === 0) return table;
  const { length } = table.names;
  return {
    ...table,
    names: [...table.names, ...added.map(([name]) => name)],
    sample: [...table.sample, ...added.map(([, value = '']) => table.sample[0]!.map(() => value))],
    async *rows(wanted, codes) {
      for await (const { lines, columns } of table.rows(
        wanted.map((at) => (at < length ? at : 0)),
        codes,
      ))
        yield {
          lines,
          columns: wanted.map((at, i) => (at < length ? columns[i]! : lines.map(() => added[at - length]![1] ?? ''))),
        };
    },
  };
}
