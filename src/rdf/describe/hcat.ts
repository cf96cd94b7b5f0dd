import { readFileSync } from 'node:fs';
import { hcatChain, hcatParent } from '../../fields/hcat.js';
import { packageFile } from '../../package.js';
import type { Collection } from '../../store/folder.js';
import { fragment, type Iris } from '../iris.js';
import { HCAT_SCHEME } from '../lift/rules.js';
import { english, text } from '../literals.js';
import { a, dct, namespace, rdfs, skos, voidTerm } from '../namespaces.js';
import { describe, externalIri, type Iri, type Triple, valuesOf } from '../terms.js';

const agrovoc = namespace('http://aims.fao.org/aos/agrovoc/');

function agrovocLinks(): string[][] {
  return readFileSync(packageFile('vocab/hcat-agrovoc.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
}

/**
 * The HCAT classes that the collections use and all above them, with their links to AGROVOC. `listed` is HCAT's own list,
 * if it has been added. A class that it lacks is named as the data names it, or else by its code.
 */
export function describeHcat(iris: Iris, collections: Collection[], listed: Triple[]): Triple[] {
  const names = new Map<string, string | undefined>();
  for (const { code, name } of collections.flatMap(({ release }) => release.info.hcat))
    names.set(code, names.get(code) ?? name);
  const known = [...names.keys(), ...valuesOf(listed, skos('notation'))].filter((code) => /^\d{10}$/.test(code));
  const codes = new Set(known.flatMap(hcatChain).sort());
  if (codes.size === 0) return [];
  const scheme = iris.scheme(HCAT_SCHEME);
  const concept = (code: string): Iri => iris.concept(HCAT_SCHEME, code);
  const named = new Set(
    listed.filter(([, predicate]) => [skos('prefLabel'), dct('title')].includes(predicate)).map(([subject]) => subject),
  );
  const links = agrovocLinks().filter(([code]) => codes.has(code!));
  return [
    ...describe(
      scheme,
      [a, skos('ConceptScheme')],
      [dct('title'), named.has(scheme) ? undefined : english('Hierarchical Crop and Agriculture Taxonomy (HCAT)')],
      [
        dct('description'),
        english(
          "EuroCrops' classes of crop, which are the same in every country. The links to AGROVOC are Fieldgraph's, and are model-labelled.",
        ),
      ],
      [dct('source'), externalIri('https://github.com/maja601/EuroCrops')],
      [skos('hasTopConcept'), ...[...codes].filter((code) => !hcatParent(code)).map(concept)],
      [rdfs('seeAlso'), fragment(scheme, 'agrovoc')],
    ),
    ...describe(
      fragment(scheme, 'agrovoc'),
      [a, voidTerm('Linkset')],
      [dct('title'), english('Links from HCAT to AGROVOC')],
      [dct('description'), english('Model-labelled: a language model chose them, and no expert has reviewed them.')],
    ),
    ...[...codes].flatMap((code) => {
      const parent = hcatParent(code);
      return describe(
        concept(code),
        [a, skos('Concept')],
        [skos('prefLabel'), named.has(concept(code)) ? undefined : text(names.get(code) ?? code)],
        [skos('notation'), text(code)],
        [skos('inScheme'), scheme],
        [skos('broader'), parent === undefined ? undefined : concept(parent)],
      );
    }),
    ...links.flatMap(([code, relation, target, label]): Triple[] => [
      [concept(code!), skos(relation!), agrovoc(target!)],
      [agrovoc(target!), rdfs('label'), english(label!)],
    ]),
  ];
}
