// A collection keeps a copy of its mapping, with the look-up tables of all variants, since the files may move.
import { stringify } from 'yaml';
import { parseMapping } from './load.js';
import { lookupIn, tableKey } from './lookup.js';
import type { MappingFile } from './mapping.js';
import type { MappingBody, Rule } from './schema.js';
import { columnsRead } from './wishes.js';

/** The keys of a rule that may hold a column's values themselves. */
const HOLD_VALUES = ['value', 'template', 'map', 'lookup', 'default', 'nulls', 'schema', 'extract'] as const;

function bodiesOf(data: ReturnType<typeof parseMapping>['data']): MappingBody[] {
  return [data, ...Object.values(data.variants ?? {}).flatMap((body) => body ?? [])];
}

function rulesIn({ columns = {} }: MappingBody): [name: string, rule: Rule][] {
  return Object.entries(columns).flatMap(([name, rule]) =>
    rule === null ? [] : [[name, typeof rule === 'object' ? rule : { from: rule }]],
  );
}

/** The rules of all variants. */
export function rulesOf(file: MappingFile): [name: string, rule: Rule][] {
  return bodiesOf(parseMapping(file).data).flatMap(rulesIn);
}

/** The mapping with all that it needs inside it. A variant's table may not be there yet, and is passed over. */
export async function keptCopy(file: MappingFile): Promise<MappingFile> {
  const { data, fault } = parseMapping(file);
  const tables: NonNullable<MappingFile['tables']> = {};
  for (const [name, { lookup }] of bodiesOf(data).flatMap(rulesIn)) {
    if (!lookup || tables[tableKey(lookup)]) continue;
    const reading = lookupIn(file, { lookup, fault: (problem) => fault(['columns', name, 'lookup'], problem) });
    const pairs = await (data.variants ? reading.catch(() => undefined) : reading);
    if (pairs) tables[tableKey(lookup)] = [...pairs];
  }
  return { ...file, label: `The remembered mapping ${file.name}`, tables };
}

/** Whether a source with these columns has any that the mapping reads. */
export function readsAnyOf(file: MappingFile, columns: string[]): boolean {
  const lower = new Set(columns.map((column) => column.toLowerCase()));
  const read = rulesOf(file).flatMap(([, rule]) => columnsRead(rule));
  return read.length === 0 || read.some((column) => lower.has(column.toLowerCase()));
}

/** The source's columns whose values these rules pass on, in whole or in part. */
export function sourcesOf(file: MappingFile, isWanted: (name: string) => boolean): string[] {
  const passing = rulesOf(file).filter(([name, { map, lookup }]) => isWanted(name) && !map && !lookup);
  return [...new Set(passing.flatMap(([, rule]) => columnsRead(rule)))];
}

/** A kept copy without the rules and tables that hold values of the erased columns, and then without its comments. */
export function withoutValues(file: MappingFile, isErased: (name: string) => boolean): MappingFile {
  const { data } = parseMapping(file);
  const bodies = bodiesOf(data);
  if (!bodies.flatMap(rulesIn).some(([name]) => isErased(name))) return file;
  for (const body of bodies) {
    for (const [name, rule] of rulesIn(body))
      if (isErased(name) && HOLD_VALUES.some((key) => rule[key] !== undefined)) body.columns![name] = null;
  }
  const used = bodies.flatMap(rulesIn).flatMap(([, { lookup }]) => (lookup ? tableKey(lookup) : []));
  const tables = Object.fromEntries(Object.entries(file.tables ?? {}).filter(([key]) => used.includes(key)));
  return { ...file, text: stringify(data, { aliasDuplicateObjects: false }), tables };
}

/** The columns in which `later` shows something of a source that `earlier` does not. */
export function widenedColumns(earlier: MappingFile, later: MappingFile): string[] {
  const shown = (file: MappingFile): [string, string][] =>
    rulesOf(file).flatMap(([name, rule]) => {
      const veil = [rule.extract, Boolean(rule.map ?? rule.lookup)];
      return ['', ...columnsRead(rule)].map((source): [string, string] => [
        name,
        JSON.stringify([name, source.toLowerCase(), source && veil]),
      ]);
    });
  const known = new Set(shown(earlier).map(([, what]) => what));
  return [...new Set(shown(later).flatMap(([name, what]) => (known.has(what) ? [] : name)))];
}
