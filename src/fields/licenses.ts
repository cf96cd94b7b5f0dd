import { createRequire } from 'node:module';

const SPDX_IDS: string[] = createRequire(import.meta.url)('spdx-license-ids');

/** Names in full, and what SPDX writes for them. */
const WORDS: [RegExp, string][] = [
  [/creative commons/, 'cc'],
  [/attribution|namensnennung/, 'by'],
  [/share ?-?alike/, 'sa'],
  [/non ?-?commercial/, 'nc'],
  [/no ?-?deriv\w*/, 'nd'],
  [/(daten)?lizenz deutschland|data licen[cs]e germany/, 'dl de'],
  [/licence ouverte( ?\/ ?open licen[cs]e)?( \(?etalab\)?)?/, 'etalab'],
  [/open government licen[cs]e(?! ?-? ?canada)|\bogl\b(?![ -]*[a-z]{2})/, 'ogl uk'],
  [/(open data commons )?open database/, 'odbl'],
  [/\b(licen[cs]e|international|universal|unported|version|public)\b|\bv(?=\.? ?\d)/g, ''],
];

/** "CC BY 4.0", "cc-by-4" and "dl-de/by-2-0" differ from their SPDX ids only in case, punctuation and a last zero. */
function letters(name: string): string {
  return name
    .toLowerCase()
    .replace(/(?<=\d)[.,_-]0\b/, '')
    .replace(/[^a-z0-9]/g, '');
}

/** A name without a version is taken only where the licence has just one. */
const BY_LETTERS = new Map([
  ...SPDX_IDS.map((id): [string, string] => [letters(id), id]),
  ...Object.entries({ cc0: 'CC0-1.0', cczero: 'CC0-1.0', cczero1: 'CC0-1.0', odbl: 'ODbL-1.0', pddl: 'PDDL-1.0' }),
]);

export function spdxId(name = ''): string | undefined {
  const shortened = WORDS.reduce((text, [words, short]) => text.replace(words, short), name.toLowerCase());
  const bracketed = /\(([^()]*)\)\s*$/.exec(name)?.[1] ?? '';
  return (
    SPDX_IDS.find((id) => id === name) ??
    [name, shortened, bracketed].map((text) => BY_LETTERS.get(letters(text))).find(Boolean)
  );
}

export const LICENSE_GROUPS = ['open', 'non-commercial', 'non-derivative', 'restrictive', 'none', 'unknown'] as const;

/** What a licence allows, in a word to search by. */
export function licenseGroup(name: string | undefined): (typeof LICENSE_GROUPS)[number] {
  const id = spdxId(name) ?? name?.trim().replace(/[ _]+/g, '-') ?? '';
  if (/^(no-?licen[cs]e|none|)$/i.test(id)) return 'none';
  if (/^CC-BY\b.*-ND\b/i.test(id)) return 'non-derivative';
  if (/^CC-BY-NC\b|non-?commercial|^CSIRO/i.test(id)) return 'non-commercial';
  if (/restrictive|proprietary|all-rights/i.test(id)) return 'restrictive';
  return /^(CC-BY|CC0|ODC-By|ODbL|PDDL|[AL]?GPL|MIT|Apache|BSD|EUPL|OGL|DL-DE|etalab|NLOD)\b/i.test(id)
    ? 'open'
    : 'unknown';
}
