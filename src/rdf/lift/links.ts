import type { LinkKind } from '../../store/format.js';
import type { Link, Linkset } from '../../store/links.js';
import { fragment, type Iris } from '../iris.js';
import { dateTime, double, english, integer, text } from '../literals.js';
import { a, dct, prov, voidTerm } from '../namespaces.js';
import { describe, type Iri, type Triple } from '../terms.js';

/** None of these says that two fields are one thing: each is what its own source says. */
export const LINK_PREDICATES: Record<LinkKind, string> = {
  same: 'sameLand',
  split: 'splitInto',
  merged: 'mergedInto',
  overlapping: 'overlaps',
};

export const TRIPLES_PER_LINK = 7;

/** The triple that goes from one field to the other. */
export function linkTriple(iris: Iris, { entry }: Linkset, { from, to, kind }: Link): Triple {
  return [iris.field(entry.from.slug, from), iris.fg(LINK_PREDICATES[kind]), iris.field(entry.to.slug, to)];
}

export function describeLink(iris: Iris, linkset: Linkset, link: Link): Triple[] {
  const direct = linkTriple(iris, linkset, link);
  return [
    ...describe(
      iris.link(linkset.slug, link.key),
      [a, iris.fg('Match')],
      [iris.fg('source'), direct[0]],
      [iris.fg('relation'), direct[1]],
      [iris.fg('target'), direct[2]],
      [iris.fg('sourceShare'), double(link.fromShare)],
      [iris.fg('targetShare'), double(link.toShare)],
    ),
    direct,
  ];
}

export function* linksetTriples(iris: Iris, linkset: Linkset): Generator<Triple[]> {
  for (const links of linkset.batches()) yield links.flatMap((link) => describeLink(iris, linkset, link));
}

/** The linkset in VoID, with a subset for each predicate. An outdated one has no links. */
export function describeLinkset(iris: Iris, { slug, entry, size, current }: Linkset): Triple[] {
  const { from, to, created, counts } = entry;
  const self = iris.linkset(slug);
  const targets = (subject: Iri): Triple[] =>
    describe(
      subject,
      [a, voidTerm('Linkset')],
      [voidTerm('subjectsTarget'), iris.collection(from.slug)],
      [voidTerm('objectsTarget'), iris.collection(to.slug)],
    );
  const kinds = current ? (Object.keys(counts) as LinkKind[]) : [];
  return [
    ...targets(self),
    ...describe(
      self,
      [dct('title'), english(`Links from ${from.slug} to ${to.slug}`)],
      [
        dct('description'),
        english(
          current
            ? 'The fields that overlap.'
            : 'These links were made for releases that are no longer current, and are not served.',
        ),
      ],
      [iris.fg('status'), text(current ? 'published' : 'outdated')],
      [dct('issued'), dateTime(created)],
      [prov('wasDerivedFrom'), ...[from, to].map((end) => iris.release(end.slug, end.release))],
      [voidTerm('triples'), integer(current ? size * TRIPLES_PER_LINK : 0)],
      [voidTerm('dataDump'), current ? iris.dump(slug, 'ttl') : undefined],
      [voidTerm('subset'), ...kinds.map((kind) => fragment(self, kind))],
    ),
    ...kinds.flatMap((kind) => [
      ...targets(fragment(self, kind)),
      ...describe(
        fragment(self, kind),
        [voidTerm('linkPredicate'), iris.fg(LINK_PREDICATES[kind])],
        [voidTerm('triples'), integer(counts[kind])],
      ),
    ]),
  ];
}
