import { extentOf } from '../geo/antimeridian.js';
import { readCoordinates } from '../geo/coordinates.js';
import { distanceBetween, segmentsOf } from '../geo/distance.js';
import type { Shape } from '../geo/shape.js';
import { meetsBox, widened } from '../geo/window.js';
import { html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import { a, skos } from '../rdf/namespaces.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import type { Iri } from '../rdf/terms.js';
import { valuesOf } from '../rdf/terms.js';
import { identifiedBy } from '../store/selection.js';
import { type Found, fieldTable } from './crops.js';
import { position } from './format.js';
import { href, layout } from './layout.js';
import { boundsOf, map, mapFeature } from './map.js';
import { chips, section, table } from './parts.js';
import { link } from './terms.js';

const MAX_RESULTS = 50;
const NEARBY_METRES = 500;

export interface SearchResults {
  fields: Found[];
  /** Where the text points, if it is coordinates, and whether the fields lie there or only near. */
  place?: { point: [number, number]; exact: boolean };
  concepts: Iri[];
  collections: PublishedCollection[];
}

/** Text without its accents and letter case. */
export function folded(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{Mark}/gu, '')
    .replaceAll('_', ' ')
    .toLowerCase();
}

export function matcherFor(text: string): (candidate: string) => boolean {
  const words = folded(text).split(/\s+/).filter(Boolean);
  return (candidate) => words.every((word) => candidate.includes(word));
}

const conceptTexts = new WeakMap<Site, [Iri, string][]>();

function conceptsOf(site: Site): [Iri, string][] {
  if (!conceptTexts.has(site)) {
    const concepts = [...site.subjects].filter(([, triples]) => valuesOf(triples, a).includes(skos('Concept')));
    const names = ['prefLabel', 'altLabel', 'notation'].map(skos);
    conceptTexts.set(
      site,
      concepts.map(([iri, triples]) => [iri, folded(names.flatMap((name) => valuesOf(triples, name)).join(' '))]),
    );
  }
  return conceptTexts.get(site)!;
}

export function search(site: Site, text: string): SearchResults {
  if (text === '') return { fields: [], concepts: [], collections: [] };
  const all = [...site.collections.values()];
  const matches = matcherFor(text);
  const named = all.flatMap((collection) =>
    identifiedBy(collection.release, text, MAX_RESULTS).map((field): Found => [collection, field]),
  );
  const places = readCoordinates(text).map((point) => fieldsAt(all, point));
  const { fields: placed = [], place } = places.find(({ fields }) => fields.length > 0) ?? places[0] ?? {};
  return {
    fields: [...named, ...placed].slice(0, MAX_RESULTS),
    ...(place && named.length === 0 && { place }),
    concepts: conceptsOf(site)
      .filter(([, names]) => matches(names))
      .slice(0, MAX_RESULTS)
      .map(([iri]) => iri),
    collections: all.filter((collection) => matches(folded(`${collection.slug} ${titleOf(collection)}`))),
  };
}

function pointShape(point: [number, number]): Shape {
  return { dimension: 0, multi: false, parts: [[point]] };
}

/** The fields that hold the point, or else the nearest few. */
function fieldsAt(
  collections: PublishedCollection[],
  point: [number, number],
): Pick<SearchResults, 'fields' | 'place'> {
  const within = (metres: number): Found[] =>
    collections.flatMap((collection) =>
      collection.release.around(widened([...point, ...point], metres), 1000).map((field): Found => [collection, field]),
    );
  const holding = within(0).filter(([, { shape }]) => meetsBox(shape, [...point, ...point]));
  if (holding.length > 0) return { fields: holding, place: { point, exact: true } };
  const here = segmentsOf([pointShape(point)]);
  const nearest = within(NEARBY_METRES)
    .map((found) => ({ found, metres: distanceBetween(here, segmentsOf([found[1].shape])) }))
    .filter(({ metres }) => metres <= NEARBY_METRES)
    .sort((left, right) => left.metres - right.metres);
  return { fields: nearest.slice(0, 5).map(({ found }) => found), place: { point, exact: false } };
}

export function searchPage(site: Site, text: string, { fields, place, concepts, collections }: SearchResults): Markup {
  const view = {
    outlined: false,
    bounds: boundsOf(fields.map(([, { shape }]) => widened(extentOf(shape), 150))),
    features: [
      ...fields.map(([{ slug }, { id, identifier, shape }]) =>
        mapFeature(shape, { label: `Field ${identifier}`, href: href(site, site.iris.field(slug, id)) }),
      ),
      ...(place ? [mapFeature(pointShape(place.point))] : []),
    ],
  };
  const heading = place ? `Fields ${place.exact ? 'at' : 'near'} ${position(...place.point)}` : 'Fields';
  const conceptRows = concepts.map((iri) => [
    link(site, iri),
    valuesOf(site.subjects.get(iri), skos('notation'))[0],
    valuesOf(site.subjects.get(iri), skos('inScheme'))
      .slice(0, 1)
      .map((scheme) => link(site, scheme)),
  ]);
  const nothing = place
    ? `No field lies within ${NEARBY_METRES} m of ${position(...place.point)}.`
    : 'Nothing matches.';
  const content = [
    fields.length > 0 && section(heading, [fieldTable(site, fields, true), map(site, view, undefined)]),
    collections.length > 0 &&
      section(
        'Collections',
        chips(collections.map((found) => [titleOf(found), href(site, site.iris.collection(found.slug))])),
      ),
    concepts.length > 0 &&
      section('Crops and other concepts', table('Concepts', ['Name', 'Code', 'List'], conceptRows)),
    Math.max(fields.length, concepts.length) === MAX_RESULTS &&
      html`<p class="hint">The first ${MAX_RESULTS} are shown.</p>`,
    fields.length + collections.length + concepts.length === 0 &&
      html`<p class="notice">${text && nothing} Search for a field's whole id or FLIK, a crop's name, or coordinates such as 52.01, 11.42.</p>`,
  ];
  return layout(site, {
    title: text ? `Results for “${text}”` : 'Search',
    kind: 'Search',
    trail: [],
    search: text,
    content,
  });
}
