// Which fields a table's key names.
import { unescape as percentDecoded } from 'node:querystring';
import { quote } from '../../errors.js';
import type { Release } from '../../store/release.js';

export interface Keys {
  /** The number of the first field that has the key, or 0. */
  find(key: string): number;
  /** That of another field with the same key, after that of one, or 0. A URI names one field only. */
  next(key: string, fid: number): number;
  /** The id that a field has in its source. */
  of(fid: number): string;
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
 * A key is a field's id in its source, or its whole URI. The id in the URI alone is none: where URIs follow the land, it
 * may be the source's id of another field.
 */
export function keysOf(release: Release, slug: string): Keys {
  const bySource = new Map<string, number>();
  const others = new Int32Array(release.info.fields + 1);
  for (const fields of release.identifiers())
    for (const [fid, , identifier] of fields) {
      others[fid] = bySource.get(identifier) ?? 0;
      bySource.set(identifier, fid);
    }
  let byUri: Map<string, number> | undefined;
  const findUri = (key: string): number => {
    const [, collection, id] = (key.includes('/id/field/') && FIELD_URI.exec(key)) || [];
    if (collection !== slug) return 0;
    if (!byUri) {
      byUri = new Map();
      for (const fields of release.identifiers()) for (const [fid, own] of fields) byUri.set(own, fid);
    }
    return byUri.get(percentDecoded(id!)) ?? 0;
  };
  return {
    find: (key) => bySource.get(key) ?? findUri(key),
    next: (key, fid) => (others[fid] && bySource.has(key) ? others[fid] : 0),
    of: (fid) => release.page(fid - 1, 1)[0]!.identifier,
    nearMisses(keys) {
      const inUri = keys.find((key) => release.field(key));
      const uri = `${quote(inUri)} ends the URI of a field whose id in the source is another. Keys are the source's ids, or whole URIs.`;
      return [...alike(keys, bySource.keys()), ...(inUri === undefined ? [] : [uri])];
    },
  };
}

function alike(keys: string[], ids: Iterable<string>): string[] {
  const loose = new Map(keys.toReversed().map((key) => [loosely(key), key]));
  for (const id of ids) {
    const key = loose.get(loosely(id));
    if (key === undefined) continue;
    const how =
      LIKENESSES.find(([, loosen]) => loosen(key) === loosen(id))?.[0] ?? 'leading zeros, letter case or spaces';
    return [`${quote(key)} would match the field ${quote(id)} but for ${how}. Keys match as they are typed.`];
  }
  return [];
}
