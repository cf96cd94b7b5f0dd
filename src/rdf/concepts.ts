import type { CropTotal } from '../fields/summary.js';
import type { Collection } from '../store/folder.js';
import { titleOf } from './collection.js';
import type { Iris } from './iris.js';
import { cropScheme, HCAT_SCHEME } from './lift.js';
import { english, text } from './literals.js';
import { a, dct, rdfs, skos } from './namespaces.js';
import { describe, externalIri, type Fact, type Triple } from './terms.js';

/** A collection's own crop codes, or nothing if it has none. */
export function describeCrops(iris: Iris, collection: Collection): Triple[] {
  const title = english(`Crops of ${titleOf(collection)}`);
  const facts: Fact[] = [
    [dct('title'), title],
    [rdfs('seeAlso'), iris.collection(collection.slug)],
  ];
  return describeScheme(iris, cropScheme(collection.slug), facts, collection.release.info.crops);
}

/** The HCAT classes that the collections use, named as the data names them. */
export function describeHcat(iris: Iris, collections: Collection[]): Triple[] {
  const classes = new Map<string, CropTotal>();
  for (const used of collections.flatMap(({ release }) => release.info.hcat)) {
    if (classes.get(used.code)?.name === undefined) classes.set(used.code, used);
  }
  const facts: Fact[] = [
    [dct('title'), english('Hierarchical Crop and Agriculture Taxonomy (HCAT)')],
    [dct('description'), english("The classes of EuroCrops' taxonomy that the published fields use.")],
    [dct('source'), externalIri('https://github.com/maja601/EuroCrops')],
  ];
  return describeScheme(iris, HCAT_SCHEME, facts, [...classes.values()]);
}

function describeScheme(iris: Iris, slug: string, facts: Fact[], crops: CropTotal[]): Triple[] {
  if (crops.length === 0) return [];
  const scheme = iris.scheme(slug);
  return [
    ...describe(scheme, [a, skos('ConceptScheme')], ...facts),
    ...crops.map(({ code }): Triple => [scheme, skos('hasTopConcept'), iris.concept(slug, code)]),
    ...crops.flatMap(({ code, name, englishName }) =>
      describe(
        iris.concept(slug, code),
        [a, skos('Concept')],
        [
          skos('prefLabel'),
          text(name ?? (englishName ? undefined : code)),
          englishName ? english(englishName) : undefined,
        ],
        [skos('notation'), text(code)],
        [skos('inScheme'), scheme],
      ),
    ),
  ];
}
