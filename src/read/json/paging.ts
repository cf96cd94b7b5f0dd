// The members by which a JSON answer says that it is one page of several, or an error.
import { isObject, type Properties, type Value } from '../../fields/value.js';
import type { Paging } from '../whole.js';

const PAGING_MEMBERS = new Set([
  ...['numberMatched', 'numberReturned', 'totalFeatures', 'numberOfFeatures', 'timeStamp'],
  ...['exceededTransferLimit', 'next', 'prev', 'previous'],
]);

/** Matches the text of an answer that may be a page. */
export const MENTIONS_PAGING = /"(numberMatched|totalFeatures|exceededTransferLimit|next|prev|previous)"/;

/** A count as a service writes it: a number or digits, and not "unknown". */
export function countOf(value: Value | undefined): number | undefined {
  return /^\d+$/.test(String(value)) ? Number(value) : undefined;
}

/** The links with that relation, which may be written as an IRI. */
export function linksOf({ links }: Properties, rel: string): (Properties & { href: string })[] {
  return [links].flat().flatMap((link) => {
    const fits = isObject(link) && typeof link.href === 'string' && String(link.rel).split('/').at(-1) === rel;
    return fits ? [link as Properties & { href: string }] : [];
  });
}

export function nextLink(members: Properties): string | undefined {
  const links = linksOf(members, 'next');
  const bare = typeof members.next === 'string' && /[?/]/.test(members.next) ? members.next : undefined;
  return (links.find(({ type }) => /json/.test(String(type))) ?? links[0])?.href || bare;
}

export function pagingOf(members: Properties): Omit<Paging, 'rows'> {
  const exceeded = [members, members.properties].some((part) => isObject(part) && part.exceededTransferLimit === true);
  return {
    matched: countOf(members.numberMatched) ?? countOf(members.totalFeatures),
    more: exceeded || nextLink(members) !== undefined,
    earlier: ['prev', 'previous'].some((rel) => linksOf(members, rel).length > 0 || typeof members[rel] === 'string'),
  };
}

/** The members that do not depend on which page it is. */
export function withoutPaging(members: Properties): Properties {
  const kept = Object.fromEntries(Object.entries(members).filter(([name]) => !PAGING_MEMBERS.has(name)));
  if (isObject(kept.properties)) {
    kept.properties = withoutPaging(kept.properties);
    if (Object.keys(kept.properties).length === 0) delete kept.properties;
  }
  return kept;
}

/** The text of an error as ArcGIS, OGC API, GeoServer or RFC 9457 writes one. */
export function errorIn(members: Properties): string | undefined {
  const { error, code, description, status, title, detail, exceptions, type } = members;
  if (/^Feature/i.test(String(type)) || members.features !== undefined) return undefined;
  const texts = (...values: (Value | undefined)[]): string =>
    [...new Set(values.flat().filter((value) => typeof value === 'string' && value !== ''))].join(' ');
  if (isObject(error)) return texts(error.message, error.details) || `error ${error.code}`;
  if (Array.isArray(exceptions)) return texts(exceptions.map((each) => (isObject(each) && each.text) || null));
  if (typeof error === 'string') return texts(error, members.message);
  if (code !== undefined && typeof description === 'string') return description;
  return Number(status) >= 400 ? texts(title, detail) : undefined;
}
