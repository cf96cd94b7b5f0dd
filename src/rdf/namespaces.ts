import { PREFIXES } from '../fields/prefixes.js';
import type { Iri } from './terms.js';

export { PREFIXES };

/** Gives the IRI of any term in a namespace. Each is built once, so that it is cheap to compare and to look up. */
export function namespace(start: string): (term: string) => Iri {
  const terms = new Map<string, Iri>();
  return (term) => {
    let iri = terms.get(term);
    if (iri === undefined) {
      iri = `${start}${term}` as Iri;
      terms.set(term, iri);
    }
    return iri;
  };
}

export const rdf = namespace(PREFIXES.rdf);
export const rdfs = namespace(PREFIXES.rdfs);
export const owl = namespace(PREFIXES.owl);
export const xsd = namespace(PREFIXES.xsd);
export const geo = namespace(PREFIXES.geo);
export const dct = namespace(PREFIXES.dct);
export const dcat = namespace(PREFIXES.dcat);
export const skos = namespace(PREFIXES.skos);
export const foaf = namespace(PREFIXES.foaf);
export const prov = namespace(PREFIXES.prov);
export const schema = namespace(PREFIXES.schema);
export const hydra = namespace(PREFIXES.hydra);
export const voidTerm = namespace(PREFIXES.void);
export const sd = namespace(PREFIXES.sd);
export const ws = namespace(PREFIXES.ws);
export const sosa = namespace(PREFIXES.sosa);
export const qudt = namespace(PREFIXES.qudt);
export const vann = namespace(PREFIXES.vann);

export const vcard = namespace(PREFIXES.vcard);

/** The EU's lists of themes and file types, which DCAT-AP prescribes. */
export const authority = namespace('http://publications.europa.eu/resource/authority/');
export const mediaTypeIri = namespace('https://www.iana.org/assignments/media-types/');

export const a = rdf('type');

/** Prefixes by their namespace. */
export type Prefixes = Map<string, string>;

export function prefixesWith(own: Record<string, string>): Prefixes {
  return new Map(Object.entries({ ...PREFIXES, ...own }).map(([prefix, start]) => [start, prefix]));
}
