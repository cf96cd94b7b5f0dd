// A withheld column may come back under another name: cut to a Shapefile's ten characters, or made by another mapping.
import { amongWithheld, columnKey } from '../fields/withheld.js';
import { sourcesOf } from '../mapping/kept.js';
import type { MappingFile } from '../mapping/load.js';
import { releaseFile } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import type { StagedInfo } from '../store/release.js';
import { holdingsOf } from '../store/withhold.js';

const SHAPEFILE_NAME = 10;

function isCutFrom(short: string, long: string): boolean {
  return short.length === SHAPEFILE_NAME && columnKey(long).startsWith(columnKey(short));
}

/** Hides such columns, if no release has had them. They are never erased, since it is a guess. Gives a note on each. */
export function hideAliases({ data, before, entry }: Draft, { columns }: StagedInfo, mapping?: MappingFile): string[] {
  const { withheld } = entry;
  if (!before || !withheld) return [];
  const known = before.releases.flatMap((release) => holdingsOf(releaseFile(data, before.slug, release)).columns);
  const isWithheld = amongWithheld(withheld, mapping !== undefined);
  const fresh = columns.filter(({ name }) => !isWithheld(name) && !known.some((other) => other.name === name));
  return fresh.flatMap(({ name }) => {
    const sources = mapping ? sourcesOf(mapping, (rule) => rule === name) : [];
    const original = withheld.find((column) =>
      [column.name, ...column.sources].some((held) =>
        (mapping ? sources : [name]).some(
          (own) => columnKey(own) === columnKey(held) || isCutFrom(own, held) || isCutFrom(held, own),
        ),
      ),
    );
    if (!original) return [];
    entry.withheld = [...entry.withheld!, { name, sources, erased: false }];
    return `${name} seems to be the ${original.erased ? 'erased' : 'hidden'} column ${original.name}, so it is hidden.`;
  });
}
