// One reading of a table. What its marks and dates mean is known only at its end, so each row is kept in both readings.
import { InputError, quote } from '../../errors.js';
import type { Day } from '../../fields/days.js';
import type { Country } from '../../geo/countries.js';
import { type Cell, type PlainTable, plainName } from '../../read/plain/table.js';
import type { Order } from '../../read/typing/dates.js';
import { noEvidence, observe } from '../../read/typing/evidence.js';
import type { Facts } from '../../read/typing/kind.js';
import type { Mark } from '../../read/typing/numbers.js';
import { marksShown, orderShown } from '../../read/typing/source.js';
import type { Measurement } from '../measurement.js';
import { type Classes, NOTHING } from './classes.js';
import type { Chosen } from './columns.js';
import { adviceOn, type Days, dateColumn } from './dates.js';
import type { Keys } from './keys.js';
import { adviceOnNumber, markCalled, numberColumn, numberIn } from './numbers.js';
import { ROW, type Spool } from './spool.js';
import type { Unmatched } from './unmatched.js';

/** What the tables of one `observe` share. */
export interface Join extends Pick<Measurement, 'options' | 'day'> {
  keys: Keys;
  spool: Spool;
  unmatched: Unmatched;
  classes: Classes | undefined;
  country(): Country | undefined;
  /** Values in rows that name a field, those of them that are empty and have no date, and the rows that name several. */
  counts: { matched: number; undated: number; shared: number };
  examples: { shared?: string; nothing?: string };
}

export interface Scanned extends Pick<PlainTable, 'label' | 'unit'> {
  order: Order;
  mark: Mark;
  /** It has a column for each date. */
  isWide: boolean;
}

/** Puts the rows that name a field into the spool, as those of the table with that `number`. `day` is for rows without dates. */
export async function scan(
  { table, key, values: wanted, time }: Chosen,
  number: number,
  day: Day,
  join: Join,
): Promise<Scanned> {
  const { label, unit, names, notes } = table;
  const { options, keys, spool, unmatched, classes, counts, examples } = join;
  const nulls = new Set<Cell>(options.nulls?.flatMap((text) => [text.trim(), numberIn(text, '.')]));
  nulls.delete(Number.NaN);
  const [dates, numbers] = [dateColumn(), numberColumn(names[wanted[0]!.at]!, markCalled(options.decimal))];
  const fixed: Days = [day, day];
  const row = new Float64Array(ROW).fill(number);
  const values = row.subarray(5);
  let [line, done] = [0, 0];
  const place = (): string => `${unit} ${line}`;
  const where = (): string => `${label}, ${place()}`;
  const isEmpty = (cell: Cell): boolean => cell === '' || Number.isNaN(cell) || (nulls.size > 0 && nulls.has(cell));

  /** `first` is the first field that the row names. Rows that name none show what the marks and dates mean too. */
  const take = (text: string, first: number, cell: Cell, column: number, date: Cell | undefined): void => {
    const days = date === undefined ? fixed : isEmpty(date) ? null : dates.read(date, place);
    let empty = isEmpty(cell);
    if (!empty && !classes) {
      numbers.read(cell, place, values);
      if (Number.isNaN(values[0]) && NOTHING.test(String(cell))) [empty, examples.nothing] = [true, String(cell)];
      else empty = nulls.size > 0 && nulls.has(values[0]!);
    }
    if (!first) return;
    counts.matched++;
    if (!days && empty) return void counts.undated++;
    if (!days)
      throw new InputError(
        `${where()}: ${date === '' ? 'the date is missing' : `${quote(date)} is no date`} in ${quote(names[time!])}. ${adviceOn(date)}`,
      );
    const isWanted = join.day === undefined || days.includes(join.day);
    if (empty || !isWanted) values.fill(Number.NaN);
    else if (classes) values.fill(classes.add(String(cell), where));
    else if (Number.isNaN(values[0]))
      throw new InputError(
        `${where()}: ${quote(String(cell))} in ${quote(names[column])} is no number. ${adviceOnNumber(String(cell))}`,
      );
    row[2] = line;
    row[3] = days[0];
    row[4] = days[1];
    for (let fid = first; fid; fid = keys.next(text, fid)) {
      row[0] = fid;
      spool.add(row);
    }
  };

  const takeRow = (columns: Cell[][], i: number): void => {
    const id = columns[0]![i]!;
    if (typeof id === 'number' && Math.abs(id) > Number.MAX_SAFE_INTEGER)
      throw new InputError(
        `${where()}: the key ${id} is stored as a number, which has lost its last digits. Store the ids as text.`,
      );
    const text = String(id);
    keys.see(text);
    const first = keys.find(text);
    for (let n = 0; n < wanted.length; n++) {
      const [{ at, date }, cell] = [wanted[n]!, columns[1 + n]![i]!];
      // Files that were joined end to end repeat their header, which is harmless only if it is the same.
      if (!first && text !== '' && text === names[key] && plainName(String(cell)) !== plainName(names[at]!))
        throw new InputError(
          `${where()}: another table starts here, with ${quote(String(cell))} in place of ${quote(names[at])}. Give each a file or a sheet of its own.`,
        );
      take(text, first, cell, at, time === undefined ? date : columns.at(-1)![i]);
    }
    if (!first) unmatched.add(label, line, text);
    else if (keys.next(text, first)) [counts.shared, examples.shared] = [counts.shared + 1, examples.shared ?? text];
  };

  const read = [key, ...wanted.map(({ at }) => at), ...(time === undefined ? [] : [time])];
  for await (const { lines, columns } of table.rows(read, key)) {
    for (let i = 0; i < lines.length; i++) {
      line = lines[i]!;
      takeRow(columns, i);
    }
    unmatched.flush();
    done += lines.length;
    options.signal?.throwIfAborted();
    options.onProgress?.({ label, done, total: table.rowCount, unit: 'rows' });
  }
  const others = factsOf(table, read);
  const site = async (): Promise<{ country: Country | undefined; areas: [] }> => ({
    country: join.country(),
    areas: [],
  });
  const mark = await numbers.settle(label, { shown: marksShown(others), habit: table.habit, site, sample: [] }, notes);
  return { label, unit, mark, isWide: wanted.length > 1, order: dates.settle(label, orderShown(others), notes) };
}

/** What the first rows of the columns show, but for some. */
function factsOf({ names, sample }: PlainTable, without: number[]): Facts[] {
  return names.flatMap((name, at) => {
    const evidence = noEvidence();
    for (const cell of sample[at]!) if (cell !== '') observe(evidence, cell, () => '');
    return without.includes(at) ? [] : { name, evidence, stated: undefined, wish: undefined };
  });
}
