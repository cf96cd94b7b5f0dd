import { currentRelease, seasonsOf } from '../../store/catalogue.js';
import { seasonHead, seasonTriples } from '../describe/season-graph.js';
import { decodeSegment } from '../iris.js';
import { countLifted } from '../lift/fields.js';
import { describeLink, linksetTriples, TRIPLES_PER_LINK } from '../lift/links.js';
import {
  countObserved,
  describeObservation,
  findObservation,
  listLinks,
  publishedSeries,
  seriesTriples,
} from '../lift/observations.js';
import type { Iri, Triple } from '../terms.js';
import { cellTriples } from './places.js';
import { collectionTriples, type Site } from './site.js';
import { countTriples, sum } from './void.js';

/** A graph that is made from the releases as it is read, a batch at a time. */
export interface LargeGraph {
  name: Iri;
  /** With the base URL and the program's version, this settles its content. */
  key: unknown;
  /** The number of its triples. For the cells it is an estimate. */
  size: number;
  batches(): Iterable<Triple[]>;
}

/** Each cell has five triples, and a seventh as many cells stand above them. */
const TRIPLES_PER_CELL = 6;

export function largeGraphs(site: Site): LargeGraph[] {
  const { iris, folder } = site;
  const collections = [...site.collections.values()];
  const cells = {
    name: iris.cells,
    key: collections.map(({ slug, release }) => [slug, release.info.id]),
    size: TRIPLES_PER_CELL * sum(collections.map(({ release }) => release.info.cells)),
    batches: () => cellTriples(site),
  };
  return [
    ...collections.map((collection) => ({
      name: iris.collection(collection.slug),
      key: [collection.head, collection.release.page(0, 1).map(collection.lift), ...revisionsOf(site, collection.slug)],
      size: sum(countTriples(site, collection).values()),
      batches: () => collectionTriples(collection),
    })),
    ...[...folder.linksets.values()]
      .filter(({ current, size }) => current && size > 0)
      .map((linkset) => ({
        name: iris.linkset(linkset.slug),
        key: linkset.entry.id,
        size: linkset.size * TRIPLES_PER_LINK,
        batches: () => linksetTriples(iris, linkset),
      })),
    ...collections.flatMap((collection) =>
      publishedSeries(collection).map((series) => ({
        name: iris.series(collection.slug, series.info.name),
        key: [collection.slug, series.info.id, iris.vocabulary],
        size: countObserved(collection, series.info),
        batches: () => seriesTriples(iris, collection, series),
      })),
    ),
    ...(collections.length > 0 ? [cells] : []),
  ];
}

/** A release's file may be revised, and the timeline renewed, while the release keeps its id. */
function revisionsOf({ folder }: Site, slug: string): string[] {
  const entry = folder.catalogue.collections.find((one) => one.slug === slug)!;
  return [currentRelease(entry).file, entry.timeline].filter((name) => name !== undefined);
}

/** The whole seasons, which stand outside the default graph. */
export function seasonGraphs({ iris, collections }: Site): LargeGraph[] {
  return [...collections.values()].flatMap((collection) =>
    [...seasonsOf(collection.history)].map(([year, entry]) => {
      const { slug } = collection;
      const [head, { info }] = [seasonHead(iris, collection, entry), collection.open(entry)];
      return {
        name: iris.season(slug, year),
        key: [head, entry.file ?? entry.id, iris.vocabulary],
        size: head.length + sum(countLifted(iris, slug, info).values()),
        batches: () => seasonTriples(iris, collection, entry),
      };
    }),
  );
}

/** At least those triples of the large graphs that have one of these subjects. */
export function* liftedAbout(site: Site, subjects: Set<string>): Generator<Triple[]> {
  const { iris, collections } = site;
  const linksets = [...site.folder.linksets.values()].filter(({ current }) => current);
  if ([...subjects].some((subject) => subject.startsWith(iris.cell('')))) yield* cellTriples(site);
  for (const subject of subjects) {
    const [what, owner = '', property = '', date = '', id = ''] = subject.slice(iris.at('id/').length).split('/');
    if (what === 'observation' && collections.has(owner)) {
      const found = findObservation(collections.get(owner)!, property, date, decodeSegment(id));
      if (found) yield describeObservation(iris, owner, decodeSegment(id), found);
    }
    const [, kind, slug = '', name = ''] =
      /^(field|link)\/([^/]+)\/([^#]+)/.exec(subject.slice(iris.at('id/').length)) ?? [];
    const collection = kind === 'field' ? collections.get(slug) : undefined;
    const field = collection?.release.field(decodeSegment(name));
    if (field) yield [...collection!.lift(field), ...listLinks(iris, collection!, field.id)];
    if (collection?.timeline) {
      const { timeline, liftCultivation, liftSuccession } = collection;
      if (field) yield timeline.cultivationsOf(field.fid).flatMap(liftCultivation);
      for (const end of ['source', 'target'] as const)
        yield timeline.successionsBy(end, decodeSegment(name)).flatMap(liftSuccession);
    }
    for (const linkset of kind ? linksets : []) {
      const links = field ? linkset.by('source', field.id) : linkset.by('key', name);
      yield links.flatMap((link) => describeLink(iris, linkset, link));
    }
  }
}
