// Which fields a table's key names.

import { unescape as percentDecoded } from 'node:querystring';
import { InputError, quote } from '../../errors.js';
import { BLOCK } from '../../store/geopackage.js';
import type { Release } from '../../store/release.js';
import type { ObserveOptions } from '../options.js';

export interface Keys {
  /** Some field's key is not the id in its URI. */
  isRenumbered: boolean;
  /** The number of the first field that has the key, or 0. */
  find(key: string): number;
  /** That of another field with the same key, after that of one, or 0. A URI names one field only. */
  next(key: string, fid: number): number;
  /** The id that a field has in its source. */
  of(fid: number): string;
  /** Takes note of a row's key, for `doubt`. */
  see(key: string): void;
  /** A warning if the keys seen would name other fields as the ids in URIs. It throws if they are more likely those. */
  doubt(): string[];
  /** Sentences on why some keys name no field. */
  nearMisses(keys: string[]): string[];
}

const FIELD_URI = /^<?(?:https?:\/\/.*)?\/id\/field\/([^/]+)\/([^/?#>]+)>?$/;

const LIKENESSES: [string, (key: string) => string][] = [
  ['spaces', (key) => key.replace(/[\s\u200b]/g, '')],
  ['letter case', (key) => key.toLowerCase()],
  ['the way that accents are encoded', (key) => key.normalize()],
  ['the decimals', (key) => key.replace(/(?<=\d)[.,]0+$/, '')],
  ['leading zeros', (key) => key.replace(/^0+(?=.)/, '')],
];

const loosely = (key: string): string => LIKENESSES.reduce((text, [, loosen]) => loosen(text), key);

/**
 * A key is a field's id in its source, or its whole URI. The id in the URI, which exports have, counts only if `ids` says so:
 * where URIs follow the land, it may be the source's id of another field.
 */
export function keysOf(release: Release, slug: string, ids: ObserveOptions['ids']): Keys {
  const bySource = new Map<string, number>();
  const others = new Int32Array(release.info.fields + 1);
  let isRenumbered = false;
  for (const [fid, own, identifier] of namesIn(release)) {
    const key = ids === 'uri' ? own : identifier;
    others[fid] = bySource.get(key) ?? 0;
    bySource.set(key, fid);
    isRenumbered ||= own !== key;
  }
  let byUri: Map<string, number> | undefined;
  const inUri = (id: string): number | undefined => {
    if (!byUri && isRenumbered) {
      byUri = new Map();
      for (const [fid, own] of namesIn(release)) byUri.set(own, fid);
    }
    return (byUri ?? bySource).get(id);
  };
  const findUri = (key: string): number => {
    const [, collection, id] = (key.includes('/id/field/') && FIELD_URI.exec(key)) || [];
    return (collection === slug && inUri(percentDecoded(id!))) || 0;
  };
  /** A key that is only a source's id, one that is only in a URI, and one that names another field in each way. */
  const seen: { source?: string; uri?: string; both?: string } = {};
  return {
    isRenumbered,
    find: (key) => bySource.get(key) ?? findUri(key),
    next: (key, fid) => (others[fid] && bySource.has(key) ? others[fid] : 0),
    of: (fid) => release.page(fid - 1, 1)[0]![ids === 'uri' ? 'id' : 'identifier'],
    see(key) {
      if (ids || !isRenumbered) return;
      const [source, uri] = [bySource.get(key), inUri(key)];
      if (source !== uri && !others[source ?? 0]) seen[!uri ? 'source' : source ? 'both' : 'uri'] ??= key;
    },
    doubt() {
      if (seen.both === undefined || (seen.source !== undefined && seen.uri === undefined)) return [];
      const both = `${quote(seen.both)} is one field's id in the source, and stands in the URI of another.`;
      const advice =
        "Say --ids source for the current release's own ids, or --ids uri for those that exports and OPeNDAP have.";
      if (seen.source === undefined && seen.uri !== undefined)
        throw new InputError(
          `The keys look like the ids in the URIs of ${slug}, as ${quote(seen.uri)} is. But ${both} ${advice}`,
        );
      return [`WARNING: took the keys for the source's ids. ${both} ${advice}`];
    },
    nearMisses(keys) {
      const own = keys.find((key) => release.field(key));
      const uri = `${quote(own)} ends the URI of a field whose id in the source is another. If the keys are the ids in URIs, say --ids uri.`;
      return [...alike(keys, bySource.keys()), ...(own === undefined ? [] : [uri])];
    },
  };
}

function* namesIn(release: Release): Generator<[fid: number, id: string, identifier: string]> {
  for (let first = 1; first <= release.info.fields; first += BLOCK)
    for (const [i, { id, identifier }] of release.namesBetween(first, first + BLOCK - 1).entries())
      yield [first + i, id, identifier];
}

function alike(keys: string[], ids: Iterable<string>): string[] {
  const loose = new Map(keys.toReversed().map((key) => [loosely(key), key]));
  for (const id of ids) {
    const key = loose.get(loosely(id));
    if (key === undefined) continue;
    const how =
      LIKENESSES.find(([, loosen]) => loosen(key) === loosen(id))?.[0] ?? 'leading zeros, letter case or spaces';
    const advice = how === 'the decimals' ? ' In pandas, write whole ids with astype("Int64").' : '';
    return [`${quote(key)} would match the field ${quote(id)} but for ${how}. Keys match as they are typed.${advice}`];
  }
  return [];
}
