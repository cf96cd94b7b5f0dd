import { InputError, quote } from '../errors.js';
import { readStart } from '../read/files.js';
import { openTable } from '../read/table/separated.js';
import type { Column } from './load.js';

/** The pairs of a column's look-up table. */
export async function readLookup(path: string, { lookup, fault }: Column): Promise<Map<string, unknown>> {
  const { file, key, value, encoding } = lookup!;
  const indexOf = (cells: string[], name: string): number =>
    cells.findIndex((cell) => cell.toLowerCase() === name.toLowerCase());
  try {
    await readStart(path, file);
    const table = await openTable({ path, label: file }, encoding, (rows) =>
      rows.find(({ cells }) => indexOf(cells, key) >= 0 && indexOf(cells, value) >= 0),
    );
    if (!table) throw new InputError(`${file} has no row that names the columns ${quote(key)} and ${quote(value)}.`);
    const [keyAt, valueAt] = [indexOf(table.header, key), indexOf(table.header, value)];
    const pairs = new Map<string, unknown>();
    for await (const { cells, line } of table.lines()) {
      const [from = '', to = null] = [cells[keyAt], cells[valueAt] || undefined];
      if (pairs.has(from) && pairs.get(from) !== to) {
        throw new InputError(
          `${file}, line ${line}: ${quote(from)} stands twice, with ${quote(pairs.get(from))} and with ${quote(to)}.`,
        );
      }
      if (from) pairs.set(from, to);
    }
    return pairs;
  } catch (error) {
    throw error instanceof InputError
      ? fault(
          error.message.replace('--encoding windows', '"encoding: windows').replace(/(windows-1252)\.$/, '$1".'),
          'lookup',
        )
      : error;
  }
}
