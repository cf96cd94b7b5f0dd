/** Text that is safe to write as an IRI. Only `Iris`, the namespaces and `externalIri` make one. */
export type Iri = string & { readonly iri: unique symbol };

export interface Literal {
  value: string;
  datatype: Iri;
  language?: string;
}

export type Term = Iri | Literal;

/** There are no blank nodes: everything that we describe has an IRI. */
export type Triple = [subject: Iri, predicate: Iri, object: Term];

export interface Graph {
  name: Iri;
  triples: Triple[];
}

/** A predicate with its objects. Those that are undefined are left out. */
export type Fact = [predicate: Iri, ...objects: (Term | undefined)[]];

export function describe(subject: Iri, ...facts: Fact[]): Triple[] {
  return facts.flatMap(([predicate, ...objects]) =>
    objects.flatMap((object): Triple[] => (object === undefined ? [] : [[subject, predicate, object]])),
  );
}

export function bySubject(triples: Triple[]): Map<Iri, Triple[]> {
  const subjects = new Map<Iri, Triple[]>();
  for (const triple of triples) {
    const group = subjects.get(triple[0]);
    if (group) group.push(triple);
    else subjects.set(triple[0], [triple]);
  }
  return subjects;
}

/** The objects of one subject's triples, by predicate. */
export function byPredicate(triples: Triple[]): Map<Iri, Term[]> {
  const predicates = new Map<Iri, Term[]>();
  for (const [, predicate, object] of triples) {
    const objects = predicates.get(predicate);
    if (objects) objects.push(object);
    else predicates.set(predicate, [object]);
  }
  return predicates;
}

/** Where an IRI's namespace ends and its local name starts. */
export function localStart(iri: Iri): number {
  return iri.lastIndexOf('#') + 1 || iri.lastIndexOf('/') + 1 || iri.lastIndexOf(':') + 1;
}

export function localName(iri: Iri): string {
  return iri.slice(localStart(iri));
}

const IRI_CHARACTERS = String.raw`(?:[\w\-.~:/?@!$&'()*+,;=\p{L}]|%[0-9A-Fa-f]{2})*`;
const EXTERNAL_IRI = new RegExp(`^(?:https?://|urn:|mailto:)${IRI_CHARACTERS}(?:#${IRI_CHARACTERS})?$`, 'u');

/** A user's text as an IRI, if every parser would read it unchanged and it is harmless as a link. */
export function externalIri(text: string | undefined): Iri | undefined {
  const safe =
    text && text.length < 2000 && EXTERNAL_IRI.test(text) && !/\/\.\.?(?:[/?#]|$)/.test(text) && URL.canParse(text);
  return safe ? (text as Iri) : undefined;
}

/** The values of one predicate among some triples, as text. */
export function valuesOf(triples: Triple[] | undefined, predicate: Iri): string[] {
  return (triples ?? []).filter(([, p]) => p === predicate).map(([, , o]) => (typeof o === 'string' ? o : o.value));
}
