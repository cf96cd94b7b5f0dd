import { quote } from '../../errors.js';
import { fieldFeature } from '../../export/geojson.js';
import type { Field } from '../../fields/field.js';
import { fieldPage, type Past } from '../../pages/field.js';
import { LINK_PREDICATES, linkTriple } from '../../rdf/lift/links.js';
import { listLinks } from '../../rdf/lift/observations.js';
import { dateTime } from '../../rdf/literals.js';
import { prov } from '../../rdf/namespaces.js';
import { asOf, deprecated } from '../../rdf/site/past.js';
import type { PublishedCollection, Site } from '../../rdf/site/site.js';
import { describe, type Triple } from '../../rdf/terms.js';
import { type FieldEvent, historyInTime, historyOf, publishedReleases } from '../../store/history.js';
import { type Description, formatNamed, SPATIAL_FORMATS, sendDocument } from '../documents.js';
import { HttpError } from '../errors.js';
import { httpDate, LINK_FORMAT, mementoLinks, mementoUrl, stateAt, timeMap } from '../memento.js';
import { fileRoute, formatOf } from '../plain.js';
import type { Parameter, Route } from '../route.js';
import { thingRoutes } from '../things.js';
import { collectionNamed, firstCollection, slugParameter } from './collections.js';

const COLLECTION = slugParameter('collection');
export const FIELD_ID: Parameter = {
  name: 'id',
  in: 'path',
  pattern: '.+',
  description: "The field's id, percent-encoded.",
  names: (site) => site.iris.fg('Field'),
};

export function fromFirstField(
  pick: (field: Field, slug: string) => Record<string, string>,
): (site: Site) => Record<string, string> | undefined {
  return (site) => {
    const collection = firstCollection(site);
    return collection && pick(collection.release.page(0, 1)[0]!, collection.slug);
  };
}

const exampleField = fromFirstField(({ id }, collection) => ({ collection, id }));

function eventsOf(collection: PublishedCollection, id: string, history = historyInTime): FieldEvent[] {
  const events = history(collection, id);
  if (events.length > 0) return events;
  if (collection.records.find(id))
    throw new HttpError(
      410,
      `The field ${quote(id)} was only in releases of ${collection.slug} that have been withdrawn or deleted.`,
    );
  throw new HttpError(404, `The collection ${collection.slug} has no field ${quote(id)}.`);
}

/** `collection` is as of the release that the state is from. */
function describeState(
  site: Site,
  collection: PublishedCollection,
  field: Field,
  more: () => Triple[],
  past?: Past,
): Description {
  return {
    subject: site.iris.field(collection.slug, field.id),
    prefixes: collection.prefixes,
    links: mementoLinks(site.iris, collection.slug, field.id),
    triples: () => [...collection.lift(field), ...more()],
    geojson: () => ({
      ...fieldFeature(collection, field),
      retired: past?.kind === 'retired' ? past.entry.created : undefined,
    }),
    page: (alternates) => fieldPage(site, collection, field, alternates, past),
  };
}

function describeCurrent(site: Site, collection: PublishedCollection, field: Field): Description {
  const outgoing = (): Triple[] =>
    [...site.folder.linksets.values()]
      .filter(({ current, entry }) => current && entry.from.slug === collection.slug)
      .flatMap((linkset) => linkset.by('source', field.id).map((link) => linkTriple(site.iris, linkset, link)));
  return describeState(site, collection, field, () => [
    ...(collection.timeline?.cultivationsOf(field.fid).flatMap(collection.liftCultivation) ?? []),
    ...lineageOf(site, collection, field.id),
    ...outgoing(),
    ...listLinks(site.iris, collection, field.id),
  ]);
}

/** The fields that it replaces, and those that replace it. */
function lineageOf({ iris }: Site, { slug, timeline, liftSuccession }: PublishedCollection, id: string): Triple[] {
  const [after = [], before = []] = (['source', 'target'] as const).map((end) => timeline?.successionsBy(end, id));
  const self = iris.field(slug, id);
  return [
    ...[...before, ...after].flatMap(liftSuccession).filter(([subject]) => subject === self),
    ...after.flatMap(({ kind, to }): Triple[] =>
      kind === 'reshaped' ? [] : [[self, iris.fg(LINK_PREDICATES[kind]), iris.field(slug, to)]],
    ),
  ];
}

