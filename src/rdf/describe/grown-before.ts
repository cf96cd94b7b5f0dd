// The crops that only past seasons have need labels and broader classes in SPARQL, for `fg:grew` to lead somewhere. They
// get no type and are in no scheme there, so that a list of concepts stays a list of today's.
import { seasonsOf } from '../../store/catalogue.js';
import { type Collection, inRelease } from '../../store/folder.js';
import type { Iris } from '../iris.js';
import { cropScheme } from '../lift/rules.js';
import { a, skos } from '../namespaces.js';
import { bySubject, type Iri, type Triple } from '../terms.js';
import { describeSchemes } from './concepts.js';
import { describeHcat } from './hcat.js';

/** The collection as of each season, from the first. */
function inSeasons(collection: Collection): Collection[] {
  return [...seasonsOf(collection.history).values()].map((entry) => inRelease(collection, entry));
}

/** The last graph that describes a subject counts. */
function notAmong(known: Map<Iri, Triple[]>, graphs: Triple[][]): Triple[] {
  return [...new Map(graphs.flatMap((triples) => [...bySubject(triples)]))]
    .filter(
      ([subject, triples]) => !known.has(subject) && !triples.some(([, , type]) => type === skos('ConceptScheme')),
    )
    .flatMap(([, triples]) => triples)
    .filter(([subject, predicate]) => predicate !== a && predicate !== skos('inScheme') && !subject.includes('#'));
}

export function cropsGrownBefore(iris: Iris, collection: Collection, known: Map<Iri, Triple[]>): Triple[] {
  const schemes = inSeasons(collection).map(
    (past) => describeSchemes(iris, past).get(cropScheme(collection.slug)) ?? [],
  );
  return notAmong(known, schemes);
}

export function classesGrownBefore(iris: Iris, collections: Collection[], known: Map<Iri, Triple[]>): Triple[] {
  return notAmong(known, [describeHcat(iris, collections.flatMap(inSeasons).reverse(), [])]);
}
