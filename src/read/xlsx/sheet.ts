// The rows of a worksheet (ECMA-376 part 1, 18.3.1).
import { InputError } from '../../errors.js';
import type { Line } from '../table/table.js';
import { childOf, type XmlElement } from '../xml/records.js';
import { type CellFormat, GENERAL } from './formats.js';
import type { Package } from './package.js';
import { type SharedStrings, textOfItem, unescaped } from './strings.js';

export interface Workbook {
  label: string;
  parts: Package;
  formats: CellFormat[];
  openStrings(): SharedStrings;
  /** Its writer asks for all formulas to be calculated when it is opened. XlsxWriter does, and stores 0 for each. */
  isUncalculated: boolean;
}

/** What reading a sheet finds out beside its cells. */
export interface Remarks {
  /** The indexes of the columns that have a cell in the format "Text". */
  verbatim: Set<number>;
  /** For each column, the last row of each range that merges downwards, by its first row. They follow the rows in the file. */
  merged: Map<number, Map<number, number>>;
  /** The first cell with a formula and no result. */
  uncalculated?: string | undefined;
  /** The first whose 0 may only stand for its result. */
  zero?: string | undefined;
}

export const noRemarks = (): Remarks => ({ verbatim: new Set(), merged: new Map() });

export function remarksOn({ uncalculated, zero }: Remarks): string[] {
  const advice = 'Open the file in a spreadsheet, and save it';
  return [
    uncalculated && `formulas such as that in ${uncalculated} were never calculated, and give no value. ${advice}`,
    zero && `WARNING: formulas such as that in ${zero} give 0, and may never have been calculated. ${advice}`,
  ].filter((note): note is string => Boolean(note));
}

const MAX_COLUMNS = 16_384;

function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) column = column * 26 + (reference.charCodeAt(i) & 31);
  return column - 1;
}

/** The rows that are not empty. A merged cell fills the rows below it once `remarks` knows of it. */
export async function* sheetLines(workbook: Workbook, part: string, remarks: Remarks): AsyncGenerator<Line[]> {
  const strings = workbook.openStrings();
  const filling = new Map<number, { from: Line; until: number }>();
  let line = 0;
  try {
    for await (const records of workbook.parts.records(part, 'row', 'mergeCell')) {
      const lines: Line[] = [];
      for (const record of records) {
        if (record.name === 'mergeCell') {
          noteMerge(record.attributes.ref ?? '', remarks);
          continue;
        }
        line = Number(record.attributes.r) || line + 1;
        const row = readRow(record, line, workbook, strings, remarks);
        if (!row.cells.some(Boolean)) continue;
        for (const [column, ranges] of remarks.merged) {
          if (ranges.has(line)) filling.set(column, { from: row, until: ranges.get(line)! });
          const { from, until = 0 } = filling.get(column) ?? {};
          if (line > until || row.cells[column] || !from!.cells[column]) continue;
          [row.cells[column], row.values![column]] = [from!.cells[column], from!.values![column]!];
        }
        lines.push({ ...row, cells: Array.from(row.cells, (cell) => cell ?? '') });
      }
      yield lines;
    }
  } finally {
    strings.close();
  }
}

function noteMerge(range: string, { merged }: Remarks): void {
  const [first, last] = range.match(/\d+/g)?.map(Number) ?? [];
  const column = columnOf(range);
  if (last! > first!) merged.set(column, (merged.get(column) ?? new Map()).set(first, last));
}

function readRow(
  row: XmlElement,
  line: number,
  { label, formats, isUncalculated }: Workbook,
  strings: SharedStrings,
  remarks: Remarks,
): Line {
  const [cells, values]: [string[], (number | boolean)[]] = [[], []];
  let at = -1;
  for (const cell of row.children) {
    const { r: reference, t: type = 'n', s: style } = cell.attributes;
    at = reference ? columnOf(reference) : at + 1;
    const [stored, inline] = [childOf(cell, 'v')?.text, childOf(cell, 'is')];
    if (!stored && !inline) {
      if (type === 'n' && childOf(cell, 'f')) remarks.uncalculated ??= reference;
      continue;
    }
    if (isUncalculated && stored === '0' && childOf(cell, 'f')) remarks.zero ??= reference;
    const text = type === 's' ? strings.at(Number(stored)) : inline ? textOfItem(inline) : unescaped(stored!);
    if (text === undefined || at < 0 || at >= MAX_COLUMNS)
      throw new InputError(`${label}, row ${line}: the cell ${reference ?? at + 1} is damaged.`);
    const format = formats[Number(style ?? 0)] ?? GENERAL;
    const number = type === 'n' ? Number(text) : Number.NaN;
    if (format.verbatim) remarks.verbatim.add(at);
    if (type === 'b') [cells[at], values[at]] = [String(text === '1'), text === '1'];
    else if (!Number.isFinite(number)) cells[at] = text.trim();
    else {
      cells[at] = format.text(number);
      if (!format.textual) values[at] = number;
    }
  }
  return { cells, values, line };
}
