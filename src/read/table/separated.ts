import { type Options, parse } from 'csv-parse';
import { InputError, messageOf } from '../../errors.js';
import { MAX_FEATURE_BYTES, type Place } from '../source.js';
import { readText } from '../text/decode.js';
import { splitSimple } from './simple.js';
import type { Line } from './table.js';

export const SEPARATORS = [',', ';', '\t', '|'];

/** Titles and notes may stand above the header, for so many rows. */
export const MAX_PREAMBLE = 200;

/** The decimal mark that goes with a separator. */
export function habitWith(separator: string): 'point' | 'comma' | undefined {
  return ({ ',': 'point', ';': 'comma' } as const)[separator];
}

export interface Table {
  separator: string;
  header: string[];
  /** The row at which the header became known. */
  found: string[];
  /** The rows below the header that are not empty. */
  batches(): AsyncGenerator<Line[]>;
  lines(): AsyncGenerator<Line>;
  /** The indexes of the columns whose numbers stand in needless quotes, if those of another column do not. */
  quotedAsText(): Promise<Set<number>>;
}

/**
 * Opens a table of separated values, with any of the usual separators. `findHeader` is given more and more of its
 * first rows, and says which is the header once it can.
 */
export async function openTable(
  place: Place,
  encoding: string | undefined,
  findHeader: (rows: Line[]) => Line | undefined,
): Promise<Table | undefined> {
  let best: { separator: string; header: Line; found: Line } | undefined;
  let broken: unknown;
  for (const separator of SEPARATORS) {
    try {
      const [header, found] = (await searchHeader(readLines(place, encoding, separator), findHeader)) ?? [];
      if (header && header.cells.length > (best?.header.cells.length ?? 0)) best = { separator, header, found: found! };
    } catch (error) {
      // With the wrong separator, quotes seem to be out of place.
      broken ??= error;
    }
  }
  if (!best && broken) throw broken;
  if (!best) return undefined;
  const { separator, header, found } = best;
  async function* batches(cast?: Options['cast']): AsyncGenerator<Line[]> {
    for await (const rows of readLines(place, encoding, separator, cast)) {
      const below = rows.filter(({ line }) => line > header.line);
      if (below.length > 0) yield below;
    }
  }
  return {
    separator,
    header: header.cells,
    found: found.cells,
    batches: () => batches(),
    async *lines() {
      for await (const rows of batches()) yield* rows;
    },
    async quotedAsText() {
      const [quoted, bare] = [new Set<number>(), new Set<number>()];
      const notice: Options['cast'] = (cell, { quoting, index, lines }) => {
        if (lines > header.line && /^\d[\d.,E]*$/i.test(cell) && !cell.includes(separator))
          (quoting ? quoted : bare).add(index);
        return cell;
      };
      for await (const _ of batches(notice)) break;
      return new Set([...quoted].filter((index) => bare.size > 0 && !bare.has(index)));
    },
  };
}

/** The header, and the row at which it became known. */
export async function searchHeader(
  batches: AsyncIterable<Line[]>,
  findHeader: (rows: Line[]) => Line | undefined,
): Promise<[header: Line, found: Line] | undefined> {
  const rows: Line[] = [];
  for await (const batch of batches) {
    for (const row of batch) {
      rows.push(row);
      const header = findHeader(rows);
      if (header) return [header, row];
      if (rows.length > MAX_PREAMBLE) return undefined;
    }
  }
  return undefined;
}

/** The rows that are not empty. */
export async function* readLines(
  { path, label }: Place,
  encoding: string | undefined,
  delimiter: string,
  cast?: Options['cast'],
): AsyncGenerator<Line[]> {
  const rows: Line[] = [];
  const take = (record: string[], line: number): void => {
    const cells = record.map(tidy);
    if (cells.some(Boolean)) rows.push({ cells, line });
  };
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== '\t',
    max_record_size: MAX_FEATURE_BYTES,
    ...(cast && { cast }),
    on_record(record: string[], { lines }) {
      take(record, lines);
      return null;
    },
  });
  // Each failure reaches the callback of the write that caused it.
  parser.on('error', () => {});
  const feed = async (text?: string): Promise<void> => {
    const cause = await new Promise((done) => (text === undefined ? parser.end(done) : parser.write(text, done)));
    if (cause) throw new InputError(`${label} cannot be read as CSV: ${messageOf(cause)}.`, { cause });
  };
  // The parser takes over at the first line that is not simple, and counts on from there.
  const info: { lines: number } = parser.info;
  let [rest, isSimple] = ['', !cast];
  for await (const text of readText(path, encoding, label)) {
    rest += text;
    if (isSimple) ({ rest, isSimple } = splitSimple(rest, delimiter, (cells) => take(cells, info.lines++)));
    if (!isSimple) {
      await feed(rest);
      rest = '';
    }
    yield rows.splice(0);
  }
  if (rest) await feed(rest);
  await feed();
  yield rows;
}

/** DOS ended a file with the first, and ="007" is how one keeps a spreadsheet from dropping zeros. */
function tidy(cell: string): string {
  if (cell === '\x1a') return '';
  return (cell[0] === '=' && /^="([^"]*)"$/.exec(cell)?.[1]) || cell.trim();
}
