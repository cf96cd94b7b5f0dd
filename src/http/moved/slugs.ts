// The addresses of a renamed collection. Routes are known by the names of their parameters, so a new one needs nothing here.
import type { Request } from 'express';
import { cropScheme } from '../../rdf/lift/rules.js';
import type { Site } from '../../rdf/site/site.js';
import { currentSlug } from '../../store/names.js';
import type { Route } from '../route.js';
import { pathPattern } from '../templates.js';
import { splitTarget } from './redirect.js';

type Renamer = (name: string, current: (slug: string) => string) => string;

/** A slug, or the two of a linkset. */
const slugs: Renamer = (name, current) => name.split('.').map(current).join('.');

const scheme: Renamer = (name, current) => {
  const slug = name.includes('.') ? name.split('.')[0]! : name.slice(0, -cropScheme('').length);
  return name.includes('.') || name === cropScheme(slug) ? current(slug) + name.slice(slug.length) : name;
};

const IN_PATH: Record<string, Renamer> = { slug: slugs, collection: slugs, linkset: slugs, scheme };

/** Where the request now belongs, if it names a collection by a former slug. */
export function renamedAddress({ folder, iris }: Site, route: Route, { url }: Request): string | undefined {
  if (!folder.catalogue.collections.some(({ formerSlugs }) => formerSlugs)) return undefined;
  const current = (slug: string): string => currentSlug(folder.catalogue, slug);
  const [path, search] = splitTarget(url);
  const places = Object.entries(new RegExp(pathPattern(route), 'd').exec(path)?.indices?.groups ?? {});
  const renamed = places.reduceRight((text, [name, [start, end]]) => {
    // The registry lists a collection's schemes, and a vocabulary of its own may be called what a collection was.
    const rename = name === 'slug' && route.path.startsWith('vocabularies/') ? scheme : IN_PATH[name];
    return rename ? text.slice(0, start) + rename(text.slice(start, end), current) + text.slice(end) : text;
  }, path);
  const query = route.name === 'oai' ? harvestQuery(search, iris.base, current) : search;
  return renamed === path && query === search ? undefined : iris.base + renamed.slice(1) + query;
}

/** A harvester names a collection as a set, and in a record's identifier. */
function harvestQuery(search: string, base: string, current: (slug: string) => string): string {
  const query = new URLSearchParams(search);
  const renamed = [...query].map(([name, value]): [string, string] => {
    if (name === 'set') return [name, current(value)];
    if (name !== 'identifier' || !value.startsWith(base)) return [name, value];
    return [name, base + value.slice(base.length).replace(/(?<=^id\/(?:field|collection)\/)[^/]+/, current)];
  });
  const text = new URLSearchParams(renamed).toString();
  return text === query.toString() ? search : `?${text}`;
}
