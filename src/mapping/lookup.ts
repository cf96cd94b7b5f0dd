import { dirname, resolve } from 'node:path';
import { InputError, quote } from '../errors.js';
import { readStart } from '../read/files.js';
import { openTable } from '../read/table/separated.js';
import type { Column, MappingFile } from './mapping.js';

type LookingUp = Pick<Column, 'lookup' | 'fault'>;

export function tableKey({ file, key, value }: NonNullable<Column['lookup']>): string {
  return JSON.stringify([file, key, value]);
}

/** The pairs of a column's look-up table, from beside the mapping or from its kept copy. */
export async function lookupIn({ label, tables }: MappingFile, column: LookingUp): Promise<Map<string, unknown>> {
  const lookup = column.lookup!;
  if (!tables) return readLookup(resolve(dirname(label), lookup.file), column);
  const pairs = tables[tableKey(lookup)];
  if (pairs) return new Map(pairs);
  throw column.fault(`${lookup.file} could not be read when this copy was kept. Give the mapping again.`, 'lookup');
}

async function readLookup(path: string, { lookup, fault }: LookingUp): Promise<Map<string, unknown>> {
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
