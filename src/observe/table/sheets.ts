// Which sheet of a workbook holds the values.
import { InputError, quote } from '../../errors.js';
import { type PlainTable, plainName } from '../../read/plain/table.js';
import type { ObserveOptions } from '../options.js';
import { listed } from './choosing.js';
import { type Chosen, chooseColumns, indexOf, namesGiven } from './columns.js';
import type { Keys } from './keys.js';

/** `tables` are those of one file. */
export function choose(tables: PlainTable[], keys: Keys, options: ObserveOptions): Chosen {
  const { layer } = options;
  const isWorkbook = tables[0]!.sheet !== undefined;
  if (!isWorkbook || (tables.length === 1 && layer === undefined)) return chooseColumns(tables[0]!, keys, options);
  const hasNames = ({ names }: PlainTable): boolean => namesGiven(options).every((name) => indexOf(names, name) >= 0);
  const hasKeys = ({ sample }: PlainTable): boolean => sample.flat().some((cell) => keys.find(String(cell)));
  const named = tables.filter(layer === undefined ? hasNames : ({ sheet }) => plainName(sheet!) === plainName(layer));
  const fitting = named.length > 1 && namesGiven(options).length === 0 ? named.filter(hasKeys) : named;
  if (fitting.length === 1) {
    const chosen = chooseColumns(fitting[0]!, keys, options);
    if (layer === undefined) chosen.guesses.unshift(`the sheet ${quote(fitting[0]!.sheet)}`);
    return chosen;
  }
  const problem =
    layer !== undefined
      ? `has no sheet ${quote(layer)} with a table`
      : named.length > 0
        ? 'has several sheets that may hold the values'
        : `has no sheet with the columns ${namesGiven(options).map(quote).join(', ')}`;
  const list = tables.map(({ sheet, names }) => `\n  ${sheet} (${listed(names)})`).join('');
  throw new InputError(`${tables[0]!.file} ${problem}. Choose one with --layer:${list}`);
}
