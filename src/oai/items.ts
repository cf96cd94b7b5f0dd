import { quote } from '../errors.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { type FieldRecord, secondsOf } from '../store/records.js';
import { type Harvest, OaiError } from './request.js';

/** A field, or with the id "" its collection. */
export interface Item extends FieldRecord {
  collection: PublishedCollection;
}

function itemOf(collection: PublishedCollection): Item {
  return { collection, id: '', stamp: secondsOf(collection.changed), retired: false };
}

/** An item's identifier is its URI. */
export function identifierOf({ iris }: Site, { collection: { slug }, id }: Item): string {
  return id === '' ? iris.collection(slug) : iris.field(slug, id);
}

export function findItem(site: Site, identifier: string): Item {
  const [, slug = '', segment] = /^id\/\w+\/([^/]+)(?:\/(.+))?$/.exec(identifier.slice(site.iris.base.length)) ?? [];
  const collection = site.collections.get(slug);
  const record =
    collection &&
    (segment === undefined
      ? itemOf(collection)
      : collection.records.find(new URLSearchParams(`id=${segment}`).get('id')!));
  const item = record && { ...record, collection };
  if (item && identifierOf(site, item) === identifier) return item;
  throw new OaiError(
    'idDoesNotExist',
    `There is no record ${quote(identifier)}. An identifier is the URI of a field or a collection.`,
  );
}

/** The next items of a harvest: each collection, and then its fields. */
export function nextItems(site: Site, { set, from, until, last }: Harvest, limit: number): Item[] {
  const items: Item[] = [];
  const [lastSlug = '', stamp = from, id = ''] = last ?? [];
  for (const collection of site.collections.values()) {
    if (collection.slug < lastSlug || (set !== undefined && collection.slug !== set) || items.length >= limit) continue;
    const [own, resumed] = [itemOf(collection), collection.slug === lastSlug];
    if (!resumed && own.stamp >= from && own.stamp <= until) items.push(own);
    const after = resumed && id !== '' ? { stamp, id } : { stamp: from, id: '' };
    for (const record of collection.records.after(after, until, limit - items.length))
      items.push({ ...record, collection });
  }
  return items;
}
