import { quote } from '../../errors.js';
import { noSuchSeason } from '../../export/season.js';
import { seasonPage } from '../../pages/season.js';
import { describeSeason } from '../../rdf/describe/season.js';
import { dcat } from '../../rdf/namespaces.js';
import type { PublishedCollection, Site } from '../../rdf/site/site.js';
import { seasonsOf } from '../../store/catalogue.js';
import type { ReleaseEntry } from '../../store/format.js';
import { DOCUMENT_FORMATS } from '../documents.js';
import { HttpError } from '../errors.js';
import type { Parameter, Route } from '../route.js';
import { thingRoutes } from '../things.js';
import { collectionNamed, slugParameter } from './collections.js';

export const seasonParameters: Parameter[] = [
  slugParameter(),
  { name: 'year', in: 'path', type: 'integer', pattern: '[^/.]+', description: "The season's year." },
];

export function seasonNamed(site: Site, { slug, year }: Record<string, string>): [PublishedCollection, ReleaseEntry] {
  const collection = collectionNamed(site, slug);
  const entry = [...seasonsOf(collection.history).values()].find(({ season }) => String(season) === year);
  if (!entry) throw new HttpError(404, noSuchSeason(collection, quote(year)));
  return [collection, entry];
}

export function exampleSeason(site: Site): Record<string, string> | undefined {
  for (const { slug, history } of site.collections.values())
    for (const year of seasonsOf(history).keys()) return { slug, year: String(year) };
  return undefined;
}

export const seasonRoutes: Route[] = thingRoutes({
  name: 'season',
  path: 'season/{slug}/{year}',
  noun: 'a season',
  content:
    "One year of a collection: its release, its crops, its downloads, and a query on the graph of that year's fields.",
  parameters: seasonParameters,
  formats: DOCUMENT_FORMATS,
  type: () => dcat('Dataset'),
  example: exampleSeason,
  find(site, values) {
    const [collection, entry] = seasonNamed(site, values);
    return {
      subject: site.iris.season(collection.slug, entry.season!),
      triples: () => describeSeason(site.iris, collection, entry),
      page: (alternates) => seasonPage(site, collection, entry, alternates),
    };
  },
});
