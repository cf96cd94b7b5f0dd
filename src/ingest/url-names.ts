// The same URL gives the same collection, whatever its server calls the file next time.
import { hash, randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { slugify } from '../fields/ids.js';
import { isObject } from '../fields/value.js';
import { move } from '../held-files.js';
import { decoded, isSecret } from '../read/remote/address.js';
import type { Fetched } from '../read/remote/cache.js';
import { readCatalogue } from '../store/catalogue.js';
import type { CollectionEntry } from '../store/format.js';
import { collectionKnownAs, currentSlug } from '../store/names.js';
import { type NamedSource, withoutExtensions } from './named.js';
import type { CollectionReport } from './report.js';

const TIME = String.raw`(?:[T_-]?\d\d[-_.]?\d\d(?:[-_.]?\d\d)?Z?)?`;
/** A UUID, a digest, a count of seconds, or a whole date. A year alone tells one dataset from another, and stays. */
const CHANGING = new RegExp(
  String.raw`[-_.]?(?<![a-f\d])([\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{16,})(?![a-z\d])|` +
    String.raw`[-_.]?(?<!\d)(\d{10,}|20\d\d[-_.]?[01]\d[-_.]?[0-3]\d${TIME}|[0-3]\d[-_.][0-3]\d[-_.]20\d\d)(?!\d)`,
  'gi',
);

/** A digest, since a URL may hold more than its publisher wants on disk. Credentials may be renewed, and do not count. */
export function urlKey(url: URL, layer: string | undefined): string {
  const query = [...url.searchParams].filter(([name]) => !isSecret(name));
  return hash('sha256', JSON.stringify([url.host, url.pathname, query, layer])).slice(0, 24);
}

/** The name of a URL's collection, where neither the user nor the file gives one. */
export function stemFor(data: string, key: string, url: URL, { name, first, layer }: Fetched, taken: string[]): string {
  const pinned = readNames(data)[key];
  if (typeof pinned === 'string') return pinned;
  const offered = layer ?? withoutExtensions(name);
  const steady =
    layer ??
    (offered.replace(CHANGING, (part, ...more) => (decoded(url.href).includes(more[0] ?? more[2]) ? part : '')) ||
      url.hostname);
  const catalogue = readCatalogue(data);
  const entryOf = (stem: string): CollectionEntry | undefined => collectionKnownAs(catalogue, slugify(stem));
  // A collection that was made from this URL's file without a note of it keeps its name.
  for (const file of first === undefined ? [name] : [first, name]) {
    const own = [withoutExtensions(file), steady].find((stem) =>
      entryOf(stem)?.releases.some(({ sources }) => sources.some((source) => source.name === file)),
    );
    if (own !== undefined) return own;
  }
  // Without its date, the name may be that of another source's collection.
  return entryOf(steady) || taken.includes(steady) ? offered : steady;
}

/** Notes the name of each URL's collection in the data folder. The cache would not do, since it may be cleared. */
export function pinNames(data: string, sources: NamedSource[], published: CollectionReport[]): void {
  const names = readNames(data);
  const added = sources.flatMap(({ remote }) =>
    remote &&
    names[remote.key] !== remote.stem &&
    published.some(({ slug }) => slug === currentSlug(readCatalogue(data), slugify(remote.stem)))
      ? [[remote.key, remote.stem]]
      : [],
  );
  if (added.length === 0) return;
  const draft = `${namesFile(data)}.${randomUUID()}`;
  writeFileSync(draft, JSON.stringify({ ...names, ...Object.fromEntries(added) }, null, 2));
  move(draft, namesFile(data));
}

function namesFile(data: string): string {
  return join(data, 'urls.json');
}

function readNames(data: string): Record<string, unknown> {
  try {
    const names: unknown = JSON.parse(readFileSync(namesFile(data), 'utf8'));
    return isObject(names) ? names : {};
  } catch {
    return {};
  }
}