function describeRetired(site: Site, collection: PublishedCollection, id: string): Description {
  const { iris } = site;
  const retirement = eventsOf(collection, id, historyOf).at(-1)!;
  const releases = publishedReleases(collection);
  const last = releases[releases.indexOf(retirement.entry) - 1]!;
  const subject = iris.field(collection.slug, id);
  const more = (): Triple[] => [
    deprecated(subject),
    ...describe(
      subject,
      [prov('invalidatedAtTime'), dateTime([retirement.entry.created, last.created].sort()[1]!)],
      [iris.fg('retiredIn'), iris.release(collection.slug, retirement.entry.id)],
      [iris.fg('asOf'), iris.release(collection.slug, last.id)],
    ),
    ...lineageOf(site, collection, id),
  ];
  return describeState(site, asOf(site, collection, last), retirement.field, more, retirement);
}

export const fieldRoutes: Route[] = [
  ...thingRoutes({
    name: 'field',
    path: 'field/{collection}/{id}',
    noun: 'a field',
    content:
      "A field's geometry, its measures and all its properties; of a retired field, the last. Accept-Datetime leads to a past state.",
    parameters: [COLLECTION, FIELD_ID],
    formats: SPATIAL_FORMATS,
    type: (site) => site.iris.fg('Field'),
    example: exampleField,
    find(site, { collection: slug, id = '' }) {
      const collection = collectionNamed(site, slug);
      const field = collection.release.field(id);
      const description = field ? describeCurrent(site, collection, field) : describeRetired(site, collection, id);
      description.stateAt = (header) =>
        mementoUrl(site.iris, collection.slug, stateAt(eventsOf(collection, id), header));
      return description;
    },
  }),
  {
    name: 'memento',
    path: 'memento/{collection}/{release}/{id}.{ext}',
    title: 'Read a past state of a field',
    description: 'A field as one release has it: a Memento of RFC 7089.',
    parameters: [
      COLLECTION,
      { name: 'release', in: 'path', description: "The release's id." },
      FIELD_ID,
      { name: 'ext', in: 'path', description: 'The format.', values: () => SPATIAL_FORMATS.map((f) => f.extension) },
    ],
    status: 200,
    formats: SPATIAL_FORMATS,
    describes: (site) => site.iris.fg('Field'),
    example(site) {
      const example = exampleField(site);
      return example && { ...example, release: firstCollection(site)!.release.info.id, ext: 'ttl' };
    },
    handle(exchange) {
      const { site, params, response } = exchange;
      const collection = collectionNamed(site, params.collection);
      const entry = collection.history.find(({ id }) => id === params.release);
      if (entry?.withdrawn) throw new HttpError(410, `The release ${entry.id} has been withdrawn.`);
      const field = entry && collection.open(entry).field(params.id!);
      if (!field)
        throw new HttpError(
          404,
          `No release ${quote(params.release)} of ${collection.slug} has a field ${quote(params.id)}.`,
        );
      const state: FieldEvent = { kind: 'changed', entry, field };
      const more = (): Triple[] => [
        [
          site.iris.field(collection.slug, field.id),
          site.iris.fg('asOf'),
          site.iris.release(collection.slug, entry.id),
        ],
      ];
      const alternates = SPATIAL_FORMATS.map((format) => ({
        format,
        url: `${mementoUrl(site.iris, collection.slug, state)}.${format.extension}`,
      }));
      const format = formatNamed(params.ext!, SPATIAL_FORMATS, 404);
      response.setHeader('Memento-Datetime', httpDate(entry.created));
      sendDocument(
        exchange,
        describeState(site, asOf(site, collection, entry), field, more, state),
        format,
        alternates,
      );
    },
  },
  fileRoute(
    {
      name: 'timemap',
      path: 'timemap/{collection}/{id}',
      title: 'List the states of a field',
      description: 'Its TimeMap, after RFC 7089.',
      parameters: [COLLECTION, FIELD_ID],
      example: exampleField,
    },
    formatOf('link', LINK_FORMAT, 'Links'),
    ({ site, params }) =>
      timeMap(site.iris, params.collection!, eventsOf(collectionNamed(site, params.collection), params.id!)),
  ),
];
