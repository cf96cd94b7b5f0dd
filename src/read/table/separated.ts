import { pipeline, Readable } from 'node:stream';
import { parse } from 'csv-parse';
import { InputError, messageOf } from '../../errors.js';
import { MAX_FEATURE_BYTES, type Place } from '../source.js';
import { readText } from '../text/decode.js';

const SEPARATORS = [',', ';', '\t', '|'];

/** Titles and notes may stand above the header, for so many rows. */
const MAX_PREAMBLE = 200;

export interface Line {
  cells: string[];
  line: number;
}

export interface Table {
  header: string[];
  /** The rows below the header that are not empty. */
  lines(): AsyncGenerator<Line>;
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
  let best: { separator: string; header: Line } | undefined;
  let broken: unknown;
  for (const separator of SEPARATORS) {
    const rows: Line[] = [];
    let header: Line | undefined;
    try {
      for await (const row of readLines(place, encoding, separator)) {
        rows.push(row);
        header = findHeader(rows);
        if (header || rows.length > MAX_PREAMBLE) break;
      }
    } catch (error) {
      // With the wrong separator, quotes seem to be out of place.
      broken ??= error;
    }
    if (header && header.cells.length > (best?.header.cells.length ?? 0)) best = { separator, header };
  }
  if (!best && broken) throw broken;
  if (!best) return undefined;
  const { separator, header } = best;
  return {
    header: header.cells,
    async *lines() {
      for await (const row of readLines(place, encoding, separator)) if (row.line > header.line) yield row;
    },
  };
}

async function* readLines(
  { path, label }: Place,
  encoding: string | undefined,
  delimiter: string,
): AsyncGenerator<Line> {
  const options = {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== '\t',
    info: true,
  };
  const parser = pipeline(
    Readable.from(readText(path, encoding, label)),
    parse({ ...options, max_record_size: MAX_FEATURE_BYTES }),
    () => {},
  );
  try {
    for await (const { record, info } of parser as AsyncIterable<{ record: string[]; info: { lines: number } }>) {
      // DOS ended a file with this character.
      const cells = record.map((cell) => (cell === '\x1a' ? '' : cell.trim()));
      if (cells.some(Boolean)) yield { cells, line: info.lines };
    }
  } catch (cause) {
    throw cause instanceof InputError
      ? cause
      : new InputError(`${label} cannot be read as CSV: ${messageOf(cause)}.`, { cause });
  }
}
