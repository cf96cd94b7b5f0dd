// Adds the other names of withheld columns to a collection's list, and tells the publisher.
import { amongColumns, type Withheld } from '../fields/withheld.js';
import type { MappingFile } from '../mapping/mapping.js';
import { releaseFile } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import type { StagedInfo } from '../store/release.js';
import { holdingsOf } from '../store/withhold.js';
import { forShell } from './advice.js';
import { type Alias, aliasesAmong } from './aliases.js';

/** Withholds those that no release has published. Gives all that it has found. */
export function withholdAliases(draft: Draft, { columns }: StagedInfo, mapping?: MappingFile): Alias[] {
  const { data, before, entry } = draft;
  const { withheld } = entry;
  if (!before || !withheld) return [];
  const shown = before.releases.flatMap((release) => holdingsOf(releaseFile(data, before.slug, release)).shown);
  // The list holds for every release, so the next edit would take such a column out of those too.
  const isShown = (name: string): boolean => shown.some(amongColumns([name]));
  const aliases = aliasesAmong(columns, withheld, mapping);
  const added = aliases
    .filter(({ name }) => !isShown(name))
    .map(
      (alias): Withheld => ({
        name: alias.name,
        sources: alias.sources.filter((source) => !isShown(source)),
        erased: isErased(alias),
      }),
    );
  entry.withheld = [...withheld, ...added];
  return aliases;
}

/** A guess is only hidden, so that --unhide can undo it. */
function isErased({ original, evidence }: Alias): boolean {
  return original.erased && evidence === 'sure';
}

export function notesOn(alias: Alias, { entry }: Draft): string[] {
  const { slug, withheld = [] } = entry;
  const { name, original, evidence } = alias;
  const column = `the ${original.erased ? 'erased' : 'hidden'} column ${original.name}`;
  const command = (option: string): string => `fieldgraph edit ${slug} ${option} ${forShell(name)}`;
  if (!withheld.some((held) => held.name === name)) {
    // A guess at a column that has been public before would come with every ingest.
    if (evidence !== 'sure') return [];
    const remedy = command(original.erased ? '--erase' : '--hide');
    return [`WARNING: ${name} has the values of ${column}, and is public as before. To take it back: ${remedy}`];
  }
  if (isErased(alias))
    return [
      `${name} is ${column}, so it is not stored either. Your source still has the values.`,
      `  To publish it, ingest again after: ${command('--unhide')} --unhide ${forShell(original.name)}`,
    ];
  const reason = {
    sure: `is ${column}`,
    name: `seems to be ${column}`,
    personal: `is new and looks like personal data, while ${column} is missing`,
  }[evidence];
  return [
    `${name} ${reason}, so it is hidden.`,
    ...(original.erased ? [`  Its values are in the data folder. To delete them: ${command('--erase')}`] : []),
    `  To publish it: ${command('--unhide')}`,
  ];
}
