import type { CropTotal } from '../../fields/summary.js';
import type { Collection } from '../../store/folder.js';
import type { Iris } from '../iris.js';
import { cropScheme, HCAT_SCHEME, ownScheme } from '../lift/rules.js';
import { english, tagged, text } from '../literals.js';
import { a, dct, rdfs, skos } from '../namespaces.js';
import { describe, type Fact, type Triple } from '../terms.js';
import { titleOf } from './collection.js';

/** A collection's own schemes by their names: its crop codes, and those that its mapping makes of columns. */
export function describeSchemes(iris: Iris, collection: Collection): Map<string, Triple[]> {
  const { slug, release } = collection;
  const { crops, columns } = release.info;
  const facts = (what: string): Fact[] => [
    [dct('title'), english(`${titleOf(collection)}: ${what}`)],
    [rdfs('seeAlso'), iris.collection(slug)],
  ];
  const language = columns.find(({ name }) => name === 'crop:name')?.rdf?.language;
  const schemes = new Map([
    [cropScheme(slug), describeScheme(iris, cropScheme(slug), facts('crop codes'), crops, language)],
  ]);
  for (const name of new Set(columns.flatMap(({ rdf }) => rdf?.scheme ?? []))) {
    const codes = new Set(
      columns.flatMap(({ rdf, codes = [] }) => (rdf?.scheme === name ? codes.map(({ code }) => code) : [])),
    );
    schemes.set(
      ownScheme(slug, name),
      describeScheme(
        iris,
        ownScheme(slug, name),
        facts(`codes of ${name}`),
        Array.from(codes, (code) => ({ code })),
      ),
    );
  }
  return new Map([...schemes].filter(([, triples]) => triples.length > 0));
}

function describeScheme(
  iris: Iris,
  slug: string,
  facts: Fact[],
  crops: (Partial<CropTotal> & { code: string })[],
  language?: string,
): Triple[] {
  if (crops.length === 0) return [];
  const scheme = iris.scheme(slug);
  return [
    ...describe(scheme, [a, skos('ConceptScheme')], ...facts),
    ...crops.map(({ code }): Triple => [scheme, skos('hasTopConcept'), iris.concept(slug, code)]),
    ...crops.flatMap(({ code, name, englishName, hcat = [] }) =>
      describe(
        iris.concept(slug, code),
        [a, skos('Concept')],
        [
          skos('prefLabel'),
          name && language ? tagged(name, language) : text(name ?? (englishName ? undefined : code)),
          englishName && !(name && language === 'en') ? english(englishName) : undefined,
        ],
        [skos('notation'), text(code)],
        [skos('inScheme'), scheme],
        [
          skos(hcat.length > 1 ? 'relatedMatch' : 'broadMatch'),
          ...hcat.map((other) => iris.concept(HCAT_SCHEME, other)),
        ],
      ),
    ),
  ];
}
