import { quote } from '../../errors.js';
import { fieldFeature } from '../../export/geojson.js';
import { collectionPage, type FieldList } from '../../pages/collection.js';
import { ontologyPage } from '../../pages/ontology.js';
import { describeCollection, describeColumns } from '../../rdf/describe/collection.js';
import { describeRelease } from '../../rdf/describe/releases.js';
import { integer } from '../../rdf/literals.js';
import { a, hydra, owl } from '../../rdf/namespaces.js';
import { pastSubjects } from '../../rdf/site/past.js';
import type { PublishedCollection, Site } from '../../rdf/site/site.js';
import { describe, type Iri } from '../../rdf/terms.js';
import { list } from '../../store/selection.js';
import { type Description, DOCUMENT_FORMATS, documentRoute, SPATIAL_FORMATS } from '../documents.js';
import { HttpError } from '../errors.js';
import type { Parameter, Route } from '../route.js';
import { queryString } from '../templates.js';
import { thingRoutes } from '../things.js';

export const PAGE_SIZE = 200;

export function slugParameter(name = 'slug'): Parameter {
  return {
    name,
    in: 'path',
    description: "The collection's slug.",
    values: (site) => [...site.collections.keys()],
    names: (site) => site.iris.fg('Collection'),
  };
}

export function collectionNamed(site: Site, slug: string | undefined): PublishedCollection {
  const collection = site.collections.get(slug ?? '');
  if (!collection) throw new HttpError(404, `There is no collection ${quote(slug)}.`);
  return collection;
}

export function firstCollection(site: Site): PublishedCollection | undefined {
  return site.collections.values().next().value;
}

export function exampleSlug(site: Site): Record<string, string> | undefined {
  const collection = firstCollection(site);
  return collection && { slug: collection.slug };
}

function listOf(
  { release }: PublishedCollection,
  { page: written = '1', crop, id, after }: Record<string, string>,
): FieldList {
  const filter = { crop, id };
  if ((crop ?? id ?? after) !== undefined) {
    const { fields, more } = list(release, { ...filter, after }, PAGE_SIZE);
    return { filter, fields, next: more ? { ...filter, after: fields.at(-1)!.id } : undefined };
  }
  const [page, pages] = [Number(written), Math.ceil(release.info.fields / PAGE_SIZE)];
  if (!/^[1-9]\d*$/.test(written)) throw new HttpError(400, `The page ${quote(written)} is not a whole number from 1.`);
  if (page > pages) throw new HttpError(404, `There is no page ${page}. The last is ${pages}.`);
  const turn = (to: number): FieldList['next'] => (to >= 1 && to <= pages ? { page: String(to) } : undefined);
  const fields = release.page((page - 1) * PAGE_SIZE, PAGE_SIZE);
  return { filter, numbered: { page, pages }, fields, previous: turn(page - 1), next: turn(page + 1) };
}

function findPage(site: Site, values: Record<string, string>): Description {
  const { iris } = site;
  const collection = collectionNamed(site, values.slug);
  const shown = listOf(collection, values);
  const { filter, numbered, fields, previous, next } = shown;
  const total = numbered && collection.release.info.fields;
  const subject = iris.collection(collection.slug);
  const view = (query: FieldList['next']): Iri | undefined => query && (`${subject}?${queryString(query)}` as Iri);
  const self = view(numbered ? { page: String(numbered.page) } : { ...filter, after: values.after })!;
  return {
    subject,
    triples: () => [
      ...describeCollection(iris, collection, site.config),
      ...describe(
        subject,
        [hydra('totalItems'), total === undefined ? undefined : integer(total)],
        [hydra('view'), self],
        [hydra('member'), ...fields.map(({ id }) => iris.field(collection.slug, id))],
      ),
      ...describe(
        self,
        [a, hydra('PartialCollectionView')],
        [hydra('first'), view(numbered && { page: '1' })],
        [hydra('previous'), view(previous)],
        [hydra('next'), view(next)],
        [hydra('last'), view(numbered && { page: String(numbered.pages) })],
      ),
    ],
    geojson: () => ({
      type: 'FeatureCollection',
      numberMatched: total,
      links: next
        ? [{ rel: 'next', href: iris.at(`doc/collection/${collection.slug}.geojson?${queryString(next)}`) }]
        : [],
      features: fields.map((field) => fieldFeature(collection, field)),
    }),
    page: (alternates) => collectionPage(site, collection, shown, alternates),
  };
}

export const collectionRoutes: Route[] = [
  ...thingRoutes({
    name: 'collection',
    path: 'collection/{slug}',
    noun: 'a collection',
    content: `A collection's licence, extent and downloads, and a page of ${PAGE_SIZE} of its fields with a link to the next.`,
    parameters: [
      slugParameter(),
      {
        name: 'page',
        in: 'query',
        type: 'integer',
        description: 'The page of fields, from 1, where they are not filtered.',
      },
      { name: 'crop', in: 'query', description: 'Lists only the fields with this crop code.' },
      { name: 'id', in: 'query', description: 'Lists only the fields whose id starts so.' },
      { name: 'after', in: 'query', description: 'The id of the field that a filtered list goes on after.' },
    ],
    formats: SPATIAL_FORMATS,
    type: (site) => site.iris.fg('Collection'),
    example: exampleSlug,
    find: findPage,
  }),
  ...thingRoutes({
    name: 'release',
    path: 'release/{slug}/{release}',
    noun: 'a release',
    content: 'When a release of a collection was made, from what, and what it changed.',
    parameters: [slugParameter(), { name: 'release', in: 'path', description: "The release's id." }],
    formats: DOCUMENT_FORMATS,
    type: (site) => site.iris.fg('Release'),
    example(site) {
      const collection = firstCollection(site);
      return collection && { slug: collection.slug, release: collection.release.info.id };
    },
    find(site, { slug, release }) {
      const collection = collectionNamed(site, slug);
      const entry = collection.history.find(({ id }) => id === release);
      if (!entry) throw new HttpError(404, `The collection ${collection.slug} has no release ${quote(release)}.`);
      return {
        subject: site.iris.release(collection.slug, entry.id),
        triples: () => describeRelease(site.iris, collection, entry),
      };
    },
  }),
  documentRoute({
    name: 'columns',
    path: 'def/collection/{slug}',
    title: "Read a collection's columns",
    description: "Defines a property for each of a collection's columns that the ontology has no term for.",
    parameters: [slugParameter()],
    describes: () => owl('Ontology'),
    example: exampleSlug,
    describe({ site, params }) {
      const collection = collectionNamed(site, params.slug);
      const subject = site.iris.columns(collection.slug);
      const past = [...pastSubjects(site)].flatMap(([term, its]) => (term.startsWith(`${subject}#`) ? its : []));
      const triples = [...describeColumns(site.iris, collection), ...past];
      return {
        subject,
        prefixes: collection.prefixes,
        triples: () => triples,
        page: (alternates) => ontologyPage(site, subject, 'col', triples, alternates),
      };
    },
  }),
];
