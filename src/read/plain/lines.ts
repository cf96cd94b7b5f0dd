// CSV files and the sheets of workbooks as plain tables.
import { InputError, quote } from '../../errors.js';
import type { Place } from '../source.js';
import { habitWith, readLines, SEPARATORS } from '../table/separated.js';
import { distinctNames, type Line } from '../table/table.js';
import { detectEncoding } from '../text/detect.js';
import { noRemarks, remarksOn, sheetLines } from '../xlsx/sheet.js';
import { openWorkbook } from '../xlsx/workbook.js';
import { best, type Top, topOf } from './header.js';
import type { Cell, Clues, PlainContext, PlainTable } from './table.js';

export async function csvTables(place: Place, context: PlainContext): Promise<PlainTable[]> {
  const { encoding, notes } = context.encoding
    ? { encoding: context.encoding, notes: [] }
    : await detectEncoding(place.path, async () => context.country());
  const found: (Top & { separator: string })[] = [];
  let broken: unknown;
  for (const separator of SEPARATORS) {
    // With the wrong separator, quotes seem to be out of place.
    const top = await topOf(readLines(place, encoding, separator), context.clues).catch((error) => {
      broken ??= error;
    });
    if (top) found.push({ ...top, separator });
  }
  const top = best(found);
  if (!top && broken) throw broken;
  if (!top) return [];
  const about = {
    label: place.label,
    file: place.label,
    unit: 'line',
    habit: habitWith(top.separator),
    notes,
  } as const;
  async function* lines(): AsyncGenerator<Line[]> {
    const width = top!.header.cells.length;
    for await (const some of readLines(place, encoding, top!.separator)) {
      const long = some.find(
        ({ cells, line }) => cells.length > width && line > top!.header.line && cells.slice(width).some(Boolean),
      );
      if (long)
        throw new InputError(
          `${place.label}, line ${long.line}: the row has more cells than the header's ${width}. Each column needs a name, and a cell that has the separator in it, such as a decimal comma, must stand in quotes.`,
        );
      const joined = some.find((row) => holdsRows(row, top!.separator, context.clues));
      if (joined)
        throw new InputError(
          `${place.label}, line ${joined.line}: a quotation mark on a line above makes one cell of several rows, up to here. Delete it, or the line breaks in that cell.`,
        );
      yield some;
    }
  }
  return [tableBelow(top, about, lines)];
}

/** Whether a cell has line breaks just where rows as wide as this one would end, and a key in the rows after the first. */
function holdsRows({ cells }: Line, separator: string, { isKey }: Clues): boolean {
  const at = cells.findIndex((cell) => cell.includes('\n'));
  if (at < 0) return false;
  const text = [...cells.slice(0, at).map(() => ''), cells[at], ...cells.slice(at + 1).map(() => '')].join(separator);
  const rows = text.split(/\r?\n/).map((line) => line.split(separator));
  const later = [...rows.slice(1).flat(), ...cells.slice(at + 1)];
  return rows.every(({ length }) => length === cells.length) && later.some(isKey);
}

export async function xlsxTables(place: Place, context: PlainContext): Promise<PlainTable[]> {
  const { workbook, sheets } = await openWorkbook(place, context);
  const tables: PlainTable[] = [];
  for (const { name, part } of sheets) {
    const top = await topOf(sheetLines(workbook, part, noRemarks()), context.clues);
    if (!top) continue;
    const label = sheets.length > 1 ? `${place.label}, sheet ${name}` : place.label;
    const notes: string[] = [];
    async function* lines(): AsyncGenerator<Line[]> {
      const remarks = noRemarks();
      // Which cells are merged is written after the rows.
      for await (const _ of sheetLines(workbook, part, remarks)) yield [];
      notes.push(...remarksOn(remarks));
      yield* sheetLines(workbook, part, remarks);
    }
    tables.push(
      tableBelow(top, { label, file: place.label, sheet: name, unit: 'row', habit: undefined, notes }, lines),
    );
  }
  return tables;
}

function tableBelow(
  { header, rows }: Top,
  about: Omit<PlainTable, 'names' | 'sample' | 'rowCount' | 'rows'>,
  lines: () => AsyncIterable<Line[]>,
): PlainTable {
  const isBelow = ({ line }: Line): boolean => line > header.line;
  if (rows[0] !== header)
    about.notes.push(`${about.unit} ${header.line} is the header, and what stands above it is not read`);
  const names = distinctNames(header.cells).map((name, at) => (header.cells[at] ? name : ''));
  const twin = header.cells.findIndex((name, at) => name !== '' && header.cells.indexOf(name) < at);
  if (twin >= 0)
    about.notes.push(
      `two columns are called ${quote(header.cells[twin])}, so the second goes by ${quote(names[twin])}`,
    );
  return {
    ...about,
    names,
    sample: header.cells.map((_, at) => rows.filter(isBelow).map((row) => cellOf(row, at, false))),
    rowCount: 0,
    async *rows(columns, codes) {
      for await (const some of lines()) {
        const below = some.filter(isBelow);
        yield {
          lines: below.map(({ line }) => line),
          columns: columns.map((at) => below.map((row) => cellOf(row, at, at === codes))),
        };
      }
    },
  };
}

function cellOf({ cells, values }: Line, at: number, isCode: boolean): Cell {
  const value = values?.[at];
  // A number format that shows 115 as 115.00 does not make it another id.
  return typeof value === 'number' && (!isCode || Number.isInteger(value)) ? value : (cells[at] ?? '');
}
