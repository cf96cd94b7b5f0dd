import { quote } from '../errors.js';
import { amongWithheld, columnKey, type Withheld } from '../fields/withheld.js';
import { forShell } from '../ingest/advice.js';
import { namesOfColumn } from '../ingest/aliases.js';
import { isLikeAny } from '../ingest/respelt-names.js';
import { rulesOf, sourcesOf } from '../mapping/kept.js';
import { parseMapping } from '../mapping/load.js';
import type { MappingFile } from '../mapping/mapping.js';
import { releaseFile } from '../store/catalogue.js';
import type { CollectionEntry } from '../store/format.js';
import { holdingsOf } from '../store/withhold.js';
import type { EditOptions } from './options.js';

function namedIn({ hide = [], erase = [] }: EditOptions, withheld: Withheld[]): Withheld[] {
  return withheld.filter(({ name }) => [...hide, ...erase].map(columnKey).includes(columnKey(name)));
}

/** Warns of the other uses that the mapping makes of a withheld column's source. */
export function stillShown(
  { withheld = [] }: CollectionEntry,
  mapping: MappingFile | undefined,
  options: EditOptions,
): string[] {
  if (!mapping) return [];
  const { data } = parseMapping(mapping);
  const filters = [data, ...Object.values(data.variants ?? {})].flatMap((body) => body?.filter ?? []);
  const shown = [...new Set(rulesOf(mapping).map(([name]) => name))].filter(
    (name) => !amongWithheld(withheld, true)(name),
  );
  return namedIn(options, withheld).flatMap((column) => {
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

/** Warns of the columns that releases have under a like name. They may be others, so they are left alone. */
export function stillUnderOtherNames(
  data: string,
  { slug, releases, withheld = [] }: CollectionEntry,
  options: EditOptions,
): string[] {
  return namedIn(options, withheld).flatMap((column) => {
    const left = releases.flatMap((release) => {
      const { columns, shown } = holdingsOf(releaseFile(data, slug, release));
      return column.erased ? columns.map(({ name }) => name) : shown;
    });
    const [state, option] = column.erased ? ['stored', '--erase'] : ['public', '--hide'];
    return [...new Set(left)]
      .filter((name) => isLikeAny(name, namesOfColumn(column)))
      .map(
        (name) =>
          `${quote(name)} is named like ${quote(column.name)}, and is still ${state}. If it is the same, use ${option} ${forShell(name)}`,
      );
  });
}
