import { createRequire } from 'node:module';
import type { Reference } from '../fields/metadata.js';
import { externalIri, type Iri } from './terms.js';

const SPDX_IDS: string[] = createRequire(import.meta.url)('spdx-license-ids');

/** "CC BY 4.0", "cc-by-4.0" and "dl-de/by-2-0" differ from their SPDX ids only in case and punctuation. */
function letters(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

const BY_LETTERS = new Map([...SPDX_IDS.map((id): [string, string] => [letters(id), id]), ['cc0', 'CC0-1.0']]);

export function spdxId(name: string | undefined): string | undefined {
  return BY_LETTERS.get(letters(name ?? ''));
}

/** The licence's own address, or else its page in the SPDX list. */
export function licenseIri({ name, url }: Reference): Iri | undefined {
  const id = spdxId(name);
  return externalIri(url) ?? (id === undefined ? undefined : externalIri(`https://spdx.org/licenses/${id}`));
}
