// A withheld column may come back under another name: respelt, cut by a Shapefile, renamed, or made by another mapping.
import type { Column } from '../fields/columns.js';
import { amongWithheld, type Withheld } from '../fields/withheld.js';
import { sourcesOf } from '../mapping/kept.js';
import type { MappingFile } from '../mapping/mapping.js';
import { isLikeAny, likenessOf } from './respelt-names.js';

export interface Alias {
  name: string;
  /** The source's columns that it has in common with the original. A mapping may make it from harmless ones too. */
  sources: string[];
  original: Withheld;
  /** `personal`: nothing is named like the original, and this column looks like personal data. */
  evidence: 'sure' | 'name' | 'personal';
}

type Candidate = Pick<Column, 'name' | 'personal'>;

export function namesOfColumn({ name, sources }: Withheld): string[] {
  return [name, ...sources];
}

/** The columns that are not withheld by their names, and yet seem to be one that is. */
export function aliasesAmong(columns: Candidate[], withheld: Withheld[], mapping?: MappingFile): Alias[] {
  const isMapped = mapping !== undefined;
  const readBy = (name: string): string[] => (mapping ? sourcesOf(mapping, (rule) => rule === name) : [name]);
  const resembles = (name: string, held: Withheld): boolean =>
    [name, ...readBy(name)].some((own) => isLikeAny(own, namesOfColumn(held)));
  const isSurely = (name: string, held: Withheld): boolean =>
    readBy(name).some((own) => namesOfColumn(held).some((other) => likenessOf(own, other) === 'same')) &&
    // A source that has both spellings has two columns.
    (isMapped || !columns.some((column) => amongWithheld([held], false)(column.name)));
  const erasedFirst = withheld.toSorted((a, b) => Number(b.erased) - Number(a.erased));
  const missing = erasedFirst.find((held) => !columns.some(({ name }) => resembles(name, held)));
  const isWithheld = amongWithheld(withheld, isMapped);
  return columns.flatMap(({ name, personal }): Alias[] => {
    if (isWithheld(name)) return [];
    const alike = erasedFirst.filter((held) => resembles(name, held));
    const sure = alike.find((held) => isSurely(name, held));
    const original = sure ?? alike[0] ?? (personal ? missing : undefined);
    if (!original) return [];
    const sources = isMapped ? readBy(name).filter((own) => isLikeAny(own, namesOfColumn(original))) : [];
    return [{ name, sources, original, evidence: sure ? 'sure' : alike.length > 0 ? 'name' : 'personal' }];
  });
}
