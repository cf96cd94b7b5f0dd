import type { CodeTotal } from '../../fields/columns.js';
import { CATEGORY_SCHEME, cropScheme, HCAT_SCHEME, METHOD_SCHEME, ownScheme } from '../lift/rules.js';
import { skos } from '../namespaces.js';
import type { Iri } from '../terms.js';
import type { PublishedCollection, Site } from './site.js';

/** The fields of one collection that are under a concept. */
export interface Use {
  collection: PublishedCollection;
  /** The property that holds their codes. */
  column: string;
  codes: CodeTotal[];
}

/** How the concepts of all vocabularies stand to one another, whichever way round a link is stated. */
export interface Hierarchy {
  /** The concepts that these SKOS properties, such as "broader", lead to. */
  linked(concept: Iri, ...relations: string[]): Iri[];
  /** The fields that have the concept, one below it, or one that matches those. */
  uses(concept: Iri): Use[];
}

const INVERSES = {
  broader: 'narrower',
  broadMatch: 'narrowMatch',
  exactMatch: 'exactMatch',
  closeMatch: 'closeMatch',
  relatedMatch: 'relatedMatch',
};
const RELATIONS = new Map(
  Object.entries(INVERSES).flatMap(([name, inverse]) => [
    [skos(name), [name, inverse]],
    [skos(inverse), [inverse, name]],
  ]),
);
const FIXED_SCHEMES: Record<string, string> = { category: CATEGORY_SCHEME, 'determination:method': METHOD_SCHEME };

const known = new WeakMap<Site, Hierarchy>();

export function hierarchyOf(site: Site): Hierarchy {
  if (!known.has(site)) known.set(site, createHierarchy(site));
  return known.get(site)!;
}

function createHierarchy(site: Site): Hierarchy {
  const links = new Map<string, Set<Iri>>();
  const join = (from: Iri, to: Iri, relation: string): unknown =>
    links.set(`${relation} ${from}`, (links.get(`${relation} ${from}`) ?? new Set<Iri>()).add(to));
  for (const [subject, predicate, object] of [...site.subjects.values()].flat()) {
    const [relation, inverse] = RELATIONS.get(predicate) ?? [];
    if (!relation || typeof object !== 'string') continue;
    join(subject, object, relation);
    join(object, subject, inverse!);
  }
  const linked = (concept: Iri, ...relations: string[]): Iri[] =>
    relations.flatMap((relation) => [...(links.get(`${relation} ${concept}`) ?? [])]);
  const direct = directUses(site);
  const hcat = site.iris.concept(HCAT_SCHEME, '');

  return {
    linked,
    uses(concept) {
      const under = new Set([concept]);
      for (const each of under) {
        // A match leads to the concepts that fields have, and never away from them.
        const outside = !direct.has(each) && !each.startsWith(hcat);
        for (const other of linked(each, 'narrower', ...(outside ? ['narrowMatch', 'exactMatch', 'closeMatch'] : [])))
          under.add(other);
      }
      const uses = new Map<PublishedCollection, Use>();
      for (const { collection, column, codes } of [...under].flatMap((each) => direct.get(each) ?? [])) {
        const use = uses.get(collection) ?? uses.set(collection, { collection, column, codes: [] }).get(collection)!;
        // The same field could be counted through a second column.
        if (use.column === column) use.codes.push(...codes);
      }
      return [...uses.values()];
    },
  };
}

function directUses({ iris, collections }: Site): Map<Iri, Use[]> {
  const uses = new Map<Iri, Use[]>();
  for (const collection of collections.values()) {
    const { slug, release } = collection;
    const lists: [string, string, CodeTotal[]][] = [
      ['crop:code', cropScheme(slug), release.info.crops],
      ['hcat:code', HCAT_SCHEME, release.info.hcat],
      ...release.info.columns.map(({ name, rdf, codes = [] }): [string, string, CodeTotal[]] => [
        name,
        rdf?.scheme ? ownScheme(slug, rdf.scheme) : FIXED_SCHEMES[name]!,
        codes,
      ]),
    ];
    for (const [column, scheme, totals] of lists) {
      for (const total of totals) {
        const concept = iris.concept(scheme, total.code);
        uses.set(concept, [...(uses.get(concept) ?? []), { collection, column, codes: [total] }]);
      }
    }
  }
  return uses;
}
