// The numbers in a table's column of values.
import { InputError, quote, UsageError } from '../../errors.js';
import type { Cell } from '../../read/plain/table.js';
import { noEvidence, observe } from '../../read/typing/evidence.js';
import { decideMark, type Surroundings } from '../../read/typing/marks.js';
import { shown } from '../../read/typing/notes.js';
import { type Mark, numberFrom } from '../../read/typing/numbers.js';
import { numberReader } from '../../read/typing/settle.js';

const READERS = { '.': numberReader('.'), ',': numberReader(',') };
/** More digits than a spreadsheet writes. */
const LONG = /^[+-]?\d+\.?\d*(?:e[+-]?\d+)?$/i;
/** Most cells are so, and no mark of thousands could be meant in them. */
const PLAIN = /^-?(?:0[.,]\d+|[1-9]\d{0,14}[.,](?:\d\d?|\d{4,}))$/;
const MARKS: Record<string, Mark> = { '.': '.', ',': ',', point: '.', comma: ',' };

/** NaN for what is no finite number. */
export function numberIn(cell: Cell, mark: Mark): number {
  const value = READERS[mark](typeof cell === 'string' ? cell.trim() : cell);
  const number = typeof value !== 'string' || LONG.test(value) ? Number(value) : Number.NaN;
  return Number.isFinite(number) ? number : Number.NaN;
}

export const isNumber = (cell: Cell): boolean => !Number.isNaN(numberIn(cell, '.'));

/** What to do about a cell that is no number. */
export function adviceOnNumber(cell: string): string {
  if (/^[<>≤≥]\s*[\d.,]+$/.test(cell))
    return `It is a limit. Write the number that it is to count as, or leave it out with --null ${quote(cell)}.`;
  if (/^[-+(]?[\d.,]*\d/.test(cell))
    return 'Write the number alone, such as -14.5, and give its unit with --unit. If the column holds classes, add --classes.';
  return `If it means no value, say so with --null ${quote(cell)}. If the column holds classes, add --classes.`;
}

export function markCalled(decimal: string | undefined): Mark | undefined {
  if (decimal === undefined || Object.hasOwn(MARKS, decimal)) return MARKS[decimal ?? ''];
  throw new UsageError(`${quote(decimal)} is no decimal mark. Give --decimal point or --decimal comma.`);
}

export interface NumberColumn {
  /** Puts a cell's number with a decimal point, and that with a decimal comma, into `numbers`. */
  read(cell: Cell, place: () => string, numbers: Float64Array): void;
  /** The decimal mark, once all cells are read. */
  settle(label: string, around: Surroundings, notes: string[]): Promise<Mark>;
}

export function numberColumn(name: string, given: Mark | undefined): NumberColumn {
  const evidence = noEvidence();
  const { signs } = evidence;
  return {
    read(cell, place, numbers) {
      if (typeof cell === 'number') return void numbers.fill(Number.isFinite(cell) ? cell : Number.NaN);
      const mark = cell.includes(',') ? ',' : '.';
      if (signs.has(mark) && PLAIN.test(cell))
        return void numbers.fill(Number(mark === ',' ? cell.replace(',', '.') : cell));
      numbers[0] = numberIn(cell, '.');
      numbers[1] = numberIn(cell, ',');
      // The sign of +1,250 would hide the doubt about its comma.
      if (!Number.isNaN(numbers[0])) observe(evidence, cell.trim().replace(/^\+?0*(?=\d)/, ''), place);
    },
    async settle(label, around, notes) {
      const doubt = signs.get('doubt');
      if (given || !doubt) return given ?? '.';
      const vote = await decideMark(name, evidence, around);
      const advice = 'Name the decimal mark with --decimal point or --decimal comma';
      if (!vote)
        throw new InputError(
          `${label}, ${doubt.place}: the mark in ${quote(doubt.text)} may be that of decimals or of thousands. ${advice}.`,
        );
      const { mark, why } = vote;
      const isPlain = doubt.text.includes(mark) && (signs.has(mark) || (mark === '.' && around.habit === 'point'));
      if (!isPlain)
        notes.push(
          `${shown(doubt)} is read as ${numberFrom(doubt.text, mark)}, since ${why}. ${advice} if that is wrong`,
        );
      return mark;
    },
  };
}
