import { spdxId } from '../fields/licenses.js';
import type { Reference } from '../fields/metadata.js';
import { externalIri, type Iri } from './terms.js';

/** The licence's own address, or else its page in the SPDX list. */
export function licenseIri({ name, url }: Reference): Iri | undefined {
  const id = spdxId(name);
  return externalIri(url) ?? (id === undefined ? undefined : externalIri(`https://spdx.org/licenses/${id}`));
}
