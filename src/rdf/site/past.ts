import { inRelease } from '../../store/folder.js';
import type { ReleaseEntry } from '../../store/format.js';
import { publishedReleases } from '../../store/history.js';
import { describeColumns } from '../describe/collection.js';
import { describeSchemes } from '../describe/concepts.js';
import { describeHcat } from '../describe/hcat.js';
import { createLift } from '../lift/fields.js';
import { literalFor } from '../literals.js';
import { owl } from '../namespaces.js';
import { bySubject, type Iri, type Triple } from '../terms.js';
import type { PublishedCollection, Site } from './site.js';

export function deprecated(subject: Iri): Triple {
  return [subject, owl('deprecated'), literalFor(true, 'boolean')];
}

/** The collection as it was while another of its releases was current. */
export function asOf({ iris }: Site, collection: PublishedCollection, entry: ReleaseEntry): PublishedCollection {
  const then = inRelease(collection, entry);
  return then === collection ? then : { ...then, lift: createLift(iris, then.slug, then.release.info.columns) };
}

const known = new WeakMap<Site, Map<Iri, Triple[]>>();

/** The concepts and columns that only earlier releases and versions have. Their IRIs keep answering, as deprecated. */
export function pastSubjects(site: Site): Map<Iri, Triple[]> {
  if (known.has(site)) return known.get(site)!;
  const { iris, collections, registry, subjects } = site;
  const earlier = [...collections.values()].flatMap((collection) =>
    publishedReleases(collection)
      .slice(0, -1)
      .map((entry) => asOf(site, collection, entry)),
  );
  const graphs = [
    ...[...registry.values()].flatMap(({ versions, current }) =>
      versions.filter((version) => version !== current).map(({ triples }) => triples()),
    ),
    ...earlier.flatMap((collection) => [
      ...describeSchemes(iris, collection).values(),
      describeColumns(iris, collection),
    ]),
    describeHcat(iris, earlier, []),
  ];
  const past = graphs.flatMap((triples) => [...bySubject(triples)].filter(([subject]) => !subjects.has(subject)));
  known.set(site, new Map(past.map(([subject, triples]) => [subject, [...triples, deprecated(subject)]])));
  return known.get(site)!;
}
