import { quote } from '../errors.js';
import { amongWithheld, columnKey } from '../fields/withheld.js';
import { rulesOf, sourcesOf } from '../mapping/kept.js';
import { type MappingFile, parseMapping } from '../mapping/load.js';
import type { CollectionEntry } from '../store/format.js';
import type { EditOptions } from './options.js';

/** Warns of the other uses that the mapping makes of a withheld column's source. */
export function stillShown(
  { withheld = [] }: CollectionEntry,
  mapping: MappingFile | undefined,
  { hide = [], erase = [] }: EditOptions,
): string[] {
  if (!mapping) return [];
  const { data } = parseMapping(mapping);
  const filters = [data, ...Object.values(data.variants ?? {})].flatMap((body) => body?.filter ?? []);
  const shown = [...new Set(rulesOf(mapping).map(([name]) => name))].filter(
    (name) => !amongWithheld(withheld, true)(name),
  );
  const named = withheld.filter(({ name }) => [...hide, ...erase].map(columnKey).includes(columnKey(name)));
  return named.flatMap((column) => {
    const isSource = amongWithheld([column], false);
    const others = shown.filter((name) => sourcesOf(mapping, (rule) => rule === name).some(isSource));
    const isFiltered = filters.some(
      ({ column: name, is, not, matches }) => isSource(String(name)) && (is ?? not ?? matches) !== undefined,
    );
    return [
      ...others.map(
        (name) => `${quote(name)} is made from the same source column as ${quote(column.name)}, and is still public.`,
      ),
      ...(column.erased && isFiltered
        ? [`The remembered mapping's filter names values of ${quote(column.name)}. To replace it, use --mapping.`]
        : []),
    ];
  });
}
